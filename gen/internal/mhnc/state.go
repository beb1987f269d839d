package mhnc

import "github.com/yukawa-eos/yukawa/interp"

// weakScreening is the κ below which sums leave out the mean field 3Γ/2κ². Below it that is most
// of them, and infinite at κ = 0. Above it they can be far smaller than the mean field.
const weakScreening = 2

// Solve returns the independent quantities at a state, but for UTh and GammaMelt, which are
// not this model's. The mesh has perDiameter steps to a diameter, which is a power of two.
// guessEta must rise with Γ, and be within a factor of two of the result; it has no other effect.
func Solve(kappa, gamma float64, perDiameter int, guessEta func(gamma float64) float64) (interp.State, error) {
	s := solver{perDiameter: perDiameter}
	rough, err := s.approach(kappa, gamma, guessEta)
	if err != nil {
		return interp.State{}, err
	}
	found, e, err := s.balance(rough)
	if err != nil {
		return interp.State{}, err
	}
	withMeanField := kappa >= weakScreening
	var by [3]response
	for k, parameter := range [...]func(*trial) *float64{
		func(t *trial) *float64 { return &t.gamma },
		func(t *trial) *float64 { return &t.kappa },
		func(t *trial) *float64 { return &t.eta },
	} {
		if by[k], err = s.respond(found, withMeanField, parameter); err != nil {
			return interp.State{}, err
		}
	}
	byGamma, byKappa := by[0].relaxed(by[2]), by[1].relaxed(by[2])

	// With λ fixed, T·∂/∂T is −Γ·∂/∂Γ, and n·∂/∂n is (Γ·∂/∂Γ − κ·∂/∂κ)/3.
	energy, pressure, shear := e.pairSums(withMeanField)
	u, p := gamma*energy, gamma*pressure
	st := interp.State{
		Kappa: kappa, Gamma: gamma, Eta: found.eta,
		UEx: u, PEx: p, UCorr: u, PCorr: p,
		SEx:     u - e.freeEnergy(found.xGamma, withMeanField),
		CvEx:    -gamma * byGamma.energy,
		DpdtEx:  -gamma * byGamma.pressure,
		DpdnEx:  p + (p+gamma*(byGamma.pressure-byKappa.pressure))/3,
		ShearEx: gamma * shear,
	}
	if meanField := 1.5 * gamma / kappa / kappa; withMeanField {
		st.UCorr, st.PCorr = u-meanField, p-meanField
	} else {
		st.UEx, st.PEx, st.DpdnEx = u+meanField, p+meanField, st.DpdnEx+2*meanField
	}
	return st, nil
}
