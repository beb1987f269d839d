package gen

import (
	"context"
	"fmt"

	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/gen/internal/surrogate"
	"github.com/yukawa-eos/yukawa/interp"
)

// Solvers solve a table's model afresh, to check the table with. They cover its whole domain,
// which [Generate] may have widened a few nodes past the limits of [Solve].
type Solvers struct {
	// Dense takes microseconds, so it can check every cell.
	Dense func(kappa, gamma float64) (interp.State, error)

	// Noise is how far Dense may differ from one machine to another, and so from a table's nodes.
	// It is zero if they differ only by rounding. A table's claims allow for it.
	Noise float64

	// For a slow model, Dense is a Chebyshev surrogate through some fresh solves. Direct then solves
	// the state itself, and HalfStep does so with half the radial step. Otherwise both are nil.
	Direct, HalfStep func(kappa, gamma float64) (interp.State, error)
}

// SolversOf returns the solvers of a table. For a slow model that takes about as long as
// [Generate]'s solves, and progress, if not nil, is called as in [Options]. It is an error if this
// release could not have made the table.
func SolversOf(ctx context.Context, tab *interp.Table, progress func(grid interp.Grid, done, total int)) (Solvers, error) {
	m, err := lookUpTabulated(tab.Info().Model)
	if err != nil {
		return Solvers{}, fmt.Errorf("this release cannot solve the model %q", tab.Info().Model)
	}
	if err := m.CheckTable(tab); err != nil {
		return Solvers{}, err
	}
	fast, prepare := m.FastSolver()
	if err := prepare(pool.New(ctx, 0, progress), tab.Info().Grid); err != nil {
		return Solvers{}, err
	}
	withinTable := func(solve model.Solver) model.Solver {
		return func(kappa, gamma float64) (interp.State, error) {
			if !tab.Contains(kappa, gamma) {
				return interp.State{}, fmt.Errorf("kappa %g, gamma %g is outside the table", kappa, gamma)
			}
			return solve.At(kappa, gamma)
		}
	}
	if m.Surrogate == nil {
		return Solvers{Dense: withinTable(fast)}, nil
	}
	return Solvers{withinTable(fast), surrogate.MaxError, withinTable(m.Solve), withinTable(m.HalfStep)}, nil
}
