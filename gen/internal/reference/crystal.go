package reference

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/lattice"
	"github.com/yukawa-eos/yukawa/gen/internal/reference/jet"
)

// crystal returns a crystal's free energy. With the lattice sum M, and the mean L of ln(ω/ω_p)
// over its phonons, the theory is the harmonic crystal:
//
//	f_ex = M·Γ + 3L + (3/2)·ln(3Γ/2π) + 1 − ln(3/4π).
func crystal(l lattice.Lattice, kappa, gamma jet.Number) freeEnergy {
	at := func(curve func(kappa float64) lattice.Curve) jet.Number {
		c := curve(kappa.Value)
		return kappa.Apply(c.Value, c.Slope, c.Curvature)
	}
	logStiffness := at(l.Phonons).Scale(2).Add(gamma.Log()) // ln(Γ·e^2L)
	return freeEnergy{
		static:     at(l.Energy).Mul(gamma),
		staticCorr: at(l.Correlation).Mul(gamma),
		thermal:    logStiffness.Shift(math.Log(3 / (2 * math.Pi))).Scale(1.5).Shift(1 - math.Log(3/(4*math.Pi))),
		terms:      anharmonicTerms(l, kappa, logStiffness.Scale(-1).Exp()),
	}
}

func anharmonicTerms(l lattice.Lattice, kappa, t jet.Number) []jet.Number {
	x := t.Scale(30)
	return products(x, x, screening(kappa, 4), 3, 3, 3)
}
