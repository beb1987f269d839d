package gen

import (
	"context"
	"sync"

	"github.com/yukawa-eos/yukawa/interp"
)

// An attempt solves the model on one grid and measures the result. Its unit of
// work is a row: one κ node, and the cells above it.
type attempt struct {
	opts           Options
	grid           interp.Grid
	solve          model
	kappas, gammas []float64
	columns        map[interp.Quantity][]float64

	mu   sync.Mutex
	done int
}

// Measuring a row takes about this many times as long as solving its nodes.
const measureCost = 3

func newAttempt(opts Options, grid interp.Grid, solve model) *attempt {
	a := &attempt{opts: opts, grid: grid, solve: solve, columns: map[interp.Quantity][]float64{}}
	a.kappas, a.gammas = grid.Nodes()
	for _, q := range quantities {
		if q.Formula() == "" {
			a.columns[q] = make([]float64, len(a.kappas)*len(a.gammas))
		}
	}
	return a
}

// run fills the columns, and returns the errors of the table through them.
func (a *attempt) run(ctx context.Context) (survey, error) {
	if err := a.eachRow(ctx, 1, a.solveRow); err != nil {
		return survey{}, err
	}
	draft, err := a.table(newSurvey())
	if err != nil {
		return survey{}, err
	}
	rows := make([]survey, len(a.kappas))
	err = a.eachRow(ctx, measureCost, func(i int) (err error) {
		rows[i], err = (&prober{draft, a.solve, a.kappas, a.gammas}).row(i)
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

func (a *attempt) eachRow(ctx context.Context, cost int, job func(i int) error) error {
	return forEach(ctx, a.opts.Workers, len(a.kappas), func(i int) error {
		if err := job(i); err != nil || a.opts.Progress == nil {
			return err
		}
		a.mu.Lock()
		defer a.mu.Unlock()
		a.done += cost
		a.opts.Progress(a.grid, a.done, (1+measureCost)*len(a.kappas))
		return nil
	})
}

func (a *attempt) solveRow(i int) error {
	states := make([]interp.State, len(a.gammas))
	for j, gamma := range a.gammas {
		var err error
		if states[j], err = a.solve.at(a.kappas[i], gamma); err != nil {
			return err
		}
	}
	for q, column := range a.columns {
		for j := range states {
			column[i*len(states)+j] = states[j].Value(q)
		}
	}
	return nil
}

// table returns the table through the columns, claiming the errors found.
func (a *attempt) table(found survey) (*interp.Table, error) {
	info := interp.Info{Model: Variational, Grid: a.grid, Tolerance: a.opts.Tolerance, Errors: map[interp.Quantity]float64{}}
	for _, q := range quantities {
		info.Errors[q] = roundUp(allowance * found.largest[q].size)
	}
	return interp.NewTable(info, a.columns)
}
