// Package reference is the model with one free energy for each of the fluid, bcc and fcc: a
// theory, plus a small correction that is fitted to simulation. Every quantity is an exact
// derivative of that free energy, and the phase boundaries are where two are equal.
// docs/internals/reference.md gives the equations, the data and the fit.
package reference

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/interp"
)

const (
	maxKappa           = 10
	maxBCCKappa        = 4.75 // just short of lattice.BCCInstability
	minGamma, maxGamma = 1e-3, 1e9

	// How far the phases continue past melting, as multiples of its Γ.
	maxSupercooling, minSuperheating = 1.05, 0.9
)

// Model describes the model.
var Model = model.New(model.Model{
	Name: "reference",
	Summary: `The fluid and the bcc and fcc crystals, fitted to simulation and within 0.1% of
it in u_ex and p_ex. It is for κ 0 to 10 and Γ 1e-3 to 1e9, and gives the stable
phase. It has no eta, s_ex_empirical, shear_ex or bulk_ex. A table's
tolerance is 1e-4 unless given, and at best 1e-5; u_ex, p_ex and f_ex are held to
a tenth of it.`,
	Quantities: []interp.Quantity{
		interp.UEx, interp.PEx, interp.UTh, interp.SEx, interp.FEx, interp.MuEx, interp.FCorr, interp.UCorr,
		interp.PCorr, interp.CvEx, interp.DpdtEx, interp.DpdnEx, interp.Z, interp.AdiabaticIndex, interp.SoundSpeed, interp.EinsteinFrequency,
		interp.GammaMelt,
	},
	Kappa:        interp.Range{Min: 0, Max: maxKappa},
	Gamma:        interp.Range{Min: minGamma, Max: maxGamma},
	Defaults:     model.Request{Kappa: interp.Range{Min: 0, Max: maxKappa}, Gamma: interp.Range{Min: minGamma, Max: maxGamma}, Tolerance: 1e-4},
	MinTolerance: 1e-5, // below it, the kink in the melting line at the triple point begins to show
	Strict:       []interp.Quantity{interp.UEx, interp.PEx, interp.FEx},
	ThermalError: thermalError,
	Noise:        2e-9, // the second derivatives of the fluid's series differ by 2e-10 between amd64 and arm64
	Phases:       phases,
})

var phases = model.Phases{
	{
		Phase: interp.Fluid, Kappa: interp.Range{Max: maxKappa}, Gamma: fluidRange, Limit: maxSupercooling, Boundary: Melting, Solve: solver(interp.Fluid),
		Seams: []float64{0.5}, // at weak coupling, the fluid changes sharply at κ ≈ √(3Γ)
	},
	{
		Phase: interp.BCC, Kappa: interp.Range{Max: maxBCCKappa}, Gamma: crystalRange, Limit: minSuperheating, Boundary: bccToFCC, Solve: solver(interp.BCC),
		Seams: []float64{0.25, 0.5, 4.5}, // thermalError needs a fine grid near κ = 0, and the phonons are singular just past maxBCCKappa
	},
	{
		Phase: interp.FCC, Kappa: interp.Range{Max: maxKappa}, Gamma: crystalRange, Limit: minSuperheating, Solve: solver(interp.FCC),
		Boundary: func(float64) float64 { return math.Inf(1) },
	},
}

// thermalError holds a table to the temperature that its energy gives. A crystal's energy is nearly all lattice energy,
// so a small relative error in it is a large error in Γ: δΓ/Γ = δu/(3/2 + cv_ex). At the default tolerance, that stays
// within 0.7% in a stable phase, from κ = 0.02 and up to 100·Γ_melt. Past those, the bound grows as Γ/κ², as the error does.
func thermalError(got, want *interp.State) float64 {
	const leastKappa, coldest, tolerances = 0.02, 100, 70
	if want.Kappa == 0 || phases.Stable(want.Kappa, want.Gamma).Phase != want.Phase {
		return 0
	}
	relaxed := min(1, want.Kappa*want.Kappa/(leastKappa*leastKappa)) * min(1, coldest*want.GammaMelt/want.Gamma)
	return math.Abs(got.UEx-want.UEx) / (1.5 + want.CvEx) * relaxed / tolerances
}

func fluidRange(kappa float64) interp.Range {
	return interp.Range{Min: minGamma, Max: maxSupercooling * Melting(kappa)}
}

func crystalRange(kappa float64) interp.Range {
	return interp.Range{Min: minSuperheating * Melting(kappa), Max: maxGamma}
}

func solver(phase interp.Phase) model.Solver {
	return func(kappa, gamma float64) (interp.State, error) {
		st := Fitted().State(phase, kappa, gamma)
		st.GammaMelt = Melting(kappa)
		return st, nil
	}
}
