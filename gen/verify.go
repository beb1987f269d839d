package gen

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/yukawa-eos/yukawa/gen/internal/errorstats"
	"github.com/yukawa-eos/yukawa/gen/internal/model"
	"github.com/yukawa-eos/yukawa/gen/internal/pool"
	"github.com/yukawa-eos/yukawa/interp"
)

// ErrorStats is the sizes of one relative error or residual over a table.
type ErrorStats struct {
	Largest, Median float64 // the median is of random states between the nodes, or 0 if there are none
	Kappa, Gamma    float64 // where the largest is
}

// Report is what [Verify] found. Its slices of statistics are indexed by [interp.Quantity].
type Report struct {
	Failures []string // each way in which the table is worse than it claims

	Solved                int          // how many states were compared with [Solvers.Dense]
	AtNodes, BetweenNodes []ErrorStats // the errors at those states
	Residuals             []ErrorStats // of [IdentitiesOf] the table, by the Quantity of each

	SolvedDirectly   int          // how many states of a slow model were solved without its surrogate
	Direct, HalfStep []ErrorStats // the errors against [Solvers.Direct] and [Solvers.HalfStep], or nil
}

const (
	directSolves = 96      // how many states of a slow model are solved without its surrogate
	maxSample    = 1 << 16 // about how many errors are kept for a median

	nodeRounding    = 1e-10 // the most that rounding a node to 36 bits explains
	splineRounding  = 2e-11 // the same between the nodes; it is noise, so Generate's search for maxima misses it
	maxHalfStepLoss = 1e-4  // the most that halving the radial step may add to a claim
)

// Verify checks a table against fresh solves of its model: at every node, at the middle of every
// cell and of its sides, and at a random state in the cell. The result does not depend on timing.
// Progress, if not nil, is called as in [Options].
//
// The error is nil only if the table is as good as it claims. If it is worse, the report is
// complete, and has Failures. After any other error the report is empty.
func Verify(ctx context.Context, tab *interp.Table, progress func(grid interp.Grid, done, total int)) (r Report, err error) {
	solvers, err := SolversOf(ctx, tab, progress)
	if err != nil {
		return r, err
	}
	var directStates []interp.State
	if solvers.Direct != nil {
		directStates = randomStates(tab, directSolves)
	}
	info, workers := tab.Info(), pool.New(ctx, 0, progress)
	kappas, gammas := info.Grid.Nodes()
	workers.BeginStage(info.Grid, len(kappas)+len(directStates))
	var mu sync.Mutex
	all := newRowErrors()
	err = workers.Run(len(kappas), 1, func(i int) error {
		row, err := verifyRow(tab, solvers.Dense, kappas, gammas, i)
		mu.Lock()
		defer mu.Unlock()
		all.solved += row.solved
		all.atNodes.Merge(row.atNodes)
		all.between.Merge(row.between)
		all.residuals.Merge(row.residuals)
		return err
	})
	r = Report{Solved: all.solved, AtNodes: summarise(all.atNodes), BetweenNodes: summarise(all.between), Residuals: summarise(all.residuals)}
	if err == nil && directStates != nil {
		var direct, halfStep errorstats.Stats
		direct, halfStep, err = errorstats.AgainstDirectSolves(workers, tab.Quantities(), directStates, solvers.Direct, solvers.HalfStep)
		r.SolvedDirectly, r.Direct, r.HalfStep = len(directStates), summarise(direct), summarise(halfStep)
	}
	if err != nil {
		return Report{}, err
	}
	for _, q := range tab.Quantities() {
		if failure := r.failure(q, info, solvers.Noise); failure != "" {
			r.Failures = append(r.Failures, failure)
			err = fmt.Errorf("the table is worse than it claims: %s", strings.Join(r.Failures, "; "))
		}
	}
	return r, err
}

func summarise(stats errorstats.Stats) []ErrorStats {
	summary := make([]ErrorStats, len(stats))
	for q, s := range stats {
		summary[q] = ErrorStats{Largest: s.Largest, Kappa: s.Kappa, Gamma: s.Gamma}
		if slices.Sort(s.Sample); s.Sample != nil {
			summary[q].Median = s.Sample[len(s.Sample)/2]
		}
	}
	return summary
}

// randomStates looks up n seeded states. Some are drawn outside the domain and clamped, since
// errors are largest on its edges.
func randomStates(tab *interp.Table, n int) (states []interp.State) {
	g, random := tab.Info().Grid, rand.New(rand.NewPCG(2, 3))
	for range n {
		kappa, top := tab.Clamp(g.Kappa.Min+(1.2*random.Float64()-0.1)*(g.Kappa.Max-g.Kappa.Min), math.Inf(1))
		states = append(states, tab.At(tab.Clamp(kappa, g.Gamma.Min*math.Pow(top/g.Gamma.Min, 1.3*random.Float64()-0.1))))
	}
	return states
}

// rowErrors is the errors in some rows of a table.
type rowErrors struct {
	solved                      int
	atNodes, between, residuals errorstats.Stats
}

func newRowErrors() rowErrors {
	return rowErrors{0, errorstats.New(), errorstats.New(), errorstats.New()}
}

// verifyRow measures the errors at the nodes of kappas[i], and in the cells between it and the next κ.
func verifyRow(tab *interp.Table, solve model.Solver, kappas, gammas []float64, i int) (_ rowErrors, err error) {
	found, quantities, identities := newRowErrors(), tab.Quantities(), IdentitiesOf(tab)
	random, sampledFraction := rand.New(rand.NewPCG(uint64(i), 1)), float64(maxSample)/float64(len(kappas)*len(gammas))
	_, top := tab.Clamp(kappas[i], math.Inf(1))
	last, _ := slices.BinarySearch(gammas, top)
	for j := 0; j <= last && err == nil; j++ {
		// compare measures the state at the given fractions of this cell. The domain ends one float64 below a ceiling's node.
		compare := func(stats errorstats.Stats, di, dj float64, isSampled bool) errorstats.Probe {
			at := errorstats.Probe{Kappa: errorstats.Between(kappas, i, di), Gamma: min(top, errorstats.Between(gammas, j, dj)), IsSampled: isSampled}
			want, solveErr := solve(at.Kappa, at.Gamma)
			got := tab.At(at.Kappa, at.Gamma)
			stats.Compare(quantities, &got, &want, at)
			found.solved, err = found.solved+1, cmp.Or(err, solveErr)
			return at
		}
		compare(found.atNodes, 0, 0, false)
		for _, middle := range [...][2]float64{{0.5, 0}, {0, 0.5}, {0.5, 0.5}} {
			compare(found.between, middle[0], middle[1], false)
		}
		if i < len(kappas)-1 && j < last {
			at := compare(found.between, random.Float64(), random.Float64(), random.Float64() < sampledFraction)
			for k, residual := range Residuals(tab, identities, at.Kappa, at.Gamma) {
				found.residuals[identities[k].Quantity].Add(residual, &at)
			}
		}
	}
	return found, err
}

// failure says how a quantity is worse than the table claims, or returns "" if it is not.
func (r Report) failure(q interp.Quantity, info interp.Info, noise float64) string {
	where := func(stats []ErrorStats) string {
		return fmt.Sprintf("%v is off by %.2e at kappa %.6g, gamma %.6g", q, stats[q].Largest, stats[q].Kappa, stats[q].Gamma)
	}
	switch claim, halfStepClaim := info.Errors[q], info.HalfStepErrors[q]; {
	case !(claim <= info.Tolerance):
		return fmt.Sprintf("%v claims an error of %.2e, which is over the table's tolerance of %g", q, claim, info.Tolerance)
	case r.AtNodes[q].Largest > nodeRounding+noise:
		return where(r.AtNodes) + ", which is a node and should be exact"
	case r.BetweenNodes[q].Largest > claim+splineRounding:
		return fmt.Sprintf("%s, but the table claims %.2e", where(r.BetweenNodes), claim)
	case r.Direct != nil && r.Direct[q].Largest > claim:
		return fmt.Sprintf("%s against a direct solve, but the table claims %.2e", where(r.Direct), claim)
	case r.HalfStep != nil && !(halfStepClaim <= claim+maxHalfStepLoss):
		return fmt.Sprintf("%v claims an error of %.2e against half the radial step, which is more than that step explains", q, halfStepClaim)
	case r.HalfStep != nil && r.HalfStep[q].Largest > halfStepClaim:
		return fmt.Sprintf("%s against half the radial step, but the table claims %.2e", where(r.HalfStep), halfStepClaim)
	}
	return ""
}
