package reference

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/jet"
	"github.com/yukawa-eos/yukawa/gen/internal/lattice"
)

// crystal returns a crystal's free energy. With the lattice sum M, and the mean L of ln(ω/ω_p)
// over its phonons, the theory is the harmonic crystal:
//
//	f_ex = M·Γ + 3L + (3/2)·ln(3Γ/2π) + 1 − ln(3/4π).
func crystal(l lattice.Lattice, kappa, gamma jet.Number) freeEnergy {
	vibrations := gamma.Scale(3 / (2 * math.Pi)).Log().Scale(1.5).Add(at(l.Phonons, kappa).Scale(3))
	return freeEnergy{
		static:     at(l.Energy, kappa).Mul(gamma),
		staticCorr: at(l.Correlation, kappa).Mul(gamma),
		thermal:    vibrations.Shift(1 - math.Log(3/(4*math.Pi))),
		terms:      anharmonicTerms(l, kappa, gamma),
	}
}

// at returns a function of κ as a function of the state.
func at(curve func(kappa float64) lattice.Curve, kappa jet.Number) jet.Number {
	c := curve(kappa.Value)
	return kappa.Apply(c.Value, c.Slope, c.Curvature)
}

var (
	bccForm = polynomial{3, [][2]int{{0, 3}, {0, 2}, {0, 1}, {0, 0}}}
	fccForm = polynomial{8, [][2]int{{0, 5}, {0, 5}, {0, 4}, {0, 3}}}
)

// anharmonicTerms returns the terms of the correction to a harmonic crystal. They are in the
// reduced temperature t = e^−2L/Γ, with the L of fcc, which is 0.03 to 0.06 at melting.
func anharmonicTerms(l lattice.Lattice, kappa, gamma jet.Number) []jet.Number {
	const scale = 25 // which keeps the terms near 1 at melting
	t := at(lattice.FCC.Phonons, kappa).Scale(-2).Exp().Div(gamma)
	if l == lattice.BCC {
		return append(bccForm.terms(t.Scale(scale), kappa), softShear(kappa, t))
	}
	// At large κ, vibrations become collisions as the crystal warms, and the correction levels off.
	saturation := kappa.Mul(kappa).Mul(t).Scale(1.0 / 20).Shift(1)
	return fccForm.terms(t.Scale(scale).Div(saturation), kappa)
}

// softShear returns one more term for bcc. Its L is singular where a shear mode turns unstable, but
// thermal motion stiffens that mode, as weaker screening would. So a warm crystal needs the
// singular part of L to be taken at a smaller κ.
func softShear(kappa, t jet.Number) jet.Number {
	const stiffening = 10
	overFCC := func(kappa jet.Number) jet.Number {
		return at(lattice.BCC.Phonons, kappa).Sub(at(lattice.FCC.Phonons, kappa))
	}
	return overFCC(kappa.Div(t.Scale(stiffening).Shift(1))).Sub(overFCC(kappa))
}
