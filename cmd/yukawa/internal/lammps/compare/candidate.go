package compare

import (
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/series"
	"github.com/yukawa-eos/yukawa/gen/cutoff"
	"github.com/yukawa-eos/yukawa/interp"
)

// A run agrees if each quantity is within the sum of these two, and of what its finite size may add.
const (
	modelAllowance = 0.003 // of the prediction
	errorsAllowed  = 3     // standard errors
)

// minSamples is how many it takes to estimate an error from their scatter alone.
const minSamples = 16

// A candidate is a phase that a run may be in, with how the run differs from that phase.
type candidate struct {
	phase       interp.Phase
	state       interp.State
	tail        cutoff.Tail
	differences []difference // one for each of the run's quantities
}

// A difference is a measured mean minus its prediction, with what bears on its size. All are in the log's units.
type difference struct {
	*timeSeries
	value, predicted   float64
	standardError      float64 // of the value
	drift              float64 // of the value, or 0 if none shows
	finiteSize         float64 // a bound on the effect of a finite number of atoms
	unit               float64 // kT for each atom, or n·kT
	maxStructureEffect float64 // about the most that another arrangement of the atoms changes the quantity
	perLogA            float64 // ∂predicted/∂ln A
}

func (d difference) allowance() float64 {
	return modelAllowance*math.Abs(d.predicted) + errorsAllowed*d.standardError + d.finiteSize
}

func (d difference) agrees() bool { return math.Abs(d.value) <= d.allowance() }

// explainedByStructure reports whether a difference is small enough to come from the arrangement of the atoms.
func (d difference) explainedByStructure() bool {
	return math.Abs(d.value) < d.maxStructureEffect+errorsAllowed*d.standardError
}

// isResolved reports whether a difference is beyond the noise and over a tenth of its unit, even if it is allowed.
func (d difference) isResolved() bool {
	return math.Abs(d.value) > max(0.1*d.unit, errorsAllowed*resolution(d))
}

func (cand candidate) agrees() bool {
	return !slices.ContainsFunc(cand.differences, func(d difference) bool { return !d.agrees() })
}

// A response is the prediction of a quantity and its derivatives, in units of kT or n·kT.
type response struct {
	ideal, excess    float64
	perLogT, perLogN float64 // of the excess part
}

// newCandidate compares a run with the state of a phase.
func newCandidate(m measurement, st interp.State, t cutoff.Tail) candidate {
	cand := candidate{phase: st.Phase, state: st, tail: t}
	for _, q := range m.quantities {
		r, unit := response{0, st.UEx - t.Energy, st.CvEx, st.PEx - st.DpdtEx}, m.lammps.KT*atomsPerEnergy(m.Run)
		if q.name == "press" {
			// The kinetic pressure comes from 3N − 3 degrees of freedom. With no excess, Predict gives n·kT.
			r, unit = response{1 - 1/m.Atoms, st.PEx - t.Pressure, st.DpdtEx, st.DpdnEx}, m.lammps.Predict(interp.State{}).PressWithTail
		} else if m.IsShifted {
			r.excess -= t.Shift
		}
		if st.Phase != interp.Fluid { // a crystal has 3N − 3 modes of vibration
			r.excess -= r.perLogT / m.Atoms
		}
		cand.differences = append(cand.differences, r.compare(m, q, unit, st))
	}
	return cand
}

// compare takes the error from each sample's difference from the prediction at its own temperature and density. That
// holds in any ensemble: under NVE, pe falls when the temperature rises, which about doubles the error of the difference.
func (r response) compare(m measurement, q *timeSeries, unit float64, st interp.State) difference {
	perLogT, perLogN := (r.ideal+r.perLogT)*unit, (r.ideal+r.perLogN)*unit
	residuals := make([]float64, len(q.samples))
	for i, x := range q.samples {
		residuals[i] = x - perLogT*(m.temp.samples[i]/m.temp.mean-1) - perLogN*(m.density.samples[i]/m.density.mean-1)
	}
	d := difference{
		timeSeries: q, predicted: (r.ideal + r.excess) * unit, unit: unit, perLogA: (r.excess - r.perLogT) * unit,
		standardError: series.StandardError(residuals), drift: series.Drift(residuals), finiteSize: 2 * math.Abs(r.perLogT) * unit / m.Atoms,
	}
	// The latent heat is under 1 kT an atom at melting. A glass keeps that energy as it cools, so in kT it grows as Γ.
	d.maxStructureEffect = unit * max(1, math.Abs(r.perLogT)*max(1, st.Gamma/st.GammaMelt/st.CvEx))
	if n := len(residuals); n < minSamples {
		// Correlation only adds to the error that independent samples would have.
		// A residual of the energy has the variance cv_ex·(1 + cv_ex/1.5)/N.
		d.standardError = max(d.standardError, math.Abs(r.perLogT)*unit*math.Sqrt((1/st.CvEx+1/1.5)/m.Atoms/float64(n)))
	}
	rounding := q.rounding + math.Abs(perLogT)*m.temp.rounding/m.temp.mean + math.Abs(perLogN)*m.density.rounding/m.density.mean
	d.value, d.standardError = q.mean-d.predicted, math.Hypot(d.standardError, rounding)
	return d
}
