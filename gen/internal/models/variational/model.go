// Package variational is the model of S. A. Khrapak and A. G. Khrapak, "Variational approach
// to Yukawa fluids. I. Thermodynamics": the Bogoliubov bound on the free energy, Eq. (3),
// minimised over the packing fraction η of a Percus-Yevick hard-sphere fluid.
//
// Comments use the paper's symbols and equation numbers. Its printed formulas lose every digit
// to cancellation at small κ or η, so the code uses equal forms, which docs/internals/variational.md derives.
package variational

import (
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/interp"
)

// Model describes the model. It is given its melting line, which is itself built on [Isomorph].
func Model(gammaMelt func(kappa float64) float64) *model.Model {
	return model.New(model.Model{
		Name: "variational",
		Summary: `The closed form of Khrapak and Khrapak, at its best near melting. It is solved
for κ 0 to 20 and Γ 1e-6 to 1e15, and tabulated to a tolerance of at best 1e-10.`,
		Cautions: map[interp.Regime]string{
			interp.Weak: "in the weak regime (Γ < 0.05·gamma_melt), where the model's u_ex can be 10 to 20% too high, and its correlations (u_corr, s_ex, cv_ex) far too small; " +
				"use --model reference, which matches simulation there (κ up to 10, Γ from 0.001)",
		},
		Quantities: []interp.Quantity{
			interp.Eta, interp.UEx, interp.PEx, interp.UTh, interp.SEx, interp.SExEmpirical, interp.FEx, interp.MuEx,
			interp.FCorr, interp.UCorr, interp.PCorr, interp.CvEx, interp.DpdtEx, interp.DpdnEx, interp.ShearEx, interp.BulkEx,
			interp.Z, interp.AdiabaticIndex, interp.SoundSpeed, interp.EinsteinFrequency, interp.GammaMelt,
		},
		Kappa:        interp.Range{Min: 0, Max: 20}, // as far as it is checked against 120-digit arithmetic
		Gamma:        interp.Range{Min: 1e-6, Max: 1e15},
		Defaults:     model.Request{Kappa: interp.Range{Min: 0, Max: 10}, Gamma: interp.Range{Min: 1e-3, Max: 3.3e7}, Tolerance: 1e-6},
		MinTolerance: 1e-10, // below it, rounding the nodes to 36 bits begins to show
		Solve:        func(kappa, gamma float64) (interp.State, error) { return solve(kappa, gamma, gammaMelt(kappa)) },
	})
}

func solve(kappa, gamma, gammaMelt float64) (interp.State, error) {
	v, err := minimise(kappa, gamma)
	if err != nil {
		return interp.State{}, err
	}
	g, h := v.laplace()
	st := model.NewState(kappa, gamma)
	st.Eta, st.SEx, st.GammaMelt = v.eta, v.entropy(), gammaMelt
	st.UTh = gamma * v.thermalEnergy(kappa, g, h)
	st.UCorr, st.PCorr = gamma*v.energy(h), gamma*v.pressure(h)
	if v.t < smallT { // here G is mostly mean field, and infinite at κ = 0
		AddMeanField(&st)
		st.ShearEx = gamma * v.shear(h)
	} else {
		st.UEx = gamma * v.energy(g)
		st.PEx = gamma * v.pressure(g)
		st.ShearEx = gamma * v.shear(g)
	}
	st.CvEx, st.DpdtEx = v.thermalResponse()
	// Compression at fixed η gives the instantaneous bulk modulus. Letting η
	// relax to the new minimum takes dpdt²/cv off it.
	st.DpdnEx = 5.0/3*st.ShearEx + 2*st.PEx - st.DpdtEx*st.DpdtEx/st.CvEx
	return st, nil
}
