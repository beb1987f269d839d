// Package tabulate makes the table of any model. It solves the model on a grid, measures the
// interpolation errors between the nodes, and refines the grid until they meet a tolerance.
package tabulate

import (
	"fmt"
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/gen/internal/surrogate"
	"github.com/yukawa-eos/yukawa/interp"
)

const (
	// The cells per unit of κ are a multiple of kappaMultiple. That puts a node on
	// each point of the simulated melting line, where its third derivative jumps.
	kappaMultiple = 5

	// From this many cells per unit of κ, the seven nodes that give the spline's end slope fit
	// between two of those points, and the error at that end can drop sharply.
	cellsBetweenKnots = 30

	// A table claims claimFactor times the errors measured, since probes fall a little short of the
	// peaks. Errors under targetFactor times the tolerance keep that claim, rounded up, within it.
	claimFactor  = 1.04
	targetFactor = 0.95
)

// A job is the making of one table.
type job struct {
	model   *model.Model
	request model.Request
	workers *pool.Pool
	solve   model.Solver // the model's fast solver
	target  float64      // the interpolation error that a grid must stay under
}

// Table returns the table of a model for a request, which must be within the model's limits.
func Table(workers *pool.Pool, m *model.Model, request model.Request) (*interp.Table, error) {
	solve, prepare := m.FastSolver()
	j := job{m, request, workers, solve, targetFactor * request.Tolerance}
	if m.Surrogate != nil { // part of the tolerance is reserved for the surrogate's error
		j.target = targetFactor * (request.Tolerance - 2*surrogate.MaxError)
	}
	grid, err := j.newGrid(kappaMultiple, 4)
	for err == nil {
		if err := prepare(workers, grid); err != nil {
			return nil, err
		}
		a := newAttempt(j, grid)
		found, runErr := a.run()
		if runErr != nil {
			return nil, runErr
		}
		q := found.Worst()
		worst := found.Stats[q]
		if worst.Largest <= j.target {
			return a.finish(found.Stats)
		}
		if grid, err = j.refine(grid, found); err != nil {
			err = fmt.Errorf("tolerance %g is out of reach: %v is off by %.2g at kappa %.6g, gamma %.6g, and %w; narrow the ranges or loosen the tolerance",
				request.Tolerance, q, worst.Largest, worst.Kappa, worst.Gamma, err)
		}
	}
	return nil, err
}

// newGrid returns a grid for the request, of the given resolution or finer.
func (j job) newGrid(perKappa, perOctave int) (interp.Grid, error) {
	m, kappa, gamma := j.model, j.request.Kappa, j.request.Gamma
	if m.MeltingLine != nil {
		// On a coarser grid, the first nodes past melting could be outside the model's domain.
		perKappa, perOctave = max(perKappa, 3*kappaMultiple), max(perOctave, 8)
		g, err := interp.NewGrid(kappa, interp.Range{Min: 1, Max: 2}, perKappa, 1) // for its κ, widened to nodes
		if err != nil {
			return g, err
		}
		// The first κ gets an octave of nodes at least, so that widening never goes below the domain.
		gamma.Min = min(gamma.Min, m.MeltingLine(g.Kappa.Min)/2)
		gamma.Max = min(max(gamma.Max, 2*m.Gamma.Min), m.TableMaxGamma(g.Kappa.Max))
	}
	return interp.NewGrid(kappa, gamma, perKappa, perOctave)
}

// refine returns the next grid to try, given the errors on a grid that missed the target.
func (j job) refine(grid interp.Grid, found gridErrors) (interp.Grid, error) {
	// Errors fall with the fourth power of the resolution.
	kappaFactor, gammaFactor := math.Pow(found.alongKappa/j.target, 0.25), math.Pow(found.alongGamma/j.target, 0.25)
	if kappaFactor <= 1.001 && gammaFactor <= 1 {
		// Each axis alone passes, and their sum does not. Refining κ adds fewer nodes.
		if found.alongGamma < 0.7*j.target {
			kappaFactor = 1.1
		} else {
			gammaFactor = 2
		}
	}
	// On coarse grids the fourth-power law overestimates the factor for κ, by up to two. So give up
	// only if half the factor makes too many nodes, and otherwise approach it in stages.
	if _, err := j.finer(grid, kappaFactor/2, gammaFactor); err != nil {
		return interp.Grid{}, err
	}
	if grid.CellsPerKappa < cellsBetweenKnots {
		kappaFactor = min(kappaFactor, cellsBetweenKnots/float64(grid.CellsPerKappa))
	}
	return j.finer(grid, min(kappaFactor, 3), min(gammaFactor, 4))
}

// finer returns the coarsest grid that is finer by at least the given factors.
func (j job) finer(grid interp.Grid, kappaFactor, gammaFactor float64) (interp.Grid, error) {
	perKappa := kappaMultiple * math.Ceil(float64(grid.CellsPerKappa)*max(kappaFactor, 1)/kappaMultiple-1e-9) // rounding must not add cells
	perOctave := float64(grid.CellsPerOctave) * math.Exp2(math.Ceil(math.Log2(max(gammaFactor, 1))))
	return j.newGrid(int(min(perKappa, math.MaxInt32)), int(min(perOctave, math.MaxInt32)))
}
