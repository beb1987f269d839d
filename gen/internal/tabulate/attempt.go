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
	rowLengths     []int // how many nodes of each row have values; the rest are NaN
	columns        map[interp.Quantity][]float64
	draft          *interp.Table // the table through the columns, with no errors claimed yet
}

// gridErrors is the interpolation errors in some rows of a grid.
type gridErrors struct {
	errorstats.Stats
	// The largest error of any quantity on the lines through the nodes, where only one axis contributes.
	alongKappa, alongGamma float64
}

const (
	// Measuring a row takes about this many times as long as solving its nodes.
	measureCost = 3
	// fullRows is how many of the last rows interp.NewTable needs whole.
	fullRows = 7
)

func newAttempt(j job, grid interp.Grid) *attempt {
	a := &attempt{job: j, grid: grid, columns: map[interp.Quantity][]float64{}}
	a.kappas, a.gammas = grid.Nodes()
	a.rowLengths = slices.Repeat([]int{len(a.gammas)}, len(a.kappas))
	for i := range len(a.kappas) - fullRows {
		// The row's cells extend to the next κ, and its domain ends just short of its last node.
		maxGamma := j.model.TableMaxGamma(a.kappas[i+1])
		a.rowLengths[i] = 1 + sort.Search(len(a.gammas)-1, func(j int) bool { return a.gammas[j] > maxGamma })
	}
	for _, q := range j.model.Quantities {
		if q.Formula() == "" {
			a.columns[q] = slices.Repeat([]float64{math.NaN()}, len(a.kappas)*len(a.gammas))
		}
	}
	return a
}

// run fills the columns, and returns the errors of the table through them.
func (a *attempt) run() (found gridErrors, err error) {
	a.workers.BeginStage(a.grid, (1+measureCost)*len(a.kappas))
	if err := a.workers.Run(len(a.kappas), 1, a.solveRow); err != nil {
		return found, err
	}
	found.Stats = errorstats.New()
	if a.draft, err = interp.NewTable(a.info(found.Stats), a.columns); err != nil {
		return found, err
	}
	rows := make([]gridErrors, len(a.kappas))
	err = a.workers.Run(len(rows), measureCost, func(i int) error { return a.measureRow(&rows[i], i) })
	for _, row := range rows {
		found.Merge(row.Stats)
		found.alongKappa, found.alongGamma = max(found.alongKappa, row.alongKappa), max(found.alongGamma, row.alongGamma)
	}
	return found, err
}

func (a *attempt) solveRow(i int) (err error) {
	states := make([]interp.State, a.rowLengths[i])
	for j := range states {
		if states[j], err = a.solve.At(a.kappas[i], a.gammas[j]); err != nil {
			return err
		}
	}
	for q, column := range a.columns {
		for j := range states {
			column[i*len(a.gammas)+j] = states[j].Value(q)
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

// measureRow probes each cell of row i, and its sides. From the largest error of each quantity,
// it then searches uphill for the peak, in ever smaller steps.
func (a *attempt) measureRow(found *gridErrors, i int) error {
	found.Stats = errorstats.New()
	for j := range a.rowLengths[i] {
		firstRow := sort.SearchInts(a.rowLengths, min(j+2, len(a.gammas)))
		for _, di := range probeFractions(i, firstRow, len(a.kappas)-1) {
			for _, dj := range probeFractions(j, 0, a.rowLengths[i]-1) {
				if di == 0 && dj == 0 {
					continue // a node
				}
				if err := a.probe(found, float64(i)+di, float64(j)+dj); err != nil {
					return err
				}
			}
		}
	}
	for q := range found.Stats {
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

// probe records the errors at the state i cells along κ and j along Γ, if that is in the domain.
func (a *attempt) probe(found *gridErrors, i, j float64) error {
	if i < 0 || i > float64(len(a.kappas)-1) || j < 0 || j > float64(a.rowLengths[int(i)]-1) {
		return nil
	}
	// The domain ends one float64 below a ceiling's node, so clamp.
	kappa, gamma := a.draft.Clamp(errorstats.Between(a.kappas, int(i), i-math.Floor(i)), errorstats.Between(a.gammas, int(j), j-math.Floor(j)))
	want, err := a.solve.At(kappa, gamma)
	if err != nil {
		return err
	}
	got := a.draft.At(kappa, gamma)
	switch largest := found.Compare(a.model.Quantities, &got, &want, errorstats.Probe{Kappa: kappa, Gamma: gamma, I: i, J: j}); {
	case math.IsInf(largest, 1):
		q := found.Worst()
		return fmt.Errorf("at kappa %g, gamma %g: %v is %g in the model and %g in the table", kappa, gamma, q, want.Value(q), got.Value(q))
	case j == math.Floor(j):
		found.alongKappa = max(found.alongKappa, largest)
	case i == math.Floor(i):
		found.alongGamma = max(found.alongGamma, largest)
	}
	return nil
}
