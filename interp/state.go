package interp

import (
	"fmt"
	"math"
	"unsafe"
)

// Value returns the field that q names, or NaN if q is not a quantity.
func (s State) Value(q Quantity) float64 {
	if !q.valid() {
		return math.NaN()
	}
	return s.values()[q]
}

// Set sets the field that q names. Models call it. It does nothing if q is not a quantity.
func (s *State) Set(q Quantity, v float64) {
	if q.valid() {
		s.values()[q] = v
	}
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

// einsteinFrequency returns √(2κ²u/9Γ).
func einsteinFrequency(kappa, gamma, u float64) float64 {
	return einsteinRoot(einsteinFactor(kappa, gamma), kappa, u)
}

func einsteinFactor(kappa, gamma float64) float64 { return 2 * kappa / (9 * gamma) }

func einsteinRoot(factor, kappa, u float64) float64 {
	if u > math.MaxFloat64 {
		return math.Sqrt(1.0 / 3) // the limit at κ = 0, where u is all mean field
	}
	return math.Sqrt(factor * (kappa * u))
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
