package sums

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/spatial/r3"
)

// Phonons returns L, the mean of ln(ω/ω_p) over the Brillouin zone, where ω_p² = 3Q²/(m·a³).
// It is NaN if the lattice is unstable.
//
// Each tetrahedron of the zone gets a product of Gauss's rules, of the given order along rays from
// the center and of lower orders across them. The nodes crowd toward the center, where ln ω is
// singular, and toward each facet's first corner.
func (l Lattice) Phonons(kappa float64, order int) float64 {
	matrix := l.dynamicalMatrix(kappa)
	var sum, volume float64
	for _, facet := range l.facets {
		a, b, c := facet[0], facet[1], facet[2]
		size := math.Abs(r3.Dot(a, r3.Cross(b, c)))
		// The mean of ln det along the ray to a point of the facet, with weight k²·dk and k ∝ s².
		alongRay := func(end r3.Vec) float64 {
			return integrate(order, func(s float64) float64 {
				k := r3.Scale(s*s*2*math.Pi/l.side, end)
				return 6 * math.Pow(s, 5) * math.Log(matrix(k).determinant()/27)
			})
		}
		volume += size
		sum += size * integrate(order/2, func(v float64) float64 {
			edge := r3.Sub(r3.Add(b, r3.Scale(v, r3.Sub(c, b))), a)
			return integrate(2*order/3, func(t float64) float64 {
				return 4 * t * t * t * alongRay(r3.Add(a, r3.Scale(t*t, edge)))
			})
		})
	}
	return sum / volume / 6
}

// integrate returns the integral of f from 0 to 1 by Gauss's rule.
func integrate(order int, f func(float64) float64) float64 {
	return quad.Fixed(f, 0, 1, order, quad.Legendre{}, 0)
}

// BCCInstability returns the κ at which bcc's shear modulus (C₁₁ − C₁₂)/2 vanishes: where a long wave
// along [110], polarized along [1 −1 0], has no frequency. No shorter wave turns unstable sooner.
func BCCInstability() float64 {
	bcc := BCC()
	stable, unstable := 4.0, 6.0
	for unstable-stable > 1e-7 {
		kappa := (stable + unstable) / 2
		if d := bcc.dynamicalMatrix(kappa)(r3.Vec{X: 1e-4, Y: 1e-4}); d.xx > d.xy {
			stable = kappa
		} else {
			unstable = kappa
		}
	}
	return stable
}
