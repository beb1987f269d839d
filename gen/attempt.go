package gen

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/yukawa-eos/yukawa/interp"
)

// An attempt solves the model on one grid and measures the result. Its unit of
// work is a row: one κ node, and the cells above it.
type attempt struct {
	recipe
	grid           interp.Grid
	kappas, gammas []float64
	lengths        []int // how many nodes each row has; the rest are NaN
	columns        map[interp.Quantity][]float64
}

const (
	// Measuring a row takes about this many times as long as solving its nodes.
	measureCost = 3
	// fullRows is how many of the last rows interp.NewTable needs whole.
	fullRows = 7
)

func newAttempt(r recipe, grid interp.Grid) *attempt {
	a := &attempt{recipe: r, grid: grid, columns: map[interp.Quantity][]float64{}}
	a.kappas, a.gammas = grid.Nodes()
	a.lengths = slices.Repeat([]int{len(a.gammas)}, len(a.kappas))
	for i := range len(a.kappas) - fullRows {
		// The row's cells extend to the next κ, and its domain ends just short of its last node.
		reach := r.reach(a.kappas[i+1])
		a.lengths[i] = 1 + sort.Search(len(a.gammas)-1, func(j int) bool { return a.gammas[j] > reach })
	}
	for _, q := range r.quantities {
		if q.Formula() == "" {
			a.columns[q] = slices.Repeat([]float64{math.NaN()}, len(a.kappas)*len(a.gammas))
		}
	}
	return a
}

// run fills the columns, and returns the errors of the table through them.
func (a *attempt) run(ctx context.Context, w *work) (survey, error) {
	w.begin(a.grid, (1+measureCost)*len(a.kappas))
	if err := w.each(ctx, len(a.kappas), 1, a.solveRow); err != nil {
		return survey{}, err
	}
	draft, err := a.table(newSurvey())
	if err != nil {
		return survey{}, err
	}
	rows := make([]survey, len(a.kappas))
	err = w.each(ctx, len(a.kappas), measureCost, func(i int) (err error) {
		rows[i], err = prober{a, draft}.row(i)
		return err
	})
	if err != nil {
		return survey{}, err
	}
	found := newSurvey()
	for _, row := range rows {
		found.merge(row)
	}
	return found, nil
}

func (a *attempt) solveRow(i int) error {
	states := make([]interp.State, a.lengths[i])
	for j := range states {
		var err error
		if states[j], err = a.solve.at(a.kappas[i], a.gammas[j]); err != nil {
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

// table returns the table through the columns, claiming the errors found.
func (a *attempt) table(found survey) (*interp.Table, error) {
	info := interp.Info{Model: a.model, Grid: a.grid, Tolerance: a.tolerance, Errors: map[interp.Quantity]float64{}}
	for _, q := range a.quantities {
		info.Errors[q] = roundUp(allowance * found.largest[q].size)
	}
	return interp.NewTable(info, a.columns)
}
