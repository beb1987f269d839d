package variational

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"
)

// spheres is the Percus-Yevick hard-sphere fluid at one packing fraction η. The differences
// from 1 are kept apart, to have full precision even as η → 1.
type spheres struct {
	cbrtEta, oneMinusCbrtEta float64 // η^⅓ is the radius of a sphere, in units of a
	eta, oneMinusEta         float64
}

func newSpheres(cbrtEta, oneMinusCbrtEta float64) spheres {
	return spheres{cbrtEta, oneMinusCbrtEta, cbrtEta * cbrtEta * cbrtEta, oneMinusCbrtEta * (1 + cbrtEta + cbrtEta*cbrtEta)}
}

func spheresAt(eta float64) spheres { return newSpheres(math.Cbrt(eta), 1-math.Cbrt(eta)) }

// excessZ returns Z − 1, where Z = (1 + 2η + 3η²)/(1 − η)², Eq. (5). The 1 is subtracted
// algebraically, since it would swamp a small η.
func (s spheres) excessZ() float64 { return 2 * s.eta * (2 + s.eta) / (s.oneMinusEta * s.oneMinusEta) }

// entropy returns s_ex = −2·ln(1 − η) − 6η/(1 − η), Eq. (6).
func (s spheres) entropy() float64 {
	ratio := s.eta / s.oneMinusEta
	return 2*math.Log1p(ratio) - 6*ratio
}

// EtaOfEmpiricalEntropy solves Eq. (16), s_ex(η) + η = target, by Newton's method from freezing.
func EtaOfEmpiricalEntropy(target float64) float64 {
	eta := 0.492
	for range 6 {
		s := spheresAt(eta)
		eta = s.eta - (s.entropy()+s.eta-target)/(1-s.excessZ()/s.eta)
	}
	return eta
}

// A trial is the Yukawa potential averaged over hard spheres of a trial η. All of it follows from
// the Laplace transform of their x·g(x), where x = r/σ, at t = σ/λ = 2η^⅓·κ:
//
//	G = t·L/[12η·(L + S·eᵗ)]                               Eq. (8)
//	L = 12η·[(1 + η/2)·t + 1 + 2η]                         Eq. (9)
//	S = (1 − η)²·t³ + 6η(1 − η)·t² + 18η²·t − 12η(1 + 2η)  Eq. (10)
type trial struct {
	spheres
	t   float64
	phi remainders
}

func newTrial(kappa float64, s spheres) trial {
	t := 2 * s.cbrtEta * kappa
	return trial{spheres: s, t: t, phi: newRemainders(t)}
}

// denominator returns E = (S + L·e⁻ᵗ)/t³, from Eqs. (9) and (10). The terms of order 1, t and t²
// cancel in that sum. Nothing cancels in the equal form
//
//	E = (1 − η)² + 12η·[(1 + η/2)·φ₂ − (1 + 2η)·φ₃].
func (v *trial) denominator() hyperdual.Number {
	e := hyperdual.Sub(v.phi.term(12*v.eta*(1+v.eta/2), 2), v.phi.term(12*v.eta*(1+2*v.eta), 3))
	e.Real += v.oneMinusEta * v.oneMinusEta
	return e
}

// laplace returns G of Eq. (8) and its correlation part H = G − 1/t², each with two derivatives
// in t. At large t, G is far below 1/t², and comes from
//
//	G = [(1 + η/2)·t + 1 + 2η]·e⁻ᵗ/(t²·E).
//
// At small t, H is far below 1/t², and comes from
//
//	H = [(1 + 2η)·(φ₂ + 12η·φ₅) − (1 + η/2)·(φ₁ + 12η·φ₄)]/E.
//
// The other of the two then follows without loss.
func (v *trial) laplace() (g, h hyperdual.Number) {
	a, b := 1+v.eta/2, 1+2*v.eta
	r := 1 / v.t
	meanField := withDerivatives(r*r, -2*r*r*r, 6*r*r*r*r)
	inverseE := hyperdual.Inv(v.denominator())
	if v.t >= smallT {
		g = hyperdual.Mul(hyperdual.Mul(withDerivatives(a*v.t+b, a, 0), v.phi.term(1, 0)), hyperdual.Mul(meanField, inverseE))
		return g, hyperdual.Sub(g, meanField)
	}
	h = hyperdual.Mul(inverseE, hyperdual.Sub(
		hyperdual.Add(v.phi.term(b, 2), v.phi.term(12*v.eta*b, 5)),
		hyperdual.Add(v.phi.term(a, 1), v.phi.term(12*v.eta*a, 4))))
	return hyperdual.Add(h, meanField), h
}
