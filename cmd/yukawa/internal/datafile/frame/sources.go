package frame

import (
	"context"
	"io"

	"golang.org/x/sync/semaphore"
)

// A funcReader is a Reader made of a function.
type funcReader struct {
	schema Schema
	next   func() (Batch, error)
}

func (r funcReader) Schema() Schema { return r.schema }

func (r funcReader) Next() (Batch, error) { return r.next() }

// FromColumns returns a reader of columns that are in memory, and have equal lengths.
func FromColumns(s Schema, columns ...[]float64) Reader {
	return funcReader{s, func() (b Batch, _ error) {
		if columns == nil || len(columns[0]) == 0 {
			return b, io.EOF
		}
		for _, c := range columns {
			b.Arrays = append(b.Arrays, Floats(c))
		}
		columns = nil
		return b, nil
	}}
}

// Product returns a row for each combination of one value from each list. The last list varies fastest.
func Product(s Schema, lists ...[]float64) Reader {
	done, rows := int64(0), int64(1)
	for _, list := range lists {
		rows *= int64(len(list))
	}
	return funcReader{s, func() (b Batch, _ error) {
		n, period := min(rows-done, int64(BatchRows(len(lists)))), rows
		if n == 0 {
			return b, io.EOF
		}
		for _, list := range lists {
			period /= int64(len(list))
			values := make([]float64, n)
			for i := range n {
				values[i] = list[(done+i)/period%int64(len(list))]
			}
			b.Arrays = append(b.Arrays, Floats(values))
		}
		done += n
		return b, nil
	}}
}

// readAheadBytes is how much may be read before the caller asks for it. It covers a Parquet row
// group, which is written in a burst.
const readAheadBytes = 8 << 20

// ReadAhead returns r's batches, read on another goroutine while the caller works on earlier
// ones. It fails once ctx ends, which also ends that goroutine.
func ReadAhead(ctx context.Context, r Reader) Reader {
	type result struct {
		batch Batch
		err   error
	}
	schema, results, room := r.Schema(), make(chan result, 64), semaphore.NewWeighted(readAheadBytes)
	go func() {
		for next := (result{}); next.err == nil; {
			if next.batch, next.err = r.Next(); room.Acquire(ctx, min(next.batch.Size(), readAheadBytes)) != nil {
				return
			}
			select {
			case results <- next:
			case <-ctx.Done():
			}
		}
	}()
	return funcReader{schema, func() (Batch, error) {
		select {
		case next := <-results:
			if room.Release(min(next.batch.Size(), readAheadBytes)); ctx.Err() == nil {
				return next.batch, next.err
			}
		case <-ctx.Done():
		}
		return Batch{}, ctx.Err()
	}}
}
