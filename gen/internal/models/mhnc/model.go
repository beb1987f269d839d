// Package mhnc is the variational modified hypernetted chain for the Yukawa fluid
// (Y. Rosenfeld, 1986): the Ornstein-Zernike equation with the closure
//
//	g = exp(−φ/kT + h − c + B),
//
// where B is the bridge function of Percus-Yevick hard spheres, at the packing fraction η
// that makes the free energy stationary. docs/internals/mhnc.md gives the method.
//
// Distances x = r/σ are in the spheres' diameter σ = 2η^⅓·a. The mesh stretches with σ, so the
// kinks of B stay on its points, and every result is a smooth function of the state.
package mhnc

import (
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/melting"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/models/variational"
	"github.com/yukawa-eos/yukawa/gen/internal/surrogate"
	"github.com/yukawa-eos/yukawa/interp"
)

const (
	// RadialSteps is the usual number of steps of the radial mesh in one diameter.
	RadialSteps = 32
	// Below minGamma the mesh, which must resolve a sphere and span the Debye length, outgrows 65,536 points.
	minGamma = 1.0 / 16
	// Below this κ the Debye length rivals λ, and u_ex and p_ex are nearly all mean field.
	firstPatchKappa = 0.55
)

// Model describes the model.
var Model = model.New(model.Model{
	Name: "mhnc",
	Summary: `Within about 1% of simulation in u_ex and p_ex, at any coupling. It is for κ 0 to
10 and Γ from 0.0625 to just past melting, and has no s_ex_empirical. A core
solves some 20 states a second, so a table takes a minute or two to generate or
verify. Its tolerance is 1e-4 unless given, and at best 1e-5.`,
	Quantities: []interp.Quantity{
		interp.Eta, interp.UEx, interp.PEx, interp.UTh, interp.SEx, interp.FEx, interp.MuEx, interp.FCorr,
		interp.UCorr, interp.PCorr, interp.CvEx, interp.DpdtEx, interp.DpdnEx, interp.ShearEx, interp.BulkEx, interp.Z,
		interp.AdiabaticIndex, interp.SoundSpeed, interp.EinsteinFrequency, interp.GammaMelt,
	},
	Kappa:        interp.Range{Min: 0, Max: 10},
	Gamma:        interp.Range{Min: minGamma, Max: math.Inf(1)},
	MaxGamma:     maxGamma,
	Defaults:     model.Request{Kappa: interp.Range{Min: 0, Max: 10}, Gamma: interp.Range{Min: minGamma, Max: 2.5e7}, Tolerance: 1e-4},
	MinTolerance: 1e-5, // below it, the error of the radial step begins to show
	MeltingLine:  melting.Best,
	Solve:        solverWith(RadialSteps),
	HalfStep:     solverWith(2 * RadialSteps),
	Surrogate: &surrogate.Plan{
		KappaEdges:          []float64{0, firstPatchKappa, 2.55, 10},
		ScaledLogGammaEdges: []float64{0, 0.35, 0.8, 1},
		MinGamma:            minGamma,
		MaxGamma:            maxGamma,
		Fields:              surrogateFields,
		Complete: func(st *interp.State) {
			if st.Kappa < firstPatchKappa { // the error of an interpolated mean field would swamp the rest
				variational.AddMeanField(st)
			}
			st.GammaMelt = melting.Best(st.Kappa)
		},
	},
})

// maxGamma is far enough past melting for any table's nodes. Unlike the melting line, it is
// smooth to every order, as the surrogate needs.
func maxGamma(kappa float64) float64 { return 2.5 * melting.Packing(kappa) }

func solverWith(radialSteps int) model.Solver {
	return func(kappa, gamma float64) (interp.State, error) {
		solution, err := Solve(kappa, gamma, radialSteps)
		return solution.State, err
	}
}

// surrogateFields returns the independent quantities, weighted to be positive and finite.
func surrogateFields(st *interp.State) []surrogate.Field {
	square := st.Kappa * st.Kappa
	return []surrogate.Field{
		{Value: &st.Eta, Weight: 1}, {Value: &st.UTh, Weight: 1}, {Value: &st.CvEx, Weight: 1},
		{Value: &st.DpdtEx, Weight: 1}, {Value: &st.ShearEx, Weight: 1},
		{Value: &st.SEx, Weight: -1}, {Value: &st.UCorr, Weight: -1}, {Value: &st.PCorr, Weight: -1},
		{Value: &st.UEx, Weight: square}, {Value: &st.PEx, Weight: square}, {Value: &st.DpdnEx, Weight: square},
	}
}
