package gen

import (
	"context"
	"fmt"
	"math"

	"github.com/yukawa-eos/yukawa/interp"
)

// Generate solves a model on a grid, in parallel, and returns the table. It
// refines the grid until every quantity meets the tolerance between the nodes,
// and records the errors that it measured in the table's [interp.Info].
//
// It fails, and says where, if a state cannot be solved or if the tolerance
// would take more nodes than a table may have. If ctx ends first, it returns the
// context's error.
func Generate(ctx context.Context, opts Options) (*interp.Table, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	w := newWork(opts.Workers, opts.Progress)
	if opts.Model == MHNC {
		return generateMHNC(ctx, opts, w)
	}
	return variationalRecipe(opts).generate(ctx, w)
}

// A recipe is how to make one table.
type recipe struct {
	model      string
	quantities []interp.Quantity

	tolerance float64
	reserve   float64 // the part of it that is not the grid's to use

	perKappa, perOctave int // of the first grid to try
	newGrid             func(perKappa, perOctave int) (interp.Grid, error)
	reach               func(kappa float64) float64 // the Γ past which no node is needed; it rises with κ

	prepare func(interp.Grid) error // makes solve ready for a grid
	solve   solver
}

func variationalRecipe(opts Options) recipe {
	return recipe{
		model: Variational, quantities: interp.Quantities(), tolerance: opts.Tolerance,
		perKappa: kappaStep, perOctave: 4,
		newGrid: func(perKappa, perOctave int) (interp.Grid, error) {
			return interp.NewGrid(opts.Kappa, opts.Gamma, perKappa, perOctave)
		},
		reach:   func(float64) float64 { return math.Inf(1) },
		prepare: func(interp.Grid) error { return nil },
		solve:   solve,
	}
}

// target returns the error that a grid must stay under.
func (r recipe) target() float64 { return safety * (r.tolerance - r.reserve) }

func (r recipe) generate(ctx context.Context, w *work) (*interp.Table, error) {
	grid, err := r.newGrid(r.perKappa, r.perOctave)
	if err != nil {
		return nil, err
	}
	for {
		if err := r.prepare(grid); err != nil {
			return nil, err
		}
		a := newAttempt(r, grid)
		found, err := a.run(ctx, w)
		if err != nil {
			return nil, err
		}
		q, worst := found.worst()
		if worst.size <= r.target() {
			return a.table(found)
		}
		if grid, err = r.refine(grid, found); err != nil {
			return nil, fmt.Errorf("tolerance %g is out of reach: %v is off by %.2g at kappa %.6g, gamma %.6g, and %w; narrow the ranges or loosen the tolerance",
				r.tolerance, q, worst.size, worst.kappa, worst.gamma, err)
		}
	}
}
