package mhnc

import (
	"math"
	"math/cmplx"
)

// PairDistribution returns g at a distance r ≥ 0, in units of a. It is 1 beyond the mesh.
//
// The steep part of ln g is the potential, which is exact. The smooth rest, γ + B, is
// interpolated by a cubic through the four nearest points.
func (s Solution) PairDistribution(r float64) float64 {
	e, sigma := s.solved, s.solved.diameter()
	place := r/(sigma*e.dx) - 1 // the index that r would have
	if place >= float64(len(e.h)-1) {
		return 1
	}
	first := min(max(int(place)-1, 0), len(e.h)-4)
	t := place - float64(first)
	weights := [...]float64{-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2, -t * (t - 1) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6}
	var smooth float64
	for j, weight := range weights {
		i := first + j
		smooth += weight * (e.exponent[i] + e.shortRange(sigma*e.x(i)) + s.xIndirect[i]/e.x(i))
	}
	return math.Exp(smooth - e.shortRange(math.Abs(r))) // −0 would turn the potential's sign
}

// StructureFactor returns S = 1/(1 − n·c) at a wavenumber k ≥ 0, in units of 1/a. It is 1 for
// waves too short for the mesh.
//
// Only the short-ranged cₛ is transformed. The long-range part of c is exact, and so is the
// way in which S vanishes at small k and κ.
func (s Solution) StructureFactor(k float64) float64 {
	e := s.solved
	q := max(k*e.diameter(), 1e-100) // in 1/σ; at the floor, sin(qx)/q is x
	if q*e.dx >= math.Pi {
		return 1
	}
	var sum float64
	turn := cmplx.Rect(1, q*e.dx)
	wave := turn // exp(iqx)
	for i, h := range e.h {
		sum += (e.x(i)*h - s.xIndirect[i]) * imag(wave)
		wave *= turn
	}
	shortC := 4 * math.Pi * e.density() * e.dx * sum / q
	return 1 / (1 - shortC + e.longRange(k))
}
