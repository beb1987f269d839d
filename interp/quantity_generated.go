// Code generated from the list in quantity.go by "make lists". DO NOT EDIT.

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
