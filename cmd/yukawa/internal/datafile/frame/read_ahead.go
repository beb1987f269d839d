package frame

import (
	"context"

	"golang.org/x/sync/semaphore"
)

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
