package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// A source is the states.Model of a table or, if tab is nil, of a model's solver.
type source struct {
	tab   *interp.Table
	model gen.Model // for a table of a model that this release lacks, only the name
}

func sourceOf(tab *interp.Table) source {
	name := tab.Info().Model
	if !slices.Contains(tabulatedNames, name) {
		return source{tab, gen.Model{Name: name}}
	}
	return source{tab, models[name]}
}

// metadata says, in a Parquet or Arrow file, where its results are from.
func (s source) metadata() map[string]string {
	if s.tab == nil {
		return map[string]string{"yukawa.model": s.model.Name, "yukawa.table": "none: solved exactly"}
	}
	return map[string]string{"yukawa.model": s.model.Name, "yukawa.table": s.tab.Info().Checksum}
}

func (s source) Bundle(qs []interp.Quantity) (func(dst [][]float64, kappas, gammas []float64), error) {
	for _, q := range qs {
		if s.isKnown() && !slices.Contains(s.model.Quantities, q) {
			return nil, fmt.Errorf("the %s model has no %v; leave it out, or use another model", s.model.Name, q)
		}
	}
	if s.tab != nil {
		bundle, err := s.tab.Bundle(qs...)
		return func(dst [][]float64, kappas, gammas []float64) { bundle.Batch(dst, kappas, gammas) }, err
	}
	return func(dst [][]float64, kappas, gammas []float64) { s.model.SolveBatch(dst, qs, kappas, gammas) }, nil
}

func (s source) isKnown() bool { return s.model.Quantities != nil }

func (s source) Phases() func(kappa, gamma float64) interp.Phase {
	if s.model.Phases == nil {
		return nil
	}
	return s.model.Phase
}

func (s source) Outside(kappa, gamma float64) error {
	advice := ""
	if m := s.model; s.isKnown() {
		switch st, solveErr := m.Solve(kappa, gamma); {
		case s.tab == nil:
			return solveErr
		case m.StopsAtMelting && gamma > s.tab.At(kappa, s.tab.Info().Grid.Gamma.Min).GammaMelt && solveErr != nil:
			advice = fmt.Sprintf("; %s stops just past melting", m.Name)
		case m.StopsAtMelting && st.Regime == interp.Frozen:
			advice = "; use --exact, which goes further past melting"
		case solveErr == nil:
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

// choose returns the given quantities, or all that the source has if they are nil.
func (s source) choose(quantities []interp.Quantity) []interp.Quantity {
	switch {
	case quantities != nil:
		return slices.Clone(quantities)
	case s.tab != nil:
		return s.tab.Quantities()
	}
	return slices.Clone(s.model.Quantities)
}
