package gen

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/yukawa-eos/yukawa/interp"
)

// A work runs the jobs of one stage after another, and reports their progress.
type work struct {
	workers  int
	progress func(grid interp.Grid, done, total int)

	mu          sync.Mutex
	grid        interp.Grid
	done, total int
}

func newWork(workers int, progress func(grid interp.Grid, done, total int)) *work {
	return &work{workers: cmp.Or(workers, runtime.GOMAXPROCS(0)), progress: progress}
}

// begin starts a stage, whose jobs will cost the given total.
func (w *work) begin(grid interp.Grid, total int) { w.grid, w.done, w.total = grid, 0, total }

// each is forEach, for jobs of the given cost.
func (w *work) each(ctx context.Context, n, cost int, job func(i int) error) error {
	return forEach(ctx, w.workers, n, func(i int) error {
		if err := job(i); err != nil || w.progress == nil {
			return err
		}
		w.mu.Lock()
		defer w.mu.Unlock()
		w.done += cost
		w.progress(w.grid, w.done, w.total)
		return nil
	})
}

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
