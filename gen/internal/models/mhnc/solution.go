package mhnc

import (
	"math"
	"math/cmplx"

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
