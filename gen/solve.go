package gen

import (
	"cmp"
	"fmt"

	"github.com/yukawa-eos/yukawa/interp"
)

// The states over which the solver is checked against 120-digit arithmetic.
var (
	kappaLimits = interp.Range{Min: 0, Max: 20}
	gammaLimits = interp.Range{Min: 1e-6, Max: 1e15}
)

func checkLimits(name string, v float64, limits interp.Range) error {
	if !limits.Contains(v) {
		return fmt.Errorf("%s %g is outside the solver's range (%g to %g)", name, v, limits.Min, limits.Max)
	}
	return nil
}

func checkState(kappa, gamma float64) error {
	return cmp.Or(checkLimits("kappa", kappa, kappaLimits), checkLimits("gamma", gamma, gammaLimits))
}

// Solve returns every quantity at one state, straight from the model [Variational] and
// good to about 12 digits. It takes about a microsecond, for κ from 0 to 20 and Γ
// from 10⁻⁶ to 10¹⁵; any other state is an error.
func Solve(kappa, gamma float64) (interp.State, error) {
	if err := checkState(kappa, gamma); err != nil {
		return interp.State{}, err
	}
	return solver(solve).at(kappa, gamma)
}

// A solver returns every quantity of a model at a state.
type solver func(kappa, gamma float64) (interp.State, error)

// at calls the solver, and makes an error say where.
func (s solver) at(kappa, gamma float64) (interp.State, error) {
	st, err := s(kappa, gamma)
	if err != nil {
		err = fmt.Errorf("at kappa %g, gamma %g: %w", kappa, gamma, err)
	}
	return st, err
}

// solve is Solve without the limits, which a grid may overstep to reach a node.
func solve(kappa, gamma float64) (interp.State, error) {
	v, err := minimise(kappa, gamma)
	if err != nil {
		return interp.State{}, err
	}
	g, h := v.laplace()
	st := interp.State{
		Kappa:     kappa,
		Gamma:     gamma,
		Eta:       v.eta,
		SEx:       v.entropy(),
		UTh:       gamma * v.thermalEnergy(kappa, g, h),
		UCorr:     gamma * v.energy(h),
		PCorr:     gamma * v.pressure(h),
		GammaMelt: bestMelting(kappa),
	}
	if v.t < smallT { // here G is mostly mean field, and infinite at κ = 0
		st.UEx = st.UCorr + meanField(kappa, gamma)
		st.PEx = st.PCorr + meanField(kappa, gamma)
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
	st.Derive()
	return st, nil
}

// Madelung returns the fluid Madelung energy per particle, in kT: the static
// part of u_ex, which u_th leaves out. Its limits are those of [Solve].
func Madelung(kappa, gamma float64) (float64, error) {
	if err := checkState(kappa, gamma); err != nil {
		return 0, err
	}
	whole, _ := madelung(kappa)
	return gamma * whole, nil
}
