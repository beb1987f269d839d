// Package tabulate makes the table of any model. It solves the model on a grid, measures the
// interpolation errors between the nodes, and refines the grid until they meet a tolerance.
// A model with phases goes through that once for each patch of each phase.
package tabulate

import (
	"fmt"
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/errorstats"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/gen/internal/surrogate"
	"github.com/yukawa-eos/yukawa/interp"
)

const (
	// From this many cells per unit of κ, the seven nodes that give the spline's end slope fit
	// between two points of the simulated melting line, and the error at that end can drop sharply.
	cellsBetweenKnots = 30

	// A table claims claimFactor times the errors measured, since probes fall a little short of the
	// peaks. Errors under targetFactor times the tolerance keep that claim, rounded up, within it.
	claimFactor  = 1.04
	targetFactor = 0.95
)

// A layout is where a spline lies: over a whole table without phases, or over one patch of a phase.
type layout interface {
	// newGrid returns a grid of the given resolution or finer.
	newGrid(perKappa, perOctave int) (interp.Grid, error)
	// kappaMultiple returns the number of which the cells per unit of κ must be a multiple.
	kappaMultiple() int
	// neededGamma returns the Γ that must have values throughout a range of κ, as far as the grid goes.
	neededGamma(kappa interp.Range) interp.Range
	// newTable returns the spline as a table of its own.
	newTable(info interp.Info, columns map[interp.Quantity][]float64) (*interp.Table, error)
}

// A job is the making of one spline.
type job struct {
	layout
	model     *model.Model
	tolerance float64
	workers   *pool.Pool
	solve     model.Solver                        // it takes microseconds
	prepare   func(*pool.Pool, interp.Grid) error // if not nil, it readies solve for a grid
	measured  []interp.Quantity                   // the quantities whose errors depend on the grid
}

// Table returns the table of a model for a request, which must be within the model's limits.
func Table(workers *pool.Pool, m *model.Model, request model.Request) (*interp.Table, error) {
	if m.Phases != nil {
		return tableWithPhases(workers, m, request)
	}
	solve, prepare := m.FastSolver()
	a, found, err := job{wholeTable{m, request}, m, request.Tolerance, workers, solve, prepare, m.Quantities}.run()
	if err != nil {
		return nil, err
	}
	return a.finish(found)
}

// target returns the interpolation error that a grid must stay under, once multiplied by each quantity's strictness.
func (j job) target() float64 {
	if j.model.Surrogate != nil { // part of the tolerance is reserved for the surrogate's error
		return targetFactor * (j.tolerance - 2*surrogate.MaxError)
	}
	return targetFactor * j.tolerance
}

// run tries ever finer grids. It returns the first attempt that meets the tolerance, and its errors.
func (j job) run() (*attempt, errorstats.Stats, error) {
	grid, err := j.newGrid(j.kappaMultiple(), 4)
	for err == nil {
		if j.prepare != nil {
			if err := j.prepare(j.workers, grid); err != nil {
				return nil, nil, err
			}
		}
		a := newAttempt(j, grid)
		found, runErr := a.run()
		if runErr != nil {
			return nil, nil, runErr
		}
		name, worst, size := j.worst(found)
		if size <= j.target() {
			return a, found.Stats, nil
		}
		if grid, err = j.refine(grid, found); err != nil {
			err = fmt.Errorf("tolerance %g is out of reach: %v is off by %.2g at kappa %.6g, gamma %.6g, and %w; narrow the ranges or loosen the tolerance",
				j.tolerance, name, worst.Largest, worst.Kappa, worst.Gamma, err)
		}
	}
	return nil, nil, err
}

// worst returns the first error that, times its strictness, is the greatest, and that product.
func (j job) worst(found gridErrors) (name string, worst errorstats.Stat, size float64) {
	name, worst, size = "the thermal energy", found.thermal, found.thermal.Largest
	for _, q := range j.measured {
		if scaled := found.Stats[q].Largest * j.model.Strictness(q); scaled > size {
			name, worst, size = q.String(), found.Stats[q], scaled
		}
	}
	return name, worst, size
}

// refine returns the next grid to try, given the errors on a grid that missed the target.
func (j job) refine(grid interp.Grid, found gridErrors) (interp.Grid, error) {
	target := j.target()
	// Errors fall with the fourth power of the resolution.
	kappaFactor, gammaFactor := math.Pow(found.alongKappa/target, 0.25), math.Pow(found.alongGamma/target, 0.25)
	if kappaFactor <= 1.001 && gammaFactor <= 1 {
		// Each axis alone passes, and their sum does not. Refining κ adds fewer nodes.
		if found.alongGamma < 0.7*target {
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
	multiple := float64(j.kappaMultiple())
	perKappa := multiple * math.Ceil(float64(grid.CellsPerKappa)*max(kappaFactor, 1)/multiple-1e-9) // rounding must not add cells
	perOctave := float64(grid.CellsPerOctave) * math.Exp2(math.Ceil(math.Log2(max(gammaFactor, 1))))
	return j.newGrid(int(min(perKappa, math.MaxInt32)), int(min(perOctave, math.MaxInt32)))
}

// wholeTable is the layout of a table without phases, which is one spline.
type wholeTable struct {
	model   *model.Model
	request model.Request
}

// kappaMultiple puts a node on each point of the simulated melting line, where its third derivative jumps.
func (wholeTable) kappaMultiple() int { return 5 }

func (w wholeTable) newGrid(perKappa, perOctave int) (interp.Grid, error) {
	m, kappa, gamma := w.model, w.request.Kappa, w.request.Gamma
	if m.MeltingLine != nil {
		// On a coarser grid, the first nodes past melting could be outside the model's domain.
		perKappa, perOctave = max(perKappa, 3*w.kappaMultiple()), max(perOctave, 8)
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

func (w wholeTable) neededGamma(kappa interp.Range) interp.Range {
	return interp.Range{Min: 0, Max: w.model.TableMaxGamma(kappa.Max)}
}

func (wholeTable) newTable(info interp.Info, columns map[interp.Quantity][]float64) (*interp.Table, error) {
	return interp.NewTable(info, columns)
}
