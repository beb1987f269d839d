package frame

import (
	"context"

	"golang.org/x/sync/semaphore"
)

// lead is how many bytes may wait. It covers a Parquet row group, which is written in a burst.
const lead = 8 << 20

// Ahead returns r's batches, read on another goroutine while the caller has earlier
// ones. It fails once ctx ends, which also ends that goroutine.
func Ahead(ctx context.Context, r Reader) Reader {
	a := ahead{r.Schema(), ctx, make(chan outcome, 64), semaphore.NewWeighted(lead)}
	go func() {
		for o := (outcome{}); o.err == nil; {
			if o.batch, o.err = r.Next(); a.room.Acquire(ctx, min(o.batch.Size(), lead)) != nil {
				return
			}
			select {
			case a.outcomes <- o:
			case <-ctx.Done():
			}
		}
	}()
	return a
}

type outcome struct {
	batch Batch
	err   error
}

type ahead struct {
	schema   Schema
	ctx      context.Context
	outcomes chan outcome
	room     *semaphore.Weighted
}

func (a ahead) Schema() Schema { return a.schema }

func (a ahead) Next() (Batch, error) {
	select {
	case o := <-a.outcomes:
		if a.room.Release(min(o.batch.Size(), lead)); a.ctx.Err() == nil {
			return o.batch, o.err
		}
	case <-a.ctx.Done():
	}
	return Batch{}, a.ctx.Err()
}
