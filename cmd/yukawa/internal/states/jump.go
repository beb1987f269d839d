package states

import (
	"math"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/interp"
)

// WithJumps returns an [Inverted] form that also tells which values lie within the jump at a phase boundary.
// valueOf gives what is inverted, at a state of the table.
func (f Form) WithJumps(tab *interp.Table, valueOf func(interp.State) float64) Form {
	fraction := func(row []float64, st *interp.State) float64 {
		const inverseTolerance = 1e-10
		value, pastGamma := row[1], math.Nextafter(st.Gamma, math.Inf(1))
		if st.Phase == interp.NoPhase {
			return math.NaN()
		}
		if past := tab.Phase(st.Kappa, pastGamma); past == st.Phase || past == interp.NoPhase {
			return 0
		}
		before, after := valueOf(tab.At(st.Kappa, st.Gamma)), valueOf(tab.At(st.Kappa, pastGamma))
		if math.Abs(value-before) <= inverseTolerance*math.Abs(value) {
			return 0
		}
		return min(max((value-before)/(after-before), 0), 1)
	}
	f.outputs = []output{{Column: frame.Number("jump_fraction", "1", "how far the value lies across the jump at a phase boundary, or 0")}}
	f.convert = func(dst, row []float64, st *interp.State) { dst[0] = fraction(row, st) }
	f.caveat = func(row []float64, st *interp.State) string {
		if fraction(row, st) > 0 {
			return "on a phase boundary, since the value lies within the jump there (see jump_fraction); the quantities are those of the phase at lower Γ"
		}
		return ""
	}
	return f
}
