package gen

import (
	"math"

	"github.com/yukawa-eos/yukawa/interp"
)

const (
	// The cells per unit of κ are a multiple of kappaStep. That puts a node on
	// each point of the simulated melting line, where its third derivative jumps.
	kappaStep = 5

	// From this many cells per unit of κ, the nodes that give an end slope fit
	// between two of those points, and the error at that end can drop sharply.
	clearOfKnots = 30

	// A table claims allowance times the errors measured, since probes fall a
	// little short of the peaks. Errors under safety times the tolerance keep
	// that claim, rounded up, within it.
	allowance = 1.04
	safety    = 0.95
)

// refine returns the next grid to try, given the errors on one that failed.
func (r recipe) refine(grid interp.Grid, found survey) (interp.Grid, error) {
	// Errors fall with the fourth power of the resolution.
	target := r.target()
	byKappa, byGamma := math.Pow(found.alongKappa/target, 0.25), math.Pow(found.alongGamma/target, 0.25)
	if byKappa <= 1.001 && byGamma <= 1 {
		// Each axis alone passes, and their sum does not. A step in κ costs less.
		if found.alongGamma < 0.7*target {
			byKappa = 1.1
		} else {
			byGamma = 2
		}
	}
	// On coarse grids that law overstates the need in κ, up to twice. So give up
	// only if half of it is too much, and otherwise approach it in stages.
	if _, err := r.finer(grid, byKappa/2, byGamma); err != nil {
		return interp.Grid{}, err
	}
	if grid.CellsPerKappa < clearOfKnots {
		byKappa = min(byKappa, clearOfKnots/float64(grid.CellsPerKappa))
	}
	return r.finer(grid, min(byKappa, 3), min(byGamma, 4))
}

// finer returns the coarsest grid that is finer by at least the given factors.
func (r recipe) finer(grid interp.Grid, byKappa, byGamma float64) (interp.Grid, error) {
	perKappa := kappaStep * math.Ceil(float64(grid.CellsPerKappa)*max(byKappa, 1)/kappaStep-1e-9) // rounding must not cost a step
	perOctave := float64(grid.CellsPerOctave) * math.Exp2(math.Ceil(math.Log2(max(byGamma, 1))))
	return r.newGrid(int(min(perKappa, math.MaxInt32)), int(min(perOctave, math.MaxInt32)))
}
