package variational

import (
	"errors"
	"math"
)

// coupling returns the Γ at which the trial's η minimises the Bogoliubov bound, Eq. (12):
// Γ = −(Z − 1)/(η·∂f₀/∂η). The derivative factors (see energySlope), leaving
//
//	Γ = 2η^⅓·eᵗ·E²/(1 − η)⁴.
//
// It also returns the slopes ∂lnΓ/∂ln η^⅓ at fixed κ, and ∂lnΓ/∂lnκ at fixed η.
func (v *trial) coupling() (gamma, radiusSlope, kappaSlope float64) {
	e := v.denominator()
	dEdEta := 12*((1+v.eta)*v.phi[2]-(1+4*v.eta)*v.phi[3]) - 2*v.oneMinusEta
	ratio := e.Real / (v.oneMinusEta * v.oneMinusEta)

	gamma = 2 * v.cbrtEta * ratio * ratio / v.phi[0]
	kappaSlope = v.t * (1 + 2*e.E1mag/e.Real)
	radiusSlope = 1 + kappaSlope + 6*v.eta*dEdEta/e.Real + 12*v.eta/v.oneMinusEta
	return gamma, radiusSlope, kappaSlope
}

// Isomorph returns Γ(κ, η) of Eq. (12) as a function of κ: a line of constant η and entropy.
func Isomorph(eta float64) func(kappa float64) float64 {
	s := spheresAt(eta)
	return func(kappa float64) float64 {
		v := newTrial(kappa, s)
		gamma, _, _ := v.coupling()
		return gamma
	}
}

// Eta returns the packing fraction that minimises the bound, or 0 if the search fails.
func Eta(kappa, gamma float64) float64 {
	v, _ := minimise(kappa, gamma)
	return v.eta
}

// minimise returns the trial that minimises the bound of Eq. (3), by solving Eq. (12) for η. It
// runs Newton's method on lnΓ in z = logit η^⅓, where the slope goes from 1 at η = 0 to 4 at
// η = 1, and bisects whenever a step would leave the bracket.
func minimise(kappa, gamma float64) (trial, error) {
	const (
		maxSteps = 60
		lastStep = 1e-8 // the error after such a step is its square, which is rounding
	)
	at := func(z float64) trial {
		expZ := math.Exp(z)
		return newTrial(kappa, newSpheres(expZ/(1+expZ), 1/(1+expZ)))
	}
	lo, hi := -40.0, 20.0
	z := min(math.Log(gamma/(2+gamma*kappa/2)), 1)
	for range maxSteps {
		v := at(z)
		got, radiusSlope, _ := v.coupling()
		step := math.Log(gamma/got) / (radiusSlope * v.oneMinusCbrtEta)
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
