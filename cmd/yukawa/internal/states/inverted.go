package states

import (
	"math"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
	"github.com/yukawa-eos/yukawa/interp"
)

// Target is the input of a value of a quantity, or of an energy.
func Target(c frame.Column) Input {
	return Input{Name: c.Name, names: [][]string{{c.Name, "value"}}, Meaning: c.Meaning, dimension: unit.Reduced(c.Unit)}
}

// An Inversion finds Γ from a quantity of a table, or from the total energy that is made from the quantity.
type Inversion struct {
	Quantity interp.Quantity
	IsEnergy bool
}

// Form returns the form of κ and a target.
func (v Inversion) Form(tab *interp.Table, target Input) (Form, error) {
	newInverse := tab.Inverse
	if v.IsEnergy {
		newInverse = tab.EnergyInverse
	}
	inverse, err := newInverse(v.Quantity)
	if err != nil {
		return Form{}, err
	}
	f := Form{
		Inputs: []Input{Kappa, target},
		reduce: func(row []float64) (kappa, gamma float64, err error) {
			gamma, err = inverse.Gamma(row[0], row[1])
			return row[0], gamma, err
		},
		convert: func(_, _ []float64, _ *interp.State) {},
		caveats: []caveat{v.uncertainGamma(tab)},
	}
	if len(tab.Info().Phases) > 1 {
		f = f.withJumps(tab, v.valueOf)
	}
	return f, nil
}

// valueOf returns what is being inverted, at a state.
func (v Inversion) valueOf(st interp.State) float64 {
	if v.IsEnergy {
		return (1.5 + st.Value(v.Quantity)) / st.Gamma
	}
	return st.Value(v.Quantity)
}

// uncertainGamma is the caveat of a value that depends so little on Γ that the table's own error may move Γ by 1%.
func (v Inversion) uncertainGamma(tab *interp.Table) caveat {
	surface, _ := tab.Surface(v.Quantity) // the inverse has built it
	claims := map[interp.Phase]map[interp.Quantity]float64{interp.Fluid: tab.Info().Errors}
	for _, phase := range tab.Info().Phases {
		alone, _ := tab.OfPhase(phase)
		claims[phase] = alone.Info().Errors
	}
	return caveat{
		text: "found from a value that hardly depends on Γ, so the table's own error may put Γ off by over 1%",
		applies: func(_ []float64, at *interp.State) bool {
			st := tab.At(at.Kappa, at.Gamma)
			value, _, slope := surface.Grad(st.Kappa, st.Gamma)
			if slope *= st.Gamma; v.IsEnergy {
				slope -= 1.5 + value
			}
			return errorBound(claims[st.Phase], v.Quantity, &st) > 0.01*math.Abs(slope)
		},
	}
}

// errorBound returns how far a table's quantity may be from the model's, given the relative errors that the table claims.
func errorBound(claims map[interp.Quantity]float64, q interp.Quantity, st *interp.State) float64 {
	claimed := func(q interp.Quantity) float64 { return claims[q] * math.Abs(st.Value(q)) }
	bound := claimed(q)
	// A claim is the worst over a whole phase. But u_ex and u_corr are separate splines of one energy, and at most
	// states one is far the better, so their difference gives a closer bound on the other.
	if q == interp.UEx || q == interp.UCorr {
		difference := math.Abs(st.UEx - st.UCorr - 1.5*st.Gamma/(st.Kappa*st.Kappa))
		if closer := difference + claimed(interp.UEx+interp.UCorr-q); closer < bound {
			bound = closer
		}
	}
	const nodeRounding = 0x1p-36
	return bound + nodeRounding*math.Abs(st.Value(q))
}

var jumpFraction = frame.Number("jump_fraction", "1", "how far the value lies across the jump at a phase boundary, or 0")

// withJumps returns a form that also tells which values lie within the jump at a phase boundary.
// valueOf gives what is inverted, at a state of the table.
func (f Form) withJumps(tab *interp.Table, valueOf func(interp.State) float64) Form {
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
	f.outputs = []output{{Column: jumpFraction}}
	f.convert = func(dst, row []float64, st *interp.State) { dst[0] = fraction(row, st) }
	f.caveats = append(f.caveats, caveat{
		text:    "on a phase boundary, since the value lies within the jump there (see jump_fraction); the quantities are those of the phase at lower Γ",
		applies: func(row []float64, st *interp.State) bool { return fraction(row, st) > 0 },
	})
	return f
}
