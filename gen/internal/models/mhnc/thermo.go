package mhnc

import "math"

// The methods in this file need the equations to have been solved.

// rosenfeldResidual returns the derivative of the free energy in η, divided by η². Rosenfeld's
// condition is that it vanishes: 2η²/(1 − η)³ = (n/2)∫(g − g_PY)·∂B/∂η d³r.
func (e *equations) rosenfeldResidual() float64 {
	var sum float64
	for i, h := range e.h {
		sum += e.x(i) * e.x(i) * (1 + h) * e.dBdEta[i] * e.dx
	}
	_, reference := e.spheres.referenceFreeEnergy()
	return (reference - 12*e.eta*sum) / (e.eta * e.eta)
}

// pairIntegrals returns u_ex, p_ex and shear_ex per unit of Γ. They come from the moments
//
//	mⱼ = ∫ r·(κr)ʲ·e^−κr·g(r) dr,
//
// with h in place of g to leave out the mean field.
func (e *equations) pairIntegrals(withMeanField bool) (energy, pressure, shear float64) {
	var m0, m1, m2 float64
	dr := e.diameter() * e.dx
	for i, h := range e.h {
		if withMeanField {
			h++
		}
		r := float64(i+1) * dr
		t := e.kappa * r
		term := r * math.Exp(-t) * h * dr
		m0, m1, m2 = m0+term, m1+t*term, m2+t*t*term
	}
	if !withMeanField { // h is −1 at r = 0, so the sums need Euler-Maclaurin end corrections
		fourth := e.kappa * e.kappa * dr * dr * dr * dr / 240
		m0, m1, m2 = m0-dr*dr/12+fourth, m1-2*fourth, m2+2*fourth
	}
	return 1.5 * m0, (m0 + m1) / 2, (m2 - 2*m1 - 2*m0) / 10
}

// freeEnergy returns f_ex, with or without the mean field, given the solution x·γ. It is Morita
// and Hiroike's functional for the potential φ − kT·B,
//
//	(n/2)∫(h²/2 − c)d³r + (1/2n)∫[ln(1 − nc) + nc]d³k/(2π)³,
//
// plus referenceFreeEnergy. Rosenfeld's condition makes it stationary in η, so
// its derivatives are the energy and the pressure of the same g.
func (e *equations) freeEnergy(xIndirect []float64, withMeanField bool) float64 {
	var realSpace, fourierSpace float64
	for i, h := range e.h {
		x, k := e.x(i), e.k(i)
		realSpace += x * (x*(h*h/2-h) + xIndirect[i]) * e.dx
		fourierSpace += k * k * (math.Log1p(e.longPotential[i]-e.shortC[i]) + e.shortC[i]) * e.dk
	}
	fourierSpace += aliasing(e.kappa*e.diameter(), e.radius)
	f, _ := e.spheres.referenceFreeEnergy()
	f += 12*e.eta*realSpace + fourierSpace/(24*math.Pi*e.eta)

	// The long-range part of the potential, in closed form: half of n·φₗ(k = 0) − φₗ(r = 0).
	quarter := e.kappa * e.kappa / 4
	f -= e.gamma * (math.Exp(-quarter)/math.SqrtPi - e.kappa/2*math.Erfc(e.kappa/2))
	switch {
	case withMeanField:
		return f + e.longRange(0)/2
	case quarter == 0:
		return f - 3.0/8*e.gamma
	}
	return f + 3.0/8*e.gamma*(math.Expm1(-quarter)/quarter)
}

// aliasing returns the integral of −k²·ln(k² + κ²) minus its sum over a mesh, by Poisson summation.
// That is the part of k²·ln(1 − nc) that is too sharp for the mesh at small κ.
func aliasing(kappa, radius float64) (sum float64) {
	for m := 1.0; m <= 1000 && 2*m*radius*kappa < 40; m++ {
		s := 2 * m * radius
		t := kappa * s
		sum += 2 * math.Pi * math.Exp(-t) * (t*t + 2*t + 2) / (s * s * s)
	}
	return sum
}
