package model

import (
	"fmt"

	"github.com/yukawa-eos/yukawa/interp"
)

// Phase is one smooth branch of a model's free energy.
type Phase struct {
	Phase interp.Phase

	// The range in which the phase is stable or metastable.
	Kappa interp.Range
	Gamma func(kappa float64) interp.Range

	// Boundary returns the Γ above which a later phase is stable instead. It is for every κ of the
	// model, and is +Inf where no phase follows. The phase is stable nowhere at a κ where its
	// boundary is no higher than an earlier phase's.
	Boundary func(kappa float64) float64

	// Solve does not check the range, and stays smooth for a grid's few nodes past Gamma.
	Solve Solver
}

// CheckState returns an error unless a state is in the phase's range.
func (p *Phase) CheckState(kappa, gamma float64) error {
	if !p.Kappa.Contains(kappa) {
		return fmt.Errorf("kappa %g is outside the range of the %v phase (%g to %g)", kappa, p.Phase, p.Kappa.Min, p.Kappa.Max)
	}
	if limits := p.Gamma(kappa); !limits.Contains(gamma) {
		return fmt.Errorf("gamma %g is outside the range of the %v phase at kappa %g (%.7g to %.7g)", gamma, p.Phase, kappa, limits.Min, limits.Max)
	}
	return nil
}

// Phases is the phases of a model, in order of rising Γ.
type Phases []Phase

// Stable returns the phase that is stable at a state. A boundary belongs to the phase below it.
func (ps Phases) Stable(kappa, gamma float64) *Phase {
	i := 0
	for i < len(ps)-1 && gamma > ps[i].Boundary(kappa) {
		i++
	}
	return &ps[i]
}

// Solve is the Solver of the stable phase.
func (ps Phases) Solve(kappa, gamma float64) (interp.State, error) {
	return ps.Stable(kappa, gamma).Solve(kappa, gamma)
}

// HasTables reports whether the model can be tabulated. A table is one smooth surface, so it
// cannot hold the jumps between phases.
func (m *Model) HasTables() bool { return m.Phases == nil }
