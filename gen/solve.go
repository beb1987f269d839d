package gen

import (
	"cmp"
	"fmt"

	"github.com/yukawa-eos/yukawa/interp"
)

// Variational is the model's name, as [interp.Info] gives it.
const Variational = "variational"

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

// Solve returns every quantity at one state, straight from the model and good
// to about 12 digits. It takes about a microsecond, for κ from 0 to 20 and Γ
// from 10⁻⁶ to 10¹⁵; any other state is an error.
func Solve(kappa, gamma float64) (interp.State, error) {
	if err := checkState(kappa, gamma); err != nil {
		return interp.State{}, err
	}
	return model(solve).at(kappa, gamma)
}

// SolverOf returns the solver of a table's model, to check the table with. It covers the
// whole domain, which [Generate] may have widened a few nodes past the limits of [Solve].
// It is an error if this release could not have made the table.
func SolverOf(info interp.Info) (func(kappa, gamma float64) (interp.State, error), error) {
	const widened = 4 // six cells of the coarsest grid are less
	switch g := info.Grid; {
	case info.Model != Variational:
		return nil, fmt.Errorf("this release cannot solve the model %q", info.Model)
	case g.Kappa.Max > kappaLimits.Max || g.Gamma.Min < gammaLimits.Min/widened || g.Gamma.Max > gammaLimits.Max*widened:
		return nil, fmt.Errorf("kappa %g to %g and gamma %g to %g go outside the solver's range", g.Kappa.Min, g.Kappa.Max, g.Gamma.Min, g.Gamma.Max)
	}
	return func(kappa, gamma float64) (interp.State, error) {
		if !info.Grid.Kappa.Contains(kappa) || !info.Grid.Gamma.Contains(gamma) {
			return interp.State{}, fmt.Errorf("kappa %g, gamma %g is outside the table", kappa, gamma)
		}
		return model(solve).at(kappa, gamma)
	}, nil
}

// A model returns every quantity at a state.
type model func(kappa, gamma float64) (interp.State, error)

// at calls the model, and makes an error say where.
func (m model) at(kappa, gamma float64) (interp.State, error) {
	st, err := m(kappa, gamma)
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
