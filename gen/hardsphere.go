package gen

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"
)

// spheres is the Percus-Yevick hard-sphere fluid at one packing fraction.
type spheres struct {
	x    float64 // η^⅓, the radius of a sphere in a
	gap  float64 // 1 − x, to full precision even as η → 1
	eta  float64
	void float64 // 1 − η, likewise
}

func newSpheres(x, gap float64) spheres {
	return spheres{x: x, gap: gap, eta: x * x * x, void: gap * (1 + x + x*x)}
}

func spheresAt(eta float64) spheres {
	x := math.Cbrt(eta)
	return newSpheres(x, 1-x)
}

// excessZ returns Z − 1 by the virial route, where Z = (1 + 2η + 3η²)/(1 − η)².
// The 1 is subtracted by hand: it would swamp a small η.
func (s spheres) excessZ() float64 { return 2 * s.eta * (2 + s.eta) / (s.void * s.void) }

// entropy returns s_ex = −2·ln(1 − η) − 6η/(1 − η).
func (s spheres) entropy() float64 {
	ratio := s.eta / s.void
	return 2*math.Log1p(ratio) - 6*ratio
}

// A trial is the Yukawa potential averaged over the structure of hard spheres.
// All of it follows from the Laplace transform of their r·g(r),
//
//	G(t, η) = t·L/(12η·(L + S·eᵗ)),  at t = 2η^⅓·κ.
type trial struct {
	spheres
	t   float64
	phi remainders
}

func newTrial(kappa float64, s spheres) trial {
	t := 2 * s.x * kappa
	return trial{spheres: s, t: t, phi: newRemainders(t)}
}

// denominator returns E = (S + L·e⁻ᵗ)/t³. Three orders of t cancel in that sum,
// and none in its equal,
//
//	E = (1 − η)² + 12η·[(1 + η/2)·φ₂ − (1 + 2η)·φ₃].
func (v *trial) denominator() hyperdual.Number {
	e := hyperdual.Sub(v.phi.term(12*v.eta*(1+v.eta/2), 2), v.phi.term(12*v.eta*(1+2*v.eta), 3))
	e.Real += v.void * v.void
	return e
}

// laplace returns G and its correlation part H = G − 1/t², with two derivatives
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
	meanField := jet(r*r, -2*r*r*r, 6*r*r*r*r)
	perE := hyperdual.Inv(v.denominator())
	if v.t >= smallT {
		g = hyperdual.Mul(hyperdual.Mul(jet(a*v.t+b, a, 0), v.phi.term(1, 0)), hyperdual.Mul(meanField, perE))
		return g, hyperdual.Sub(g, meanField)
	}
	h = hyperdual.Mul(perE, hyperdual.Sub(
		hyperdual.Add(v.phi.term(b, 2), v.phi.term(12*v.eta*b, 5)),
		hyperdual.Add(v.phi.term(a, 1), v.phi.term(12*v.eta*a, 4))))
	return hyperdual.Add(h, meanField), h
}
