package interp

import "fmt"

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
