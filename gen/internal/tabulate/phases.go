package tabulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/gen/internal/errorstats"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/interp"
)

const (
	bandsPerKappa = model.BandsPerKappa

	// The resolution of the grids that only bound a domain, and whose nodes an export lists.
	domainCellsPerKappa, domainCellsPerOctave = 20, 8

	// A patch's whole rows go six cells in κ, and one in Γ, past its phase's limit. On a coarser grid
	// than this, they would go where the model is not smooth.
	minPatchCellsPerKappa, minPatchCellsPerOctave = 12, 8

	// A phase's limit is moved outward by at least this fraction, so that its table covers the model's
	// whole range despite the error of the stored melting line.
	minLimitWidening = 1e-4
)

// tableWithPhases returns the table of a model with phases. However narrow the request is in Γ, the table holds
// each phase that exists in its range of κ, from well inside the phase to its limit.
func tableWithPhases(workers *pool.Pool, m *model.Model, request model.Request) (*interp.Table, error) {
	domain, err := interp.NewGrid(request.Kappa, request.Gamma, domainCellsPerKappa, domainCellsPerOctave)
	if err != nil {
		return nil, err
	}
	kappa := interp.Range{Min: math.Floor(domain.Kappa.Min*bandsPerKappa) / bandsPerKappa, Max: math.Ceil(domain.Kappa.Max*bandsPerKappa) / bandsPerKappa}
	boundaries, meltingError := fitBoundaries(m, kappa, request.Tolerance)
	if !(meltingError.Largest <= targetFactor*request.Tolerance) {
		return nil, fmt.Errorf("tolerance %g is out of reach: %v is off by %.2g at kappa %.6g; loosen it", request.Tolerance, interp.GammaMelt, meltingError.Largest, meltingError.Kappa)
	}
	// A look-up takes gamma_melt from the boundaries, so no patch's grid has a say in its error.
	measured := slices.DeleteFunc(slices.Clone(m.Quantities), func(q interp.Quantity) bool { return q == interp.GammaMelt })
	diagram := interp.Diagram{Boundaries: boundaries}
	for _, phase := range m.Phases {
		held := interp.Range{Min: max(kappa.Min, phase.Kappa.Min), Max: min(kappa.Max, phase.Kappa.Max)}
		if held.Min >= held.Max {
			continue
		}
		whole := newPhaseRegion(phase, boundaries, held, domain.Gamma, meltingError.Largest)
		branch, err := whole.tabulate(job{model: m, tolerance: request.Tolerance, workers: workers, solve: phase.Solve, measured: measured}, meltingError)
		if err != nil {
			return nil, fmt.Errorf("%v: %w", phase.Phase, err)
		}
		diagram.Branches = append(diagram.Branches, branch)
	}
	return interp.NewPhaseTable(interp.Info{Model: m.Name, Grid: domain, Tolerance: request.Tolerance}, diagram)
}

// A phaseRegion is the states of one phase within a range of κ, from some Γ to the phase's limit. It is the
// layout of a patch.
type phaseRegion struct {
	phase      model.Phase
	boundaries interp.Boundaries
	kappa      interp.Range // it ends on multiples of 1/bandsPerKappa
	farGamma   float64      // the end away from melting: the fluid's least Γ, or a crystal's greatest
	limit      float64      // the other end, as a multiple of the stored melting line
}

// newPhaseRegion returns a phase's region in a table of the given Γ. It spans an octave at least at each κ.
func newPhaseRegion(phase model.Phase, b interp.Boundaries, kappa, gamma interp.Range, meltingError float64) phaseRegion {
	melting, widening := meltingRange(b, kappa), max(minLimitWidening, roundUp(2*meltingError))
	if phase.Phase == interp.Fluid {
		return phaseRegion{phase, b, kappa, min(gamma.Min, melting.Min/2), phase.Limit + widening*phase.Limit}
	}
	return phaseRegion{phase, b, kappa, max(gamma.Max, 2*melting.Max), phase.Limit - widening*phase.Limit}
}

// tabulate divides the region at its phase's seams, and runs the job on each patch.
func (r phaseRegion) tabulate(j job, meltingError errorstats.Stat) (interp.Branch, error) {
	grid, err := r.newGrid(domainCellsPerKappa, domainCellsPerOctave)
	if err != nil {
		return interp.Branch{}, err
	}
	branch, all := interp.Branch{Phase: r.phase.Phase, Grid: grid, Limit: r.limit}, errorstats.New()
	all[interp.GammaMelt] = meltingError

	patch := r
	if patch.farGamma = grid.Gamma.Max; r.phase.Phase == interp.Fluid { // the patches must reach the node that farGamma was widened to
		patch.farGamma = grid.Gamma.Min
	}
	for _, end := range slices.Concat(r.phase.Seams, []float64{r.kappa.Max}) {
		if patch.kappa.Max = min(end, r.kappa.Max); patch.kappa.Max <= patch.kappa.Min {
			continue
		}
		j.layout = patch
		a, found, err := j.run()
		if err != nil {
			return interp.Branch{}, err
		}
		all.Merge(found)
		branch.Patches = append(branch.Patches, interp.Patch{Grid: a.grid, Columns: a.columns})
		patch.kappa.Min = patch.kappa.Max
	}
	branch.Errors = claims(j.model.Quantities, all)
	return branch, nil
}

func (phaseRegion) kappaMultiple() int { return bandsPerKappa }

// newGrid has enough cells that the range of κ needs no widening.
func (r phaseRegion) newGrid(perKappa, perOctave int) (interp.Grid, error) {
	fewest := bandsPerKappa * int(math.Ceil((fullRows-1)/(bandsPerKappa*(r.kappa.Max-r.kappa.Min))))
	return interp.NewGrid(r.kappa, r.neededGamma(r.kappa), max(perKappa, fewest, minPatchCellsPerKappa), max(perOctave, minPatchCellsPerOctave))
}

func (r phaseRegion) neededGamma(kappa interp.Range) interp.Range {
	melting := meltingRange(r.boundaries, kappa)
	if r.phase.Phase == interp.Fluid {
		return interp.Range{Min: r.farGamma, Max: r.limit * melting.Max}
	}
	return interp.Range{Min: r.limit * melting.Min, Max: r.farGamma}
}

// newTable returns the table of one phase, whose domain ends at the limit.
func (r phaseRegion) newTable(info interp.Info, columns map[interp.Quantity][]float64) (*interp.Table, error) {
	branch := interp.Branch{Phase: r.phase.Phase, Grid: info.Grid, Limit: r.limit, Errors: info.Errors, Patches: []interp.Patch{{Grid: info.Grid, Columns: columns}}}
	return interp.NewPhaseTable(info, interp.Diagram{Boundaries: r.boundaries, Branches: []interp.Branch{branch}})
}
