package mhnc

import (
	"github.com/yukawa-eos/yukawa/gen/internal/melting"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
	"github.com/yukawa-eos/yukawa/interp"
)

// weakScreening is the κ below which integrals leave out the mean field 3Γ/2κ², which dominates
// them there, and is infinite at κ = 0. Above it they can be far smaller than the mean field.
const weakScreening = 2

// Solution is the independent quantities and the structure of the fluid at one state.
type Solution struct {
	interp.State
	solved    *equations
	xIndirect []float64 // x·γ on the mesh
}

// Solve solves one state, on a mesh with radialSteps to a diameter, which is a power of two.
func Solve(kappa, gamma float64, radialSteps int) (Solution, error) {
	return (&solver{radialSteps: radialSteps, guessEta: variational.Eta}).solveState(kappa, gamma)
}

func (s *solver) solveState(kappa, gamma float64) (Solution, error) {
	rough, err := s.continueInGamma(kappa, gamma)
	if err != nil {
		return Solution{}, err
	}
	found, e, err := s.solveEta(rough)
	if err != nil {
		return Solution{}, err
	}
	withMeanField := kappa >= weakScreening
	var responses [3]response // to Γ, κ and η
	for k, parameter := range [...]*float64{&found.gamma, &found.kappa, &found.eta} {
		if responses[k], err = s.differentiate(&found, parameter, withMeanField); err != nil {
			return Solution{}, err
		}
	}
	toGamma, toKappa := responses[0].withEtaRelaxed(responses[2]), responses[1].withEtaRelaxed(responses[2])

	// With λ fixed, T·∂/∂T is −Γ·∂/∂Γ, and n·∂/∂n is (Γ·∂/∂Γ − κ·∂/∂κ)/3.
	energy, pressure, shear := e.pairIntegrals(withMeanField)
	u, p := gamma*energy, gamma*pressure
	st := model.NewState(kappa, gamma)
	st.Eta, st.GammaMelt = found.eta, melting.Best(kappa)
	st.UEx, st.PEx, st.UCorr, st.PCorr = u, p, u, p
	st.SEx = u - e.freeEnergy(found.xIndirect, withMeanField)
	st.CvEx, st.DpdtEx = -gamma*toGamma.energy, -gamma*toGamma.pressure
	st.DpdnEx = p + (p+gamma*(toGamma.pressure-toKappa.pressure))/3
	st.ShearEx = gamma * shear
	if meanField := variational.MeanField(kappa, gamma); withMeanField {
		st.UCorr, st.PCorr = u-meanField, p-meanField
	} else {
		st.UEx, st.PEx, st.DpdnEx = u+meanField, p+meanField, st.DpdnEx+2*meanField
	}
	st.UTh = variational.SubtractMadelung(kappa, gamma, st.UEx, st.UCorr)
	return Solution{st, e, found.xIndirect}, nil
}
