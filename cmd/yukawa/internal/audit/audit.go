// Package audit measures a table against fresh solves of its model, and against itself.
// It shares no probing with the generator, whose claims it checks.
package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// Finding is the sizes of one error or residual.
type Finding struct {
	Largest, Median float64
	Kappa, Gamma    float64 // where the largest is

	sample []float64
}

// note takes NaN as infinitely wrong.
func (f *Finding) note(size, kappa, gamma float64) {
	if math.IsNaN(size) {
		size = math.Inf(1)
	}
	if size > f.Largest {
		f.Largest, f.Kappa, f.Gamma = size, kappa, gamma
	}
}

// Report is what an audit found.
type Report struct {
	Quantities []interp.Quantity
	Between    []Finding // of each quantity, between the nodes
	AtNodes    []Finding // and on them, with no median

	// For a slow model those are against gen.Solvers.Dense, and these against the other two.
	Spots            int
	Direct, HalfStep []Finding

	Identities []Identity
	Residuals  []Finding // of each of those

	Solved int     // states
	noise  float64 // of the solver
	err    error   // of the first that could not be
}

// maxSample bounds how many errors are kept for a median.
const maxSample = 1 << 16

// Run audits every node, the middle of every cell and of its sides, and a random state in
// it. Medians are of the random states. The result does not depend on timing.
func Run(ctx context.Context, tab *interp.Table, progress func(grid interp.Grid, done, total int)) (Report, error) {
	solvers, err := gen.SolversOf(ctx, tab, progress)
	if err != nil {
		return Report{}, fmt.Errorf("its checksum holds, but its values cannot be checked: %w", err)
	}
	a, grid := auditor{tab: tab, solve: solvers.Dense}, tab.Info().Grid
	a.kappas, a.gammas = grid.Nodes()
	var mu sync.Mutex
	done, total := 0, len(a.kappas)
	if solvers.Direct != nil {
		total += spots
	}
	advance := func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		progress(grid, done, total)
	}

	// Rows are dealt to a fixed number of parts, so that memory does not grow with the table.
	parts := make([]Report, min(len(a.kappas), 64))
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for k := range parts {
		group.Go(func() error {
			parts[k] = newReport(tab)
			for i := k; i < len(a.kappas) && running.Err() == nil; i += len(parts) {
				a.row(&parts[k], i)
				advance()
			}
			return cmp.Or(running.Err(), parts[k].err)
		})
	}
	if err := group.Wait(); err != nil {
		return Report{}, err
	}
	r := merge(newReport(tab), parts)
	if r.noise = solvers.Noise; solvers.Direct != nil {
		err = r.spotCheck(ctx, tab, solvers, advance)
	}
	return r, err
}

func newReport(tab *interp.Table) Report {
	r := Report{Quantities: tab.Quantities(), Identities: IdentitiesOf(tab)}
	r.Between, r.AtNodes, r.Residuals = make([]Finding, len(r.Quantities)), make([]Finding, len(r.Quantities)), make([]Finding, len(r.Identities))
	return r
}

func merge(whole Report, parts []Report) Report {
	for kind, findings := range [][]Finding{whole.Between, whole.AtNodes, whole.Residuals} {
		for k := range findings {
			var sample []float64
			for _, part := range parts {
				f := [][]Finding{part.Between, part.AtNodes, part.Residuals}[kind][k]
				findings[k].note(f.Largest, f.Kappa, f.Gamma)
				sample = append(sample, f.sample...)
			}
			if slices.Sort(sample); sample != nil {
				findings[k].Median = sample[len(sample)/2]
			}
		}
	}
	for _, part := range parts {
		whole.Solved += part.Solved
	}
	return whole
}

type auditor struct {
	tab            *interp.Table
	solve          func(kappa, gamma float64) (interp.State, error)
	kappas, gammas []float64
}

// row audits the nodes at one κ, and the cells above them.
func (a *auditor) row(r *Report, i int) {
	random := rand.New(rand.NewPCG(uint64(i), 1))
	kept := float64(maxSample) / float64(len(a.kappas)*len(a.gammas))
	_, top := a.tab.Clamp(a.kappas[i], math.Inf(1))
	last, _ := slices.BinarySearch(a.gammas, top)
	for j := range last + 1 {
		// Past the last node, a fraction of a cell is nothing. A ceiling is the float below its node.
		at := func(x, y float64) (kappa, gamma float64) {
			return a.kappas[i] + x*(a.kappas[min(i+1, len(a.kappas)-1)]-a.kappas[i]), min(top, a.gammas[j]+y*(a.gammas[min(j+1, last)]-a.gammas[j]))
		}
		a.compare(r, r.AtNodes, a.kappas[i], min(top, a.gammas[j]), false)
		for _, middle := range [...][2]float64{{0.5, 0}, {0, 0.5}, {0.5, 0.5}} {
			kappa, gamma := at(middle[0], middle[1])
			a.compare(r, r.Between, kappa, gamma, false)
		}
		if i == len(a.kappas)-1 || j == last {
			continue
		}
		kappa, gamma := at(random.Float64(), random.Float64())
		isKept := random.Float64() < kept
		a.compare(r, r.Between, kappa, gamma, isKept)
		slopes := SlopesAt(a.tab, kappa, gamma)
		for k, identity := range r.Identities {
			size := identity.Residual(&slopes)
			if r.Residuals[k].note(size, kappa, gamma); isKept {
				r.Residuals[k].sample = append(r.Residuals[k].sample, size)
			}
		}
	}
}

func (a *auditor) compare(r *Report, findings []Finding, kappa, gamma float64, isKept bool) {
	want, err := a.solve(kappa, gamma)
	if r.Solved++; err != nil {
		r.err = cmp.Or(r.err, err)
		return
	}
	got := a.tab.At(kappa, gamma)
	for k, q := range r.Quantities {
		size := interp.RelativeError(q, &got, &want)
		if findings[k].note(size, kappa, gamma); isKept {
			findings[k].sample = append(findings[k].sample, size)
		}
	}
}

const (
	// nodeError is all that rounding a node to 36 bits explains.
	nodeError = 1e-10
	// rounding is the same between the nodes, where it has no peak for a generator to find.
	rounding = 2e-11
	// stepError is the most that halving a radial step may add to a claim.
	stepError = 1e-4
)

// Misses returns each way in which a table is worse than it claims.
func (r Report) Misses(info interp.Info) (misses []string) {
	for k, q := range r.Quantities {
		where := func(f Finding) string {
			return fmt.Sprintf("%v is off by %.2e at kappa %.6g, gamma %.6g", q, f.Largest, f.Kappa, f.Gamma)
		}
		switch claim := info.Errors[q]; {
		case !(claim <= info.Tolerance):
			misses = append(misses, fmt.Sprintf("%v claims an error of %.2e, which is over the table's tolerance of %g", q, claim, info.Tolerance))
		case r.AtNodes[k].Largest > nodeError+r.noise:
			misses = append(misses, where(r.AtNodes[k])+", which is a node and should be exact")
		case r.Between[k].Largest > claim+rounding:
			misses = append(misses, fmt.Sprintf("%s, but the table claims %.2e", where(r.Between[k]), claim))
		case r.Spots > 0 && r.Direct[k].Largest > claim:
			misses = append(misses, fmt.Sprintf("%s against a direct solve, but the table claims %.2e", where(r.Direct[k]), claim))
		case r.Spots > 0 && !(info.HalfStepErrors[q] <= claim+stepError):
			misses = append(misses, fmt.Sprintf("%v claims an error of %.2e against half the radial step, which is more than that step explains", q, info.HalfStepErrors[q]))
		case r.Spots > 0 && r.HalfStep[k].Largest > info.HalfStepErrors[q]:
			misses = append(misses, fmt.Sprintf("%s against half the radial step, but the table claims %.2e", where(r.HalfStep[k]), info.HalfStepErrors[q]))
		}
	}
	return misses
}
