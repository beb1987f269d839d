package gen

import (
	"fmt"
	"math"

	"github.com/yukawa-eos/yukawa/gen/internal/models/mhnc"
	"github.com/yukawa-eos/yukawa/interp"
)

// Structure is the pair structure of the fluid at one state. [SolveStructure] makes one, and it
// is safe for concurrent use.
type Structure struct{ solution mhnc.Solution }

// SolveStructure returns g(r) and S(k) of the fluid, from the model [MHNC]. It takes as long as
// [SolveMHNC] and has the same domain; any other state is an error.
//
// Past melting, where the Regime of [Structure.State] is Frozen, the real system is a crystal,
// and the structure is that of the supercooled fluid.
func SolveStructure(kappa, gamma float64) (*Structure, error) {
	if err := mhnc.Model.CheckState(kappa, gamma); err != nil {
		return nil, err
	}
	solution, err := mhnc.Solve(kappa, gamma, mhnc.RadialSteps)
	if err != nil {
		return nil, fmt.Errorf("at kappa %g, gamma %g: %w", kappa, gamma, err)
	}
	mhnc.Model.Complete(&solution.State)
	return &Structure{solution}, nil
}

// State returns the thermodynamics of the same solution, as [SolveMHNC] gives it.
func (s *Structure) State() interp.State { return s.solution.State }

// PairDistribution returns g(r), with r in units of a. It is 0 at r = 0 and 1 far away, and NaN
// for a negative r. Against simulation it is within 0.04 up to a third of the melting Γ, and
// within 0.11 up to melting.
func (s *Structure) PairDistribution(r float64) float64 {
	if !(r >= 0) {
		return math.NaN()
	}
	return s.solution.PairDistribution(r)
}

// StructureFactor returns S(k), with k in units of 1/a. It tends to 1 at large k, and is NaN for
// a negative k. At κ = 0 it vanishes as k²/3Γ.
func (s *Structure) StructureFactor(k float64) float64 {
	if !(k >= 0) {
		return math.NaN()
	}
	return s.solution.StructureFactor(k)
}
