package gen

import (
	"fmt"
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/mhnc"
	"github.com/yukawa-eos/yukawa/interp"
)

// mhncKappas is the screening that the modified hypernetted chain is solved for.
var mhncKappas = interp.Range{Min: 0, Max: 10}

// Below mhncLeastGamma the radial mesh, which must resolve a sphere and span the Debye length,
// grows past 65,536 points.
const mhncLeastGamma = 1.0 / 16

// mhncGreatestGamma is past melting by enough for any table's nodes. Unlike the melting line,
// it is smooth to every order.
func mhncGreatestGamma(kappa float64) float64 { return 2.5 * isomorph(kappa, freezingPacking) }

// radialSteps is how many steps of the radial mesh make a diameter of the reference spheres.
const radialSteps = 32

// SolveMHNC is [Solve] for the model [MHNC]. It takes tens of milliseconds, and is good to about
// five digits. SExEmpirical has no meaning in this model, and is NaN.
//
// It is for κ from 0 to 10, and Γ from 1/16 to past melting: 1.36 times GammaMelt at κ = 0, and
// over twice from κ = 1.4. Any other state is an error.
func SolveMHNC(kappa, gamma float64) (interp.State, error) {
	if err := checkMHNC(kappa, gamma); err != nil {
		return interp.State{}, err
	}
	return mhncSolver(radialSteps).at(kappa, gamma)
}

func checkMHNC(kappa, gamma float64) error {
	if err := checkLimits("kappa", kappa, mhncKappas); err != nil {
		return err
	}
	if greatest := mhncGreatestGamma(kappa); !(gamma >= mhncLeastGamma && gamma <= greatest) {
		return fmt.Errorf("gamma %g is outside the solver's range at kappa %g (%g to %g)", gamma, kappa, mhncLeastGamma, math.Floor(greatest))
	}
	return nil
}

func mhncSolver(steps int) solver {
	return func(kappa, gamma float64) (interp.State, error) {
		st, err := mhnc.Solve(kappa, gamma, steps, func(gamma float64) float64 {
			v, _ := minimise(kappa, gamma) // were it to fail, so would the solve
			return v.eta
		})
		if err != nil {
			return interp.State{}, err
		}
		st.UTh = lessMadelung(kappa, gamma, st.UEx, st.UCorr)
		return completeMHNC(st), nil
	}
}

// completeMHNC adds what follows from the model's own quantities.
func completeMHNC(st interp.State) interp.State {
	st.GammaMelt = bestMelting(st.Kappa)
	st.Derive()
	st.SExEmpirical = math.NaN()
	return st
}
