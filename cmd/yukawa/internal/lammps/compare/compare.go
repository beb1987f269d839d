// Package compare sets the energy and pressure of a LAMMPS run beside a model's, and judges whether they agree.
// docs/compare.md gives the method.
package compare

import (
	"fmt"
	"math"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/lammps/log"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/gen/cutoff"
	"github.com/yukawa-eos/yukawa/interp"
)

// A Comparer compares the runs of one log, in their order.
type Comparer struct {
	Model     gen.Model
	Phase     interp.Phase // the phase to compare with, or NoPhase for the one that fits
	Overrides Overrides

	meltedBox int // the latest box whose lattice has melted
	tails     cutoff.Cache
}

// A Result is the comparison of one run.
type Result struct {
	Run          int
	Kappa, Gamma float64
	Phase        interp.Phase // NoPhase if the model lacks the state, or may not apply to the run
	Rows         []Row
	Verdict      []string // a few sentences
}

// A Row is one quantity, in the log's units and normalisation.
type Row struct {
	Quantity                   string // pe or press
	Measured, Error, Predicted float64
}

// Compare returns the comparison of a run, or the reason that there can be none. It completes the run's settings and warnings.
func (c *Comparer) Compare(run *log.Run) (Result, error) {
	var m measurement
	err := c.Overrides.apply(run)
	if err == nil {
		m, err = measure(run, c.Overrides)
	}
	if grave := doubts(run, log.ChangesTheState, log.ChangesTheState); err != nil && grave != nil {
		return Result{}, fmt.Errorf("%s; and %w", grave, err)
	} else if err != nil {
		return Result{}, err
	}
	if run.Box == c.meltedBox {
		run.Lattice = ""
	}
	result := Result{Run: run.Number, Kappa: m.kappa, Gamma: m.gamma, Phase: interp.NoPhase}
	var candidates []candidate
	if result.Verdict = c.Overrides.withheldVerdict(run); result.Verdict != nil {
		result.Kappa, result.Gamma = math.NaN(), math.NaN() // they rest on the same doubts
	} else if candidates, err = c.rankPhases(m); err != nil {
		result.Verdict = append([]string{fmt.Sprintf("Run %d is outside the model: %v.", run.Number, err)},
			sentences("Note that ", doubts(run, log.Slight, log.ChangesTheState))...)
	}
	if candidates == nil {
		for _, q := range m.quantities {
			result.Rows = append(result.Rows, Row{q.name, q.mean, q.standardError(), math.NaN()})
		}
		return result, nil
	}
	best := candidates[0]
	if result.Phase = best.phase; hasMelted(m, candidates) {
		c.meltedBox = run.Box
	}
	for i, q := range m.quantities {
		d := best.differences[i]
		result.Rows = append(result.Rows, Row{q.name, q.mean, max(q.standardError(), d.standardError), d.predicted})
	}
	result.Verdict = c.verdict(m, candidates)
	return result, nil
}
