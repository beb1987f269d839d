package variational

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"
)

// remainders holds the remainders of the Taylor series of e⁻ᵗ after k terms, divided by (−t)ᵏ:
//
//	φ₀ = e⁻ᵗ,  φₖ = 1/k! − t·φₖ₊₁ = Σⱼ (−t)ʲ/(j+k)!
//
// When Eq. (8) is written with these functions, the powers of t that cancel in it never appear.
type remainders [8]float64

// Series serve below smallT, and closed forms above it. Neither then loses more than two digits.
const smallT = 2

// inverseFactorial has enough terms to sum φ₇ to full precision at t = smallT.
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
		inverseT := 1 / t
		for k := 1; k < len(phi); k++ {
			phi[k] = (inverseFactorial[k-1] - phi[k-1]) * inverseT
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
	return withDerivatives(c*phi[k], c*phi.slope(k), c*(float64(k)*phi.slope(k+1)-phi.slope(k)))
}

// withDerivatives packs a value and its first two derivatives in t as a hyperdual number.
func withDerivatives(value, slope, curvature float64) hyperdual.Number {
	return hyperdual.Number{Real: value, E1mag: slope, E2mag: slope, E1E2mag: curvature}
}
