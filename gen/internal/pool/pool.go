// Package pool runs jobs in parallel, and reports their progress.
package pool

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/yukawa-eos/yukawa/interp"
)

// Pool runs the jobs of one stage of work after another, until its context ends.
type Pool struct {
	ctx      context.Context
	workers  int
	progress func(grid interp.Grid, done, total int)

	mu          sync.Mutex
	grid        interp.Grid
	done, total int
}

// New returns a pool. Zero workers means one for each processor, and progress may be nil.
func New(ctx context.Context, workers int, progress func(grid interp.Grid, done, total int)) *Pool {
	return &Pool{ctx: ctx, workers: cmp.Or(workers, runtime.GOMAXPROCS(0)), progress: progress}
}

// BeginStage restarts the progress, for jobs whose costs will add up to total.
func (p *Pool) BeginStage(grid interp.Grid, total int) { p.grid, p.done, p.total = grid, 0, total }

// Run calls job for each i from 0 to n−1, until one fails or the context ends. Each job adds its
// cost to the progress. Jobs start in order and run to their end, so the error returned, which
// is from the failed job with the least i, does not depend on timing.
func (p *Pool) Run(n, cost int, job func(i int) error) error {
	var next atomic.Int64
	var group sync.WaitGroup
	errs := make([]error, n)
	for range min(p.workers, n) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && p.ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				if errs[i] = job(i); errs[i] != nil {
					next.Store(int64(n)) // so that no more jobs start
				} else if p.progress != nil {
					p.mu.Lock()
					p.done += cost
					p.progress(p.grid, p.done, p.total)
					p.mu.Unlock()
				}
			}
		})
	}
	group.Wait()
	return cmp.Or(p.ctx.Err(), cmp.Or(errs...))
}
