// Code generated from interp/internal/quantities by "make lists". DO NOT EDIT.

package interp

import "math"

// The quantities. [Quantity.Meaning] and [Quantity.Unit] describe each.
const (
	Eta Quantity = iota
	UEx
	PEx
	UTh
	SEx
	SExEmpirical
	FEx
	MuEx
	FCorr
	UCorr
	PCorr
	CvEx
	DpdtEx
	DpdnEx
	ShearEx
	BulkEx
	Z
	AdiabaticIndex
	SoundSpeed
	EinsteinFrequency
	GammaMelt

	numQuantities = iota
)

var quantities = [numQuantities]definition{
	Eta:               {"eta", "1", "packing fraction of the reference hard spheres", "", weighting{0, 0, 1, false, 0}, monotonic},
	UEx:               {"u_ex", "kT", "excess energy per particle", "", weighting{1, 0, 0, false, 1.5}, monotonic},
	PEx:               {"p_ex", "n·kT", "excess pressure", "", weighting{1, 0, 0, false, 1.5}, monotonic},
	UTh:               {"u_th", "kT", "thermal energy: u_ex minus the fluid Madelung energy", "", weighting{0, 0, 1, false, 0}, monotonicInFluid},
	SEx:               {"s_ex", "k", "excess entropy per particle", "", weighting{0, 0, 1, false, 0}, monotonic},
	SExEmpirical:      {"s_ex_empirical", "k", "excess entropy with the empirical correction", "s_ex + eta", weighting{0, 0, 1, false, 0}, monotonic},
	FEx:               {"f_ex", "kT", "excess free energy per particle", "u_ex - s_ex", weighting{1, 0, 0, false, 1.5}, monotonic},
	MuEx:              {"mu_ex", "kT", "excess chemical potential", "f_ex + p_ex", weighting{1, 0, 0, false, 3}, monotonic},
	FCorr:             {"f_corr", "kT", "f_ex minus the mean field 3Γ/2κ²", "u_corr - s_ex", weighting{0, 0, 1, false, 0}, monotonic},
	UCorr:             {"u_corr", "kT", "u_ex minus the mean field 3Γ/2κ²", "", weighting{0, 0, 1, false, 0}, monotonic},
	PCorr:             {"p_corr", "n·kT", "p_ex minus the mean field 3Γ/2κ²", "", weighting{0, 0, 1, false, 0}, monotonic},
	CvEx:              {"cv_ex", "k", "excess heat capacity per particle at fixed volume", "", weighting{0, 0, 1, false, 0}, monotonicInFluid},
	DpdtEx:            {"dpdt_ex", "n·k", "excess ∂P/∂T at fixed density", "", weighting{0, 0, 1, false, 0}, monotonicInFluid},
	DpdnEx:            {"dpdn_ex", "kT", "excess ∂P/∂n at fixed temperature", "", weighting{1, 0, 0, false, 3}, monotonic},
	ShearEx:           {"shear_ex", "n·kT", "excess instantaneous shear modulus", "", weighting{0, 0, 1, false, 0}, monotonic},
	BulkEx:            {"bulk_ex", "n·kT", "excess instantaneous bulk modulus", "5/3*shear_ex + 2*p_ex", weighting{1, 0, 0, false, 3}, monotonic},
	Z:                 {"z", "1", "compressibility factor P/(n·kT)", "1 + p_ex", weighting{1, 0, 0, false, 1.5}, monotonic},
	AdiabaticIndex:    {"adiabatic_index", "1", "ratio of heat capacities cp/cv", "1 + (1 + dpdt_ex)**2/((3/2 + cv_ex)*(1 + dpdn_ex))", weighting{1, 3, 0, false, 0}, notMonotonic},
	SoundSpeed:        {"sound_speed", "√(kT/m)", "adiabatic sound speed", "sqrt(adiabatic_index*(1 + dpdn_ex))", weighting{1, 0, 0, true, 3}, monotonic},
	EinsteinFrequency: {"einstein_frequency", "ω_p", "Einstein frequency, in the plasma frequency", "sqrt(2*kappa**2*u_ex/(9*gamma))", weighting{0, 4.5, 0, true, 0}, monotonic},
	GammaMelt:         {"gamma_melt", "1", "Γ at melting for this κ", "", weighting{0, 0, 1, false, 0}, notMonotonic},
}

// State holds every quantity at one (κ, Γ). A quantity is NaN if the state is outside the table, or if the table or
// the model lacks the quantity. At κ = 0, every quantity that contains the mean field 3Γ/2κ² is +Inf.
//
// Derivatives hold the screening length fixed, so κ ∝ n^−⅓ and Γ ∝ n^⅓/T. In a crystal, UTh is measured from the
// Madelung energy of its lattice. docs/physics.md has the definitions.
type State struct {
	Kappa, Gamma float64

	Eta               float64 // packing fraction of the reference hard spheres
	UEx               float64 // excess energy per particle [kT]
	PEx               float64 // excess pressure [n·kT]
	UTh               float64 // thermal energy: u_ex minus the fluid Madelung energy [kT]
	SEx               float64 // excess entropy per particle [k]
	SExEmpirical      float64 // excess entropy with the empirical correction [k]
	FEx               float64 // excess free energy per particle [kT]
	MuEx              float64 // excess chemical potential [kT]
	FCorr             float64 // f_ex minus the mean field 3Γ/2κ² [kT]
	UCorr             float64 // u_ex minus the mean field 3Γ/2κ² [kT]
	PCorr             float64 // p_ex minus the mean field 3Γ/2κ² [n·kT]
	CvEx              float64 // excess heat capacity per particle at fixed volume [k]
	DpdtEx            float64 // excess ∂P/∂T at fixed density [n·k]
	DpdnEx            float64 // excess ∂P/∂n at fixed temperature [kT]
	ShearEx           float64 // excess instantaneous shear modulus [n·kT]
	BulkEx            float64 // excess instantaneous bulk modulus [n·kT]
	Z                 float64 // compressibility factor P/(n·kT)
	AdiabaticIndex    float64 // ratio of heat capacities cp/cv
	SoundSpeed        float64 // adiabatic sound speed [√(kT/m)]
	EinsteinFrequency float64 // Einstein frequency, in the plasma frequency [ω_p]
	GammaMelt         float64 // Γ at melting for this κ

	Regime Regime
	Phase  Phase // the phase that the quantities describe
}

// Derive sets Regime, and each quantity that has a [Quantity.Formula], from the other fields. A look-up or a solve
// already returns a complete state.
func (s *State) Derive() {
	s.SExEmpirical = s.SEx + s.Eta
	s.FEx = s.UEx - s.SEx
	s.MuEx = s.FEx + s.PEx
	s.FCorr = s.UCorr - s.SEx
	s.BulkEx = 5.0/3.0*s.ShearEx + 2.0*s.PEx
	s.Z = 1.0 + s.PEx
	s.AdiabaticIndex = 1.0 + ((1.0+s.DpdtEx)*(1.0+s.DpdtEx))/((3.0/2.0+s.CvEx)*(1.0+s.DpdnEx))
	s.SoundSpeed = math.Sqrt(s.AdiabaticIndex * (1.0 + s.DpdnEx))
	s.EinsteinFrequency = einsteinFrequency(s.Kappa, s.Gamma, s.UEx)
	s.Regime = RegimeOf(s.Gamma, s.GammaMelt)
}

// takeRoots completes each quantity whose lane of a spline holds its square.
func (s *State) takeRoots() {
	s.SoundSpeed = math.Sqrt(s.SoundSpeed)
}
