package reference

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"

	"github.com/yukawa-eos/yukawa/gen/internal/jet"
	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
)

// Abe's expansion gives way to mhnc between seriesMinGamma and joinMaxGamma.
const joinMaxGamma = 1.0 / 16

// fluid returns the fluid's free energy.
func fluid(kappa, gamma jet.Number) freeEnergy {
	whole, correlation := variational.MadelungCurves(kappa.Value)
	static := func(m hyperdual.Number) jet.Number { return kappa.Apply(m.Real, m.E1mag, m.E1E2mag).Mul(gamma) }
	f := freeEnergy{static: static(whole), staticCorr: static(correlation)}
	if gamma.Value <= seriesMinGamma {
		f.thermal = abe(kappa, gamma).Sub(f.staticCorr)
		return f
	}
	logThermal, logEta := mhncSeries()
	x, y := seriesCoordinates(kappa, gamma)
	f.thermal, f.terms = logThermal.At(x, y).Exp(), fluidTerms(kappa, logEta.At(x, y))
	if gamma.Value < joinMaxGamma {
		weak, weight := abe(kappa, gamma).Sub(f.staticCorr), joinWeight(gamma)
		f.thermal = weak.Add(f.thermal.Sub(weak).Mul(weight))
		for i, term := range f.terms {
			f.terms[i] = term.Mul(weight)
		}
	}
	return f
}

// joinWeight rises from 0 to 1 across the join. Its first three derivatives vanish at both
// ends, so even the heat capacity has no kink.
func joinWeight(gamma jet.Number) jet.Number {
	x := gamma.Scale(1 / seriesMinGamma).Log().Scale(1 / math.Log(joinMaxGamma/seriesMinGamma))
	t, s := x.Value, 1-x.Value
	return x.Apply(t*t*t*t*(35-t*(84-t*(70-20*t))), 140*t*t*t*s*s*s, 420*t*t*s*s*(s-t))
}

// fluidTerms returns the terms of the correction to mhnc, in x = (2η)^(3/2). The error of mhnc
// begins with a bridge diagram of four particles. That is of order x for Coulomb's potential, and
// of order x² for hard spheres.
func fluidTerms(kappa, logEta jet.Number) []jet.Number {
	return fluidForm.terms(logEta.Shift(math.Ln2).Scale(1.5).Exp(), kappa)
}

var fluidForm = polynomial{5, [][2]int{{2, 4}, {0, 4}, {0, 3}, {0, 1}}}

// abe returns f_corr at weak coupling, from the first two terms of Abe's expansion. Both are
// in the Debye-Hückel potential w = Γ·e^−qr/r, where q² = κ² + 3Γ:
//
//	f_corr = −(q³ − κ³ − 9κΓ/2)/9 − (n/2)∫(e^−w − 1 + w − w²/2)d³r.
//
// The first term sums the ring diagrams, and the second completes the second virial coefficient.
func abe(kappa, gamma jet.Number) jet.Number {
	q := kappa.Mul(kappa).Add(gamma.Scale(3)).Sqrt()
	// The ring sum, in an equal form in which nothing cancels when Γ is far below κ².
	ratio := gamma.Div(q.Add(kappa))
	rings := ratio.Mul(ratio).Mul(q.Add(kappa.Scale(0.5))).Scale(-1)
	return rings.Sub(virialIntegral(gamma.Mul(q)).Div(q.Mul(q).Mul(q)).Scale(1.5))
}

// virialIntegral returns ∫x²·(e^−w − 1 + w − w²/2)dx, where w = ε·e^−x/x. The poles of its
// Mellin transform give a series that converges for every ε, and quickly below 2:
//
//	Σ εᵐ·m^(m−3)/[m!·(m − 3)!] · [ln(mε) + 1 − 3/m − ψ(m + 1) − ψ(m − 2)],  m ≥ 3.
func virialIntegral(epsilon jet.Number) jet.Number {
	const eulerGamma = 0.57721566490153286
	logEpsilon := epsilon.Log()
	var sum, first, second float64 // the derivatives are in ln ε
	factor, digammas := epsilon.Value*epsilon.Value*epsilon.Value/6, 11.0/6-2*eulerGamma
	for m := 3.0; factor > 1e-18*math.Abs(sum); m++ {
		bracket := logEpsilon.Value + math.Log(m) + 1 - 3/m - digammas
		sum, first, second = sum+factor*bracket, first+factor*(m*bracket+1), second+factor*m*(m*bracket+2)
		factor *= epsilon.Value * math.Pow(1+1/m, m-3) / (m - 2)
		digammas += 1/(m+1) + 1/(m-2)
	}
	return logEpsilon.Apply(sum, first, second)
}
