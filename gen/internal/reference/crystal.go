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

// anharmonicForms holds the choices that cross-validation made for each crystal.
var anharmonicForms = [...]struct {
	saturation, kappaScale float64
	counts                 []int // how many functions of κ go with each power of the temperature
}{
	lattice.BCC: {0, 3, []int{5, 4, 3, 2}},
	lattice.FCC: {0.1, 100, []int{6, 5, 4}},
}

// anharmonicTerms returns the terms of the correction to a harmonic crystal:
//
//	xⁱ·zʲ,  where x = 25t/(1 + saturation·κ²·t) and z = κ/(κ + kappaScale).
//
// The reduced temperature t = e^−2L/Γ, with the L of fcc, is 0.03 to 0.06 at melting. There is no
// term with j = 1, since weak screening adds a constant to the potential, which moves no particle.
func anharmonicTerms(l lattice.Lattice, kappa, gamma jet.Number) (terms []jet.Number) {
	form := anharmonicForms[l]
	t := at(lattice.FCC.Phonons, kappa).Scale(-2).Exp().Div(gamma)
	x := t.Scale(25).Div(kappa.Mul(kappa).Mul(t).Scale(form.saturation).Shift(1))
	z := kappa.Div(kappa.Shift(form.kappaScale)).Scale(1 + form.kappaScale/5)
	for i, power := range powers(x, x, len(form.counts)) {
		terms = append(append(terms, power), powers(power.Mul(z).Mul(z), z, form.counts[i]-1)...)
	}
	if l == lattice.BCC {
		terms = append(terms, softShear(kappa, t))
	}
	return terms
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
