package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/num/hyperdual"

	"github.com/yukawa-eos/yukawa/gen/internal/reference/jet"
	"github.com/yukawa-eos/yukawa/gen/internal/variational"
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

// fluidTerms returns the terms of the correction to mhnc, given its packing fraction η:
//
//	yⁱ·wʲ,  where y = (2η)^(3/2) and w = 1/(1 + κ²/9).
//
// The error of mhnc begins with a bridge diagram of four particles. That is of order y for
// Coulomb's potential, where w = 1, and of order y² for hard spheres, where w = 0.
func fluidTerms(kappa, logEta jet.Number) []jet.Number {
	y := logEta.Shift(math.Ln2).Scale(1.5).Exp()
	w := jet.Constant(9).Div(kappa.Mul(kappa).Shift(9))
	square := y.Mul(y)
	return slices.Concat(powers(y.Mul(w), w, 2), powers(square, w, 3), powers(square.Mul(y), w, 2))
}
