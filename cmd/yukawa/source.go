package main

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/yukawa-eos/yukawa/interp"
)

// A source is the states.Model of a table, or of a model's solver if that is nil.
type source struct {
	tab   *interp.Table
	model string
}

func sourceOf(tab *interp.Table) source { return source{tab, tab.Info().Model} }

func (s source) quantities() []interp.Quantity {
	if s.tab == nil {
		return slices.DeleteFunc(interp.Quantities(), func(q interp.Quantity) bool { return slices.Contains(models[s.model].absent, q) })
	}
	return s.tab.Quantities()
}

// metadata says, in a Parquet or Arrow file, where its results are from.
func (s source) metadata() map[string]string {
	if s.tab == nil {
		return map[string]string{"yukawa.model": s.model, "yukawa.table": "none: solved exactly"}
	}
	return map[string]string{"yukawa.model": s.model, "yukawa.table": s.tab.Info().Checksum}
}

func (s source) Bundle(qs []interp.Quantity) (func(dst [][]float64, kappas, gammas []float64), error) {
	for _, q := range qs {
		if slices.Contains(models[s.model].absent, q) {
			return nil, fmt.Errorf("the %s model has no %v, which has no meaning in it", s.model, q)
		}
	}
	if s.tab != nil {
		bundle, err := s.tab.Bundle(qs...)
		return func(dst [][]float64, kappas, gammas []float64) { bundle.Batch(dst, kappas, gammas) }, err
	}
	return func(dst [][]float64, kappas, gammas []float64) { s.solveBatch(qs, dst, kappas, gammas) }, nil
}

// solveBatch solves on every processor. A state that cannot be solved is NaN.
func (s source) solveBatch(qs []interp.Quantity, dst [][]float64, kappas, gammas []float64) {
	var next atomic.Int64
	var group sync.WaitGroup
	solve := models[s.model].solve
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			for i := next.Add(1) - 1; int(i) < len(kappas); i = next.Add(1) - 1 {
				st, err := solve(kappas[i], gammas[i])
				for k, q := range qs {
					if dst[k][i] = st.Value(q); err != nil {
						dst[k][i] = math.NaN()
					}
				}
			}
		})
	}
	group.Wait()
}

func (s source) Outside(kappa, gamma float64) error {
	advice := ""
	if m, isKnown := models[s.model]; isKnown {
		switch st, unsolved := m.solve(kappa, gamma); {
		case s.tab == nil:
			return unsolved
		case m.stopsAtMelting && gamma > s.tab.At(kappa, s.tab.Info().Grid.Gamma.Min).GammaMelt && unsolved != nil:
			advice = fmt.Sprintf("; %s stops just past melting", s.model)
		case m.stopsAtMelting && st.Regime == interp.Frozen:
			advice = "; use --exact, which goes further past melting"
		case unsolved == nil:
			advice = "; use --exact or generate a wider table"
		}
	}
	grid := s.tab.Info().Grid
	switch _, top := s.tab.Clamp(kappa, math.Inf(1)); {
	case !grid.Kappa.Contains(kappa):
		return fmt.Errorf("kappa %g is outside the table (%g to %g)%s", kappa, grid.Kappa.Min, grid.Kappa.Max, advice)
	case top < grid.Gamma.Max:
		return fmt.Errorf("gamma %g is outside the table (%g to under %g at kappa %g)%s", gamma, grid.Gamma.Min, math.Nextafter(top, math.Inf(1)), kappa, advice)
	}
	return fmt.Errorf("gamma %g is outside the table (%g to %g)%s", gamma, grid.Gamma.Min, grid.Gamma.Max, advice)
}

// choose returns the given quantities, or all that there are if they are nil.
func (s source) choose(quantities []interp.Quantity) []interp.Quantity {
	if quantities == nil {
		return s.quantities()
	}
	return slices.Clone(quantities)
}
