package gen

import (
	"context"
	"fmt"
	"runtime"

	"github.com/yukawa-eos/yukawa/interp"
)

// Generate solves the model on a grid, in parallel, and returns the table. It
// refines the grid until every quantity meets the tolerance between the nodes,
// and records the errors that it measured in the table's [interp.Info].
//
// It fails, and says where, if a state cannot be solved or if the tolerance
// would take more nodes than a table may have. If ctx ends first, it returns the
// context's error.
func Generate(ctx context.Context, opts Options) (*interp.Table, error) {
	return generate(ctx, opts, solve)
}

func generate(ctx context.Context, opts Options, solve model) (*interp.Table, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	if opts.Workers == 0 {
		opts.Workers = runtime.GOMAXPROCS(0)
	}
	grid, err := interp.NewGrid(opts.Kappa, opts.Gamma, kappaStep, coarsestOctave)
	if err != nil {
		return nil, err
	}
	for {
		a := newAttempt(opts, grid, solve)
		found, err := a.run(ctx)
		if err != nil {
			return nil, err
		}
		q, worst := found.worst()
		if worst.size <= safety*opts.Tolerance {
			return a.table(found)
		}
		if grid, err = refine(opts, grid, found); err != nil {
			return nil, fmt.Errorf("tolerance %g is out of reach: %v is off by %.2g at kappa %.6g, gamma %.6g, and %w; narrow the ranges or loosen the tolerance",
				opts.Tolerance, q, worst.size, worst.kappa, worst.gamma, err)
		}
	}
}
