package gen

import (
	"errors"
	"math"
)

// coupling returns the Γ at which the trial's η minimises the Bogoliubov bound,
// Γ = −(Z − 1)/(η·∂f₀/∂η). The derivative factors (see energySlope), leaving
//
//	Γ = 2η^⅓·eᵗ·E²/(1 − η)⁴.
//
// It also returns ∂lnΓ/∂ln η^⅓ at fixed κ, and ∂lnΓ/∂lnκ at fixed η.
func (v *trial) coupling() (gamma, byRadius, byKappa float64) {
	e := v.denominator()
	eByEta := 12*((1+v.eta)*v.phi[2]-(1+4*v.eta)*v.phi[3]) - 2*v.void
	ratio := e.Real / (v.void * v.void)

	gamma = 2 * v.x * ratio * ratio / v.phi[0]
	byKappa = v.t * (1 + 2*e.E1mag/e.Real)
	byRadius = 1 + byKappa + 6*v.eta*eByEta/e.Real + 12*v.eta/v.void
	return gamma, byRadius, byKappa
}

// minimise returns the trial that minimises the bound at (κ, Γ). It runs Newton's
// method on lnΓ in z = logit η^⅓, where the slope goes from 1 at η = 0 to 4 at
// η = 1, and bisects whenever a step would leave the bracket.
func minimise(kappa, gamma float64) (trial, error) {
	const (
		maxSteps = 60
		lastStep = 1e-8 // after which the error, its square, is rounding
	)
	at := func(z float64) trial {
		odds := math.Exp(z)
		return newTrial(kappa, newSpheres(odds/(1+odds), 1/(1+odds)))
	}
	lo, hi := -40.0, 20.0
	z := min(math.Log(gamma/(2+gamma*kappa/2)), 1)
	for range maxSteps {
		v := at(z)
		got, byRadius, _ := v.coupling()
		step := math.Log(gamma/got) / (byRadius * v.gap)
		if math.Abs(step) < lastStep {
			return at(z + step), nil
		}
		if step > 0 {
			lo = z
		} else {
			hi = z
		}
		if z += step; !(z > lo && z < hi) {
			z = (lo + hi) / 2
		}
	}
	return trial{}, errors.New("the search for eta did not converge")
}
