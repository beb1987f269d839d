package gen

import (
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/num/hyperdual"
)

// The next three take G for a whole quantity, or H for that without the mean
// field, and return it per unit of Γ.

// energy returns f₀ = u/Γ = 6η^⅔·G.
func (v *trial) energy(g hyperdual.Number) float64 { return 6 * v.x * v.x * g.Real }

// pressure returns p/Γ = 2η^⅔·(G − t·∂G/∂t).
func (v *trial) pressure(g hyperdual.Number) float64 {
	return 2 * v.x * v.x * (g.Real - v.t*g.E1mag)
}

// shear returns (2/5)·η^⅔·(t²·∂²G/∂t² + 2t·∂G/∂t − 2G). The mean field has no
// shear, so G and H give the same, and the smaller of them cancels less.
func (v *trial) shear(g hyperdual.Number) float64 {
	return 0.4 * v.x * v.x * (v.t*(v.t*g.E1E2mag+2*g.E1mag) - 2*g.Real)
}

// energySlope returns ∂f₀/∂η^⅓ at fixed κ. Differentiating f₀ = κ/(1 + eᵗ·S/L)
// gives a polynomial that factors completely:
//
//	∂f₀/∂η^⅓ = −3η^⅓·(2 + η)·(1 − η)²·e⁻ᵗ/E².
func (v *trial) energySlope() float64 {
	ratio := v.void / v.denominator().Real
	return -3 * v.x * (2 + v.eta) * ratio * ratio * v.phi[0]
}

// madelung returns the fluid Madelung energy per unit of Γ, f₀(κ, 1), whole and
// without the mean field. It equals κ(κ + 1)/[κ + 1 + (κ − 1)·e^2κ], whose
// denominator cancels to order κ³.
func madelung(kappa float64) (whole, correlation float64) {
	v := newTrial(kappa, newSpheres(1, 0))
	g, h := v.laplace()
	return v.energy(g), v.energy(h)
}

// thermalEnergy returns u_th/Γ = f₀(κ, η) − f₀(κ, 1), given the trial's G and H.
// The difference vanishes as (1 − η)³, so near η = 1 it integrates the slope
// instead.
func (v *trial) thermalEnergy(kappa float64, g, h hyperdual.Number) float64 {
	const nearFull = 0.05
	if v.gap < nearFull {
		var sum float64
		for i, node := range gaussNodes {
			gap := node * v.gap
			w := newTrial(kappa, newSpheres(1-gap, gap))
			sum -= gaussWeights[i] * w.energySlope()
		}
		return sum * v.gap
	}
	return lessMadelung(kappa, 1, v.energy(g), v.energy(h))
}

// lessMadelung returns u_th from u_ex and u_corr. At small κ it leaves out the mean
// field, which the energy and the Madelung energy share.
func lessMadelung(kappa, gamma, uEx, uCorr float64) float64 {
	whole, correlation := madelung(kappa)
	if kappa < 1 {
		return uCorr - gamma*correlation
	}
	return uEx - gamma*whole
}

// The Gauss-Legendre rule on [0, 1]. Eight points reach rounding at κ = 20.
var gaussNodes, gaussWeights = func() (nodes, weights [8]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// thermalResponse returns cv_ex = −Γ·∂s/∂Γ, and dpdt_ex = −n·∂s/∂n by Maxwell's
// relation. The entropy depends on η alone, with ∂s/∂ln η^⅓ = −3(Z − 1).
func (v *trial) thermalResponse() (cv, dpdt float64) {
	_, byRadius, byKappa := v.coupling()
	cv = 3 * v.excessZ() / byRadius
	return cv, cv * (1 + byKappa) / 3
}

// meanField returns 3Γ/2κ², the energy and the pressure of an uncorrelated fluid.
func meanField(kappa, gamma float64) float64 { return 1.5 * gamma / kappa / kappa }
