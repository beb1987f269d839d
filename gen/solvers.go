package gen

import (
	"context"
	"fmt"

	"github.com/yukawa-eos/yukawa/interp"
)

// Solvers solve a table's model afresh, to check the table with. They cover its whole domain,
// which [Generate] may have widened a few nodes past the limits of [Solve].
type Solvers struct {
	// Dense takes microseconds, so it can check every cell.
	Dense func(kappa, gamma float64) (interp.State, error)

	// Noise is how far Dense may differ from one machine to another, and so from a table's nodes.
	// It is zero if that is rounding. A table's claims allow for it.
	Noise float64

	// For a slow model, Dense is a polynomial through some fresh solves. Direct then solves the
	// state itself, and HalfStep does so with half the radial step. Otherwise both are nil.
	Direct, HalfStep func(kappa, gamma float64) (interp.State, error)
}

// SolversOf returns the solvers of a table. For [MHNC] that takes about as long as [Generate]'s
// solves, and progress, if not nil, is called as in [Options]. It is an error if this release
// could not have made the table.
func SolversOf(ctx context.Context, tab *interp.Table, progress func(grid interp.Grid, done, total int)) (Solvers, error) {
	info := tab.Info()
	g := info.Grid
	within := func(s solver) solver {
		return func(kappa, gamma float64) (interp.State, error) {
			if !tab.Contains(kappa, gamma) {
				return interp.State{}, fmt.Errorf("kappa %g, gamma %g is outside the table", kappa, gamma)
			}
			return s.at(kappa, gamma)
		}
	}
	const widened = 4 // six cells of the coarsest grid are less
	switch info.Model {
	case Variational:
		if g.Kappa.Max <= kappaLimits.Max && g.Gamma.Min >= gammaLimits.Min/widened && g.Gamma.Max <= gammaLimits.Max*widened {
			return Solvers{Dense: within(solve)}, nil
		}
	case MHNC:
		if mhncCovers(tab) {
			var solved patches
			if err := solved.cover(ctx, g, newWork(0, progress)); err != nil {
				return Solvers{}, err
			}
			return Solvers{within(solved.solve), patchError, within(mhncSolver(radialSteps)), within(mhncSolver(2 * radialSteps))}, nil
		}
	default:
		return Solvers{}, fmt.Errorf("this release cannot solve the model %q", info.Model)
	}
	return Solvers{}, fmt.Errorf("kappa %g to %g and gamma %g to %g go outside the solver's range", g.Kappa.Min, g.Kappa.Max, g.Gamma.Min, g.Gamma.Max)
}

func mhncCovers(tab *interp.Table) bool {
	g := tab.Info().Grid
	kappas, _ := g.Nodes()
	for _, kappa := range kappas {
		if checkMHNC(kappa, g.Gamma.Min) != nil || checkMHNC(tab.Clamp(kappa, g.Gamma.Max)) != nil {
			return false
		}
	}
	return true
}
