package reference

import (
	_ "embed"
	"sync"

	"github.com/yukawa-eos/yukawa/gen/internal/jet"
	"github.com/yukawa-eos/yukawa/gen/internal/lattice"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
	"github.com/yukawa-eos/yukawa/interp"
)

// A freeEnergy is f_ex of one phase, in parts. The entropy and the heat capacity come from the
// thermal part alone, so they lose no digits to a static part that is far larger.
type freeEnergy struct {
	static     jet.Number   // the Madelung energy, which is proportional to Γ
	staticCorr jet.Number   // the same minus the mean field
	thermal    jet.Number   // the rest of the theory
	terms      []jet.Number // the correction is the sum of these, times the fitted coefficients
}

func freeEnergyOf(phase interp.Phase, kappa, gamma float64) freeEnergy {
	k, g := jet.State(kappa, gamma)
	switch phase {
	case interp.BCC:
		return crystal(lattice.BCC, k, g)
	case interp.FCC:
		return crystal(lattice.FCC, k, g)
	}
	return fluid(k, g)
}

// Terms returns the functions that a phase's coefficients multiply. There are none where the
// theory is not corrected.
func Terms(phase interp.Phase, kappa, gamma float64) []jet.Number {
	return freeEnergyOf(phase, kappa, gamma).terms
}

// A polynomial is the form of a correction: a sum of terms xⁱ·wʲ from i = 1, where x is a small
// parameter of the theory, and w = 1/(1 + κ²/kappaScale²) falls from 1 for Coulomb's potential to
// 0 for hard spheres. Each form was chosen by cross-validation.
type polynomial struct {
	kappaScale float64
	degrees    [][2]int // the least and the greatest j, for each i
}

func (p polynomial) terms(x, kappa jet.Number) []jet.Number {
	w := jet.Constant(1).Div(kappa.Mul(kappa).Scale(1 / (p.kappaScale * p.kappaScale)).Shift(1))
	terms, power := make([]jet.Number, 0, 24), x
	for _, degrees := range p.degrees {
		for j, term := 0, power; j <= degrees[1]; j, term = j+1, term.Mul(w) {
			if j >= degrees[0] {
				terms = append(terms, term)
			}
		}
		power = power.Mul(x)
	}
	return terms
}

// Coefficients holds the coefficients of each phase's [Terms], indexed by interp.Phase.
// The zero value is the theory with no correction.
type Coefficients [interp.NoPhase][]float64

//go:embed coefficients.json
var coefficientsFile []byte

// Fitted returns the model's coefficients.
var Fitted = sync.OnceValue(func() *Coefficients { return new(decode[Coefficients](coefficientsFile)) })

// corrected returns a phase's free energy, with the correction added to its thermal part.
func (c *Coefficients) corrected(phase interp.Phase, kappa, gamma float64) freeEnergy {
	f := freeEnergyOf(phase, kappa, gamma)
	for i := range min(len(f.terms), len(c[phase])) {
		f.thermal = f.thermal.Add(f.terms[i].Scale(c[phase][i]))
	}
	return f
}

// Below weakScreening the static energy is mostly mean field, and is infinite at κ = 0. Above
// it, the static energy can be far smaller than the mean field.
const weakScreening = 1

// State returns a phase's independent quantities, except GammaMelt.
func (c *Coefficients) State(phase interp.Phase, kappa, gamma float64) interp.State {
	f := c.corrected(phase, kappa, gamma)
	excess, corr := f.static.Add(f.thermal), f.staticCorr.Add(f.thermal)
	st := model.NewState(kappa, gamma)
	st.Phase = phase
	st.UEx, st.PEx, st.UCorr, st.PCorr, st.UTh = excess.B, excess.N, corr.B, corr.N, f.thermal.B
	st.SEx = f.thermal.B - f.thermal.Value
	st.CvEx = f.thermal.B - f.thermal.BB
	st.DpdtEx = f.thermal.N - f.thermal.BN
	st.DpdnEx = excess.N + excess.NN
	if kappa < weakScreening {
		variational.AddMeanField(&st)
		st.DpdnEx = corr.N + corr.NN + 2*variational.MeanField(kappa, gamma)
	}
	return st
}

// Difference returns f_ex of phase a minus that of phase b.
func (c *Coefficients) Difference(a, b interp.Phase, kappa, gamma float64) jet.Number {
	fa, fb := c.corrected(a, kappa, gamma), c.corrected(b, kappa, gamma)
	static := fa.static.Sub(fb.static)
	if kappa < weakScreening {
		static = fa.staticCorr.Sub(fb.staticCorr)
	}
	return static.Add(fa.thermal.Sub(fb.thermal))
}
