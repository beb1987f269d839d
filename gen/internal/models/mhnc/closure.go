package mhnc

import "math"

// A trial is a state, and a packing fraction for its bridge function.
type trial struct{ kappa, gamma, eta float64 }

// diameter returns σ in units of a.
func (t trial) diameter() float64 { return 2 * math.Cbrt(t.eta) }

// density returns n·σ³.
func (t trial) density() float64 { return 6 * t.eta / math.Pi }

// The potential reaches past any mesh at small κ, so it is split by Ewald's method. The long-range part is
//
//	n·φₗ(k)/kT = 3Γ·exp(−(k² + κ²)/4)/(k² + κ²),  with k in 1/a,
//
// and is needed only in Fourier space. It vanishes as κ grows, so one method serves every κ.

// longRange returns n·φₗ/kT at a wavenumber in units of 1/a.
func (t trial) longRange(k float64) float64 {
	square := k*k + t.kappa*t.kappa
	return 3 * t.gamma * math.Exp(-square/4) / square
}

// shortRange returns (φ − φₗ)/kT at a distance in units of a.
func (t trial) shortRange(r float64) float64 {
	if r > 7+t.kappa/2 {
		return 0 // it falls as a Gaussian
	}
	decay := math.Exp(-t.kappa * r)
	return t.gamma / (2 * r) * (decay*math.Erfc(r-t.kappa/2) + math.Erfc(r+t.kappa/2)/decay)
}

// equations are the closure and the Ornstein-Zernike equation of one trial. The unknown is x·γ,
// where the indirect correlation function γ = h − c − φₗ/kT is short-ranged, as is cₛ = c + φₗ/kT.
type equations struct {
	trial
	*mesh
	spheres       spheres
	dBdEta        []float64 // ∂B/∂η at fixed r and n
	exponent      []float64 // B − (φ − φₗ)/kT
	longPotential []float64 // n·φₗ(k)/kT

	// What the last call of residual found.
	h      []float64
	shortC []float64 // n·cₛ(k)
}

func newEquations(t trial, m *mesh) *equations {
	e := &equations{trial: t, mesh: m, spheres: newSpheres(t.eta), longPotential: m.newArray(), h: m.newArray(), shortC: m.newArray()}
	e.exponent, e.dBdEta = e.spheres.bridge(m)
	sigma := t.diameter()
	for i := range e.exponent {
		e.exponent[i] -= t.shortRange(sigma * m.x(i))
		if k := m.k(i) / sigma; k < 15 { // beyond which it is negligible
			e.longPotential[i] = t.longRange(k)
		}
	}
	return e
}

// residual sets dst to the change in x·γ from one pass through the equations. It reports
// false if the structure factor is not positive, which no fluid has.
func (e *equations) residual(dst, xIndirect []float64) bool {
	for i, v := range xIndirect {
		x := e.x(i)
		e.h[i] = expm1(e.exponent[i] + v/x)
		dst[i] = x*e.h[i] - v
	}
	e.transform(dst, dst)
	toK, toX := e.density()*e.toK(), e.toX()/e.density()
	for j, v := range dst {
		k := e.k(j)
		e.shortC[j] = toK * v / k
		c := e.shortC[j] - e.longPotential[j]
		if !(c < 1) {
			return false
		}
		dst[j] = toX * k * (c/(1-c) - e.shortC[j])
	}
	e.transform(dst, dst)
	for i, v := range xIndirect {
		dst[i] -= v
	}
	return true
}

// expm1 is math.Expm1, and quicker on the small numbers that fill most of a mesh.
func expm1(v float64) float64 {
	if math.Abs(v) < 1e-3 {
		return v + v*v*(1.0/2+v*(1.0/6+v*(1.0/24+v/120)))
	}
	return math.Exp(v) - 1
}
