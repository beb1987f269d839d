package gen

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
)

// forEach calls job for each i from 0 to n−1 on the given number of goroutines,
// until one fails or ctx ends. Jobs start in order and run to their end, so the
// error returned, that of the first job to fail, does not depend on timing.
func forEach(ctx context.Context, workers, n int, job func(i int) error) error {
	var (
		next   atomic.Int64
		failed atomic.Bool
		group  sync.WaitGroup
	)
	errs := make([]error, n)
	for range min(workers, n) {
		group.Go(func() {
			for !failed.Load() && ctx.Err() == nil {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				if errs[i] = job(i); errs[i] != nil {
					failed.Store(true)
				}
			}
		})
	}
	group.Wait()
	return cmp.Or(ctx.Err(), cmp.Or(errs...))
}
