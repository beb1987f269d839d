package gen

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/interp"
)

// mhncReach returns the Γ that a table of the modified hypernetted chain covers at least.
func mhncReach(kappa float64) float64 { return 1.05 * bestMelting(kappa) }

func generateMHNC(ctx context.Context, opts Options, w *work) (*interp.Table, error) {
	var solved patches
	r := recipe{
		model: MHNC, tolerance: opts.Tolerance, reserve: 2 * patchError,
		quantities: slices.DeleteFunc(interp.Quantities(), func(q interp.Quantity) bool { return q == interp.SExEmpirical }),
		// On a coarser grid, the nodes above the reach would be above the solver's range too.
		perKappa: 3 * kappaStep, perOctave: 8,
		newGrid: func(perKappa, perOctave int) (interp.Grid, error) { return mhncGrid(opts, perKappa, perOctave) },
		reach:   mhncReach,
		prepare: func(g interp.Grid) error { return solved.cover(ctx, g, w) },
		solve:   solved.solve,
	}
	tab, err := r.generate(ctx, w)
	if err != nil {
		return nil, err
	}
	return spotCheck(ctx, tab, solved.solve, w)
}

// mhncGrid is interp.NewGrid for the part of the ranges under the reach. The first κ gets an
// octave of nodes at least, so that widening never goes below the solver's range.
func mhncGrid(opts Options, perKappa, perOctave int) (interp.Grid, error) {
	g, err := interp.NewGrid(opts.Kappa, interp.Range{Min: 1, Max: 2}, perKappa, 1)
	if err != nil {
		return g, err
	}
	gamma := interp.Range{
		Min: min(opts.Gamma.Min, bestMelting(g.Kappa.Min)/2),
		Max: min(max(opts.Gamma.Max, 2*mhncLeastGamma), mhncReach(g.Kappa.Max)),
	}
	return interp.NewGrid(opts.Kappa, gamma, perKappa, perOctave)
}

// beyondGrid returns what a table claims for the largest error at its spots: twice that, since they are
// few, and no less than another machine might find.
func beyondGrid(largest float64) float64 { return max(2*largest, patchError) }

// spotCheck returns a table with its claims against direct solves. Those that it comes with are against
// the patches; it adds how far those are from solves at both radial steps, on a lattice over the domain.
func spotCheck(ctx context.Context, tab *interp.Table, patched solver, w *work) (*interp.Table, error) {
	info, spots := tab.Info(), spotsOf(tab)
	found := make([][3]interp.State, len(spots))
	w.begin(info.Grid, len(spots))
	err := w.each(ctx, len(spots), 1, func(i int) (err error) {
		for k, solve := range []solver{patched, mhncSolver(radialSteps), mhncSolver(2 * radialSteps)} {
			if found[i][k], err = solve.at(spots[i][0], spots[i][1]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	info.HalfStepErrors = map[interp.Quantity]float64{}
	for _, q := range tab.Quantities() {
		var direct, halfStep float64
		for _, f := range found {
			direct, halfStep = max(direct, interp.RelativeError(q, &f[0], &f[1])), max(halfStep, interp.RelativeError(q, &f[0], &f[2]))
		}
		info.HalfStepErrors[q] = roundUp(info.Errors[q] + beyondGrid(halfStep))
		if info.Errors[q] = roundUp(info.Errors[q] + beyondGrid(direct)); !(info.Errors[q] <= info.Tolerance) {
			return nil, fmt.Errorf("tolerance %g is out of reach: %v is off by %.2g against direct solves; loosen it", info.Tolerance, q, info.Errors[q])
		}
	}
	return interp.NewTable(info, tab.Columns())
}

// spotsOf returns states from edge to edge of a table's domain, about 0.7 apart in κ and two octaves in Γ.
func spotsOf(tab *interp.Table) (spots [][2]float64) {
	g := tab.Info().Grid
	across := 2 + math.Ceil((g.Kappa.Max-g.Kappa.Min)/0.8)
	for i := range int(across) + 1 {
		// They crowd toward the least κ, where the solves are noisiest.
		kappa, top := tab.Clamp(g.Kappa.Min+(g.Kappa.Max-g.Kappa.Min)*math.Pow(float64(i)/across, 1.5), math.Inf(1))
		up := 2 + math.Ceil(math.Log2(top/g.Gamma.Min)/2.5)
		for j := range int(up) + 1 {
			spots = append(spots, [2]float64{kappa, min(top, g.Gamma.Min*math.Pow(top/g.Gamma.Min, float64(j)/up))})
		}
	}
	return spots
}
