package gen

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"
)

// remainders holds what is left of e⁻ᵗ after k terms of its series, over (−t)ᵏ:
//
//	φ₀ = e⁻ᵗ,  φₖ = 1/k! − t·φₖ₊₁ = Σⱼ (−t)ʲ/(j+k)!
//
// Written in them, the orders of t that cancel in the paper never appear.
type remainders [8]float64

// smallT divides the series in t from the closed forms. Neither loses more than
// two digits on its side.
const smallT = 2

// inverseFactorial reaches far enough to sum φ₇ to rounding at t = smallT.
var inverseFactorial = func() (f [25]float64) {
	f[0] = 1
	for k := 1; k < len(f); k++ {
		f[k] = f[k-1] / float64(k)
	}
	return f
}()

// newRemainders runs the recurrence in the direction that is stable at t ≥ 0.
func newRemainders(t float64) (phi remainders) {
	if t >= smallT {
		phi[0] = math.Exp(-t)
		perT := 1 / t
		for k := 1; k < len(phi); k++ {
			phi[k] = (inverseFactorial[k-1] - phi[k-1]) * perT
		}
		return phi
	}
	var sum float64
	for k := len(inverseFactorial) - 1; k >= 0; k-- {
		sum = inverseFactorial[k] - t*sum
		if k < len(phi) {
			phi[k] = sum
		}
	}
	return phi
}

// slope returns dφₖ/dt = k·φₖ₊₁ − φₖ.
func (phi *remainders) slope(k int) float64 { return float64(k)*phi[k+1] - phi[k] }

// term returns c·φₖ with its first two derivatives in t, for k ≤ 5.
func (phi *remainders) term(c float64, k int) hyperdual.Number {
	return jet(c*phi[k], c*phi.slope(k), c*(float64(k)*phi.slope(k+1)-phi.slope(k)))
}

// jet returns the hyperdual number of a function with the given value, slope
// and curvature in t.
func jet(value, slope, curvature float64) hyperdual.Number {
	return hyperdual.Number{Real: value, E1mag: slope, E2mag: slope, E1E2mag: curvature}
}
