package tabulate

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/yukawa-eos/yukawa/gen/internal/errorstats"
	"github.com/yukawa-eos/yukawa/interp"
)

// An attempt solves the model on one grid, and measures the errors of the table through those
// nodes. Its unit of work is a row: one κ node, and the cells between it and the next.
type attempt struct {
	job
	grid           interp.Grid
	kappas, gammas []float64
	starts, ends   []int // row i has values at the nodes j with starts[i] ≤ j < ends[i]; the rest are NaN
	columns        map[interp.Quantity][]float64
	draft          *interp.Table // the table through the columns, with no errors claimed yet
}

// gridErrors is the interpolation errors in some rows of a grid.
type gridErrors struct {
	errorstats.Stats
	// The largest error of any quantity, times its strictness, on the lines through the nodes, where only one axis contributes.
	alongKappa, alongGamma float64
	thermal                errorstats.Stat // the model's ThermalError
}

const (
	// Measuring a row takes about this many times as long as solving its nodes.
	measureCost = 3
	// fullRows is how many rows a spline needs whole: the last under a ceiling, or the first over a floor.
	fullRows = 7
	// A phase's limit cuts across the cells, so an error can peak anywhere along it. Each row has this many probes there.
	limitProbes = 32
)

func newAttempt(j job, grid interp.Grid) *attempt {
	a := &attempt{job: j, grid: grid, columns: map[interp.Quantity][]float64{}}
	a.kappas, a.gammas = grid.Nodes()
	a.findGammaLimits()
	for _, q := range j.model.Quantities {
		if q.Formula() == "" {
			a.columns[q] = slices.Repeat([]float64{math.NaN()}, len(a.kappas)*len(a.gammas))
		}
	}
	return a
}

// findGammaLimits gives each row the fewest nodes that hold the layout's needed Γ. Neither end may fall as κ rises.
func (a *attempt) findGammaLimits() {
	rows, nodes := len(a.kappas), len(a.gammas)
	a.starts, a.ends = make([]int, rows), slices.Repeat([]int{nodes}, rows)
	needed := func(row int) interp.Range {
		return a.neededGamma(interp.Range{Min: a.kappas[row], Max: a.kappas[row+1]})
	}
	// A row's cells extend to the next κ. They end just short of the row's last node, and begin at the next row's first.
	for i, top := 0, 0.0; i < rows-fullRows; i++ {
		top = max(top, needed(i).Max)
		a.ends[i] = 1 + sort.Search(nodes-1, func(j int) bool { return a.gammas[j] > top })
	}
	for i, bottom := rows-1, math.Inf(1); i >= fullRows; i-- {
		bottom = min(bottom, needed(i-1).Min)
		a.starts[i] = sort.Search(nodes-1, func(j int) bool { return a.gammas[j+1] > bottom })
	}
}

// run fills the columns, and returns the errors of the table through them.
func (a *attempt) run() (found gridErrors, err error) {
	a.workers.BeginStage(a.grid, (1+measureCost)*len(a.kappas))
	if err := a.workers.Run(len(a.kappas), 1, a.solveRow); err != nil {
		return found, err
	}
	found.Stats = errorstats.New()
	if a.draft, err = a.newTable(a.info(found.Stats), a.columns); err != nil {
		return found, err
	}
	rows := make([]gridErrors, len(a.kappas))
	err = a.workers.Run(len(rows), measureCost, func(i int) error { return a.measureRow(&rows[i], i) })
	for _, row := range rows {
		found.Merge(row.Stats)
		found.thermal.Add(row.thermal.Largest, &row.thermal.Probe)
		found.alongKappa, found.alongGamma = max(found.alongKappa, row.alongKappa), max(found.alongGamma, row.alongGamma)
	}
	return found, err
}

func (a *attempt) solveRow(i int) (err error) {
	states := make([]interp.State, a.ends[i]-a.starts[i])
	for j := range states {
		if states[j], err = a.solve.At(a.kappas[i], a.gammas[a.starts[i]+j]); err != nil {
			return err
		}
	}
	for q, column := range a.columns {
		for j := range states {
			column[i*len(a.gammas)+a.starts[i]+j] = states[j].Value(q)
		}
	}
	return nil
}

// probeFractions returns where to probe along an axis, in the cell that begins at node, on a
// line of nodes from first to last. A spline's error peaks near the middle of a cell, except
// by the edges, where the error of the end slope skews it.
func probeFractions(node, first, last int) []float64 {
	if node < first+2 || node >= last-2 {
		return []float64{0, 0.25, 0.375, 0.5, 0.625, 0.75}
	}
	return []float64{0, 0.5}
}

// measureRow probes each cell of row i, its sides, and any limit of a phase. From the largest error of each
// quantity, it then searches uphill for the peak, in ever smaller steps.
func (a *attempt) measureRow(found *gridErrors, i int) error {
	found.Stats = errorstats.New()
	for j := a.starts[i]; j < a.ends[i]; j++ {
		firstRow, lastRow := sort.SearchInts(a.ends, min(j+2, len(a.gammas))), sort.SearchInts(a.starts, j+1)-1
		for _, di := range probeFractions(i, firstRow, lastRow) {
			for _, dj := range probeFractions(j, a.starts[i], a.ends[i]-1) {
				if di == 0 && dj == 0 {
					continue // a node
				}
				if err := a.probe(found, float64(i)+di, float64(j)+dj); err != nil {
					return err
				}
			}
		}
	}
	for k := 0; a.model.Phases != nil && k < limitProbes; k++ {
		for _, j := range [...]int{a.starts[i], a.ends[i] - 1} { // one of these moves to the phase's limit
			if err := a.probe(found, float64(i)+float64(k)/limitProbes, float64(j)); err != nil {
				return err
			}
		}
	}
	for _, q := range a.measured {
		for _, step := range [...]float64{1.0 / 4, 1.0 / 8, 1.0 / 16} {
			for _, direction := range [...][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				if err := a.probe(found, found.Stats[q].I+step*direction[0], found.Stats[q].J+step*direction[1]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// probe records the errors at the state i cells along κ and j along Γ, if the nodes there have values.
// A state past a phase's limit moves to that limit.
func (a *attempt) probe(found *gridErrors, i, j float64) error {
	if i < 0 || i > float64(len(a.kappas)-1) || j < float64(a.starts[int(i)]) || j > float64(a.ends[int(i)]-1) {
		return nil
	}
	unclamped := errorstats.Between(a.gammas, int(j), j-math.Floor(j))
	kappa, gamma := a.draft.Clamp(errorstats.Between(a.kappas, int(i), i-math.Floor(i)), unclamped)
	if math.Nextafter(gamma, unclamped) != unclamped { // a domain that ends one float64 below a ceiling's node is no reason to move j
		below := max(sort.SearchFloat64s(a.gammas, gamma), 1) - 1
		j = float64(below) + (gamma-a.gammas[below])/(a.gammas[below+1]-a.gammas[below])
	}
	want, err := a.solve.At(kappa, gamma)
	if err != nil {
		return err
	}
	got, at, largest := a.draft.At(kappa, gamma), errorstats.Probe{Kappa: kappa, Gamma: gamma, I: i, J: j}, 0.0
	for _, q := range a.measured {
		size := found.Stats[q].Add(interp.RelativeError(q, &got, &want), &at)
		if math.IsInf(size, 1) {
			return fmt.Errorf("at kappa %g, gamma %g: %v is %g in the model and %g in the table", kappa, gamma, q, want.Value(q), got.Value(q))
		}
		largest = max(largest, size*a.model.Strictness(q))
	}
	if a.model.ThermalError != nil {
		largest = max(largest, found.thermal.Add(a.model.ThermalError(&got, &want), &at))
	}
	switch {
	case j == math.Floor(j):
		found.alongKappa = max(found.alongKappa, largest)
	case i == math.Floor(i):
		found.alongGamma = max(found.alongGamma, largest)
	}
	return nil
}
