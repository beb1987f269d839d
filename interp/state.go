package interp

import (
	"fmt"
	"math"
	"unsafe"
)

// State holds every quantity at one (κ, Γ). A quantity is NaN if the state is outside the table or the table
// lacks the quantity. At κ = 0, every quantity that contains the mean field 3Γ/2κ² is +Inf.
//
// Derivatives hold the screening length fixed, so κ ∝ n^−⅓ and Γ ∝ n^⅓/T.
type State struct {
	Kappa, Gamma float64

	Eta               float64 // packing fraction of the reference hard spheres
	UEx               float64 // excess energy per particle, in kT
	PEx               float64 // excess pressure, in n·kT
	UTh               float64 // UEx minus the Madelung energy of the phase
	SEx               float64 // excess entropy per particle, in k
	SExEmpirical      float64 // SEx + Eta: closer to simulation, but not the derivative of FEx
	FEx               float64 // excess free energy per particle, in kT
	MuEx              float64 // excess chemical potential, in kT
	FCorr             float64 // FEx minus the mean field
	UCorr             float64 // UEx minus the mean field
	PCorr             float64 // PEx minus the mean field
	CvEx              float64 // ∂(T·UEx)/∂T at fixed n
	DpdtEx            float64 // ∂(T·PEx)/∂T at fixed n
	DpdnEx            float64 // ∂(n·PEx)/∂n at fixed T
	ShearEx           float64 // excess instantaneous shear modulus, in n·kT
	BulkEx            float64 // excess instantaneous bulk modulus, in n·kT
	Z                 float64 // compressibility factor P/(n·kT)
	AdiabaticIndex    float64 // cp/cv
	SoundSpeed        float64 // in √(kT/m)
	EinsteinFrequency float64 // in units of the plasma frequency
	GammaMelt         float64 // Γ at melting for this κ

	Regime Regime
	Phase  Phase // the phase that the quantities describe
}

// Value returns the field that q names, or NaN if q is not a quantity.
func (s State) Value(q Quantity) float64 {
	if !q.valid() {
		return math.NaN()
	}
	return s.values()[q]
}

// RelativeError returns the error of q in got: |got − want|/|want|, or for FCorr, UCorr and PCorr,
// |got − want|/(|want| + |UTh|). Two equal infinities have an error of zero.
func RelativeError(q Quantity, got, want *State) float64 {
	g, w := got.Value(q), want.Value(q)
	if g == w {
		return 0
	}
	scale := math.Abs(w)
	if q == FCorr || q == UCorr || q == PCorr {
		scale += math.Abs(want.UTh)
	}
	return math.Abs(g-w) / scale
}

// values views the fields from Eta on as an array indexed by Quantity.
func (s *State) values() *[numQuantities]float64 {
	return (*[numQuantities]float64)(unsafe.Pointer(&s.Eta))
}

// Derive sets Regime, and each quantity that has a [Quantity.Formula], from the other fields. Models call it; a
// look-up already returns a complete state.
func (s *State) Derive() {
	s.SExEmpirical = s.SEx + s.Eta
	s.FEx = s.UEx - s.SEx
	s.MuEx = s.FEx + s.PEx
	s.FCorr = s.UCorr - s.SEx
	s.BulkEx = 5.0/3*s.ShearEx + 2*s.PEx
	s.Z = 1 + s.PEx
	s.AdiabaticIndex = 1 + (1+s.DpdtEx)*(1+s.DpdtEx)/((1.5+s.CvEx)*(1+s.DpdnEx))
	s.SoundSpeed = math.Sqrt(s.AdiabaticIndex * (1 + s.DpdnEx))
	s.EinsteinFrequency = einsteinFrequency(s.Kappa, s.Gamma, s.UEx)
	s.Regime = RegimeOf(s.Gamma, s.GammaMelt)
}

// einsteinFrequency returns √(2κ²u/9Γ).
func einsteinFrequency(kappa, gamma, u float64) float64 {
	if math.IsInf(u, 1) {
		return math.Sqrt(1.0 / 3) // the limit at κ = 0, where u is all mean field
	}
	return math.Sqrt(2 * kappa * (kappa * u) / (9 * gamma))
}

// nanState returns a state whose quantities are all NaN, as outside a table.
func nanState(kappa, gamma float64) State {
	s := State{Kappa: kappa, Gamma: gamma, Regime: Outside, Phase: NoPhase}
	for q := range s.values() {
		s.values()[q] = math.NaN()
	}
	return s
}

// Regime says where a state lies relative to melting, and so how far a model
// of the strongly coupled fluid can be trusted there.
type Regime int

// The regimes, in order of coupling after Outside.
const (
	Outside Regime = iota // not in the table's domain
	Weak                  // Γ < 0.05·GammaMelt: gas-like
	Strong                // the strongly coupled fluid, up to melting
	Frozen                // Γ > GammaMelt: a solid; values continue the fluid branch
)

// weakFraction is Γ/Γ_melt at the gas-to-liquid crossover, the Frenkel line.
const weakFraction = 0.05

// String returns "outside", "weak", "strong" or "frozen".
func (r Regime) String() string {
	if r < Outside || r > Frozen {
		return fmt.Sprintf("Regime(%d)", int(r))
	}
	return [...]string{"outside", "weak", "strong", "frozen"}[r]
}

// RegimeOf returns the regime of a state from its Γ and its GammaMelt, which a [Bundle] can
// look up. If either is NaN, the regime is Outside.
func RegimeOf(gamma, gammaMelt float64) Regime {
	// A sum rather than branches, which the processor would mispredict for random states.
	return oneIf(gamma <= gammaMelt) + 2*oneIf(gamma > gammaMelt) + oneIf(gamma >= weakFraction*gammaMelt)
}

func oneIf(condition bool) (n Regime) {
	if condition {
		n = 1
	}
	return n
}

// Phase is a phase of the Yukawa system. A model without phases describes only the fluid.
type Phase int

// The phases, in the order in which cooling meets them.
const (
	Fluid   Phase = iota
	BCC           // the body-centred cubic crystal
	FCC           // the face-centred cubic crystal
	NoPhase       // the phase of a state whose regime is Outside
)

var phaseNames = [...]string{"fluid", "bcc", "fcc", "outside"}

// String returns "fluid", "bcc", "fcc" or "outside".
func (p Phase) String() string {
	if p < Fluid || p > NoPhase {
		return fmt.Sprintf("Phase(%d)", int(p))
	}
	return phaseNames[p]
}
