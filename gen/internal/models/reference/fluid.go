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
