package variational

import (
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/num/hyperdual"

	"github.com/yukawa-eos/yukawa/interp"
)

// energy returns f₀ = u_ex/Γ = 6η^⅔·G, Eqs. (7) and (11). Given H for G, it leaves out the mean field.
func (v *trial) energy(g hyperdual.Number) float64 { return 6 * v.cbrtEta * v.cbrtEta * g.Real }

// pressure returns p_ex/Γ = 2η^⅔·(G − t·∂G/∂t), Eq. (18). Given H for G, it leaves out the mean field.
func (v *trial) pressure(g hyperdual.Number) float64 {
	return 2 * v.cbrtEta * v.cbrtEta * (g.Real - v.t*g.E1mag)
}

// shear returns shear_ex/Γ = (2/5)·η^⅔·(t²·∂²G/∂t² + 2t·∂G/∂t − 2G). The mean field has no
// shear, so G and H give the same result, and the smaller of them cancels less.
func (v *trial) shear(g hyperdual.Number) float64 {
	return 0.4 * v.cbrtEta * v.cbrtEta * (v.t*(v.t*g.E1E2mag+2*g.E1mag) - 2*g.Real)
}

// energySlope returns ∂f₀/∂η^⅓ at fixed κ. Differentiating f₀ = κ/(1 + eᵗ·S/L)
// gives a polynomial that factors completely:
//
//	∂f₀/∂η^⅓ = −3η^⅓·(2 + η)·(1 − η)²·e⁻ᵗ/E².
func (v *trial) energySlope() float64 {
	ratio := v.oneMinusEta / v.denominator().Real
	return -3 * v.cbrtEta * (2 + v.eta) * ratio * ratio * v.phi[0]
}

// Madelung returns the fluid Madelung energy u_M/Γ = f₀(κ, 1), with and without the mean field.
// It equals Eq. (13), κ(κ + 1)/[κ + 1 + (κ − 1)·e^2κ], whose denominator cancels to order κ³.
func Madelung(kappa float64) (whole, correlation float64) {
	g, h := MadelungCurves(kappa)
	return g.Real, h.Real
}

// MadelungCurves is [Madelung] with two derivatives in κ.
func MadelungCurves(kappa float64) (whole, correlation hyperdual.Number) {
	v := newTrial(kappa, newSpheres(1, 0))
	inKappa := func(g hyperdual.Number) hyperdual.Number { // f₀ = 6G, and t = 2κ
		return withDerivatives(v.energy(g), 12*g.E1mag, 24*g.E1E2mag)
	}
	g, h := v.laplace()
	return inKappa(g), inKappa(h)
}

// SubtractMadelung returns u_th = u_ex − u_M, Eq. (14). At small κ it leaves the mean field
// out of both terms, where it would cancel.
func SubtractMadelung(kappa, gamma, uEx, uCorr float64) float64 {
	whole, correlation := Madelung(kappa)
	if kappa < 1 {
		return uCorr - gamma*correlation
	}
	return uEx - gamma*whole
}

// thermalEnergy returns u_th/Γ = f₀(κ, η) − f₀(κ, 1), Eq. (14), given the trial's G and H.
// The difference vanishes as (1 − η)³, so near η = 1 it integrates the slope instead.
func (v *trial) thermalEnergy(kappa float64, g, h hyperdual.Number) float64 {
	if v.oneMinusCbrtEta >= 0.05 {
		return SubtractMadelung(kappa, 1, v.energy(g), v.energy(h))
	}
	var sum float64
	for i, node := range gaussNodes {
		oneMinusCbrtEta := node * v.oneMinusCbrtEta
		w := newTrial(kappa, newSpheres(1-oneMinusCbrtEta, oneMinusCbrtEta))
		sum -= gaussWeights[i] * w.energySlope()
	}
	return sum * v.oneMinusCbrtEta
}

// The Gauss-Legendre rule on [0, 1]. Eight points are exact to rounding up to κ = 20.
var gaussNodes, gaussWeights = func() (nodes, weights [8]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// thermalResponse returns cv_ex = −Γ·∂s/∂Γ, and dpdt_ex = −n·∂s/∂n by Maxwell's
// relation. The entropy depends on η alone, with ∂s/∂ln η^⅓ = −3(Z − 1) from Eq. (6).
func (v *trial) thermalResponse() (cv, dpdt float64) {
	_, radiusSlope, kappaSlope := v.coupling()
	cv = 3 * v.excessZ() / radiusSlope
	return cv, cv * (1 + kappaSlope) / 3
}

// MeanField returns 3Γ/2κ², Eq. (19): both u_ex and p_ex of a fluid that has g = 1.
func MeanField(kappa, gamma float64) float64 { return 1.5 * gamma / kappa / kappa }

// AddMeanField sets u_ex and p_ex from u_corr and p_corr.
func AddMeanField(st *interp.State) {
	st.UEx, st.PEx = st.UCorr+MeanField(st.Kappa, st.Gamma), st.PCorr+MeanField(st.Kappa, st.Gamma)
}
