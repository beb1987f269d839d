package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/table"
)

// A source gives states, from a table or the solver. An error from at says why
// the state is outside what the source covers.
type source struct {
	quantities []interp.Quantity
	at         func(kappa, gamma float64) (interp.State, error)
}

// loadTable reads the table at path, or the embedded one if path is empty.
func loadTable(path string) (*interp.Table, error) {
	if path == "" {
		return assets.Default()
	}
	return table.Load(path)
}

func openSource(exact bool, tablePath string) (source, error) {
	if exact {
		return source{interp.Quantities(), gen.Solve}, nil
	}
	tab, err := loadTable(tablePath)
	if err != nil {
		return source{}, err
	}
	grid := tab.Info().Grid
	return source{tab.Quantities(), func(kappa, gamma float64) (interp.State, error) {
		switch {
		case !grid.Kappa.Contains(kappa):
			return interp.State{}, outsideTable("kappa", kappa, grid.Kappa, kappa, gamma)
		case !grid.Gamma.Contains(gamma):
			return interp.State{}, outsideTable("gamma", gamma, grid.Gamma, kappa, gamma)
		}
		return tab.At(kappa, gamma), nil
	}}, nil
}

func outsideTable(name string, v float64, covered interp.Range, kappa, gamma float64) error {
	if math.IsNaN(v) {
		return fmt.Errorf("%s is empty or NaN", name)
	}
	advice := ""
	if _, err := gen.Solve(kappa, gamma); err == nil {
		advice = "; use --exact or generate a wider table"
	}
	return fmt.Errorf("%s %g is outside the table (%g to %g)%s", name, v, covered.Min, covered.Max, advice)
}

// choose narrows the source to the given quantities, unless they are nil.
func (s *source) choose(quantities []interp.Quantity) error {
	for _, q := range quantities {
		if !slices.Contains(s.quantities, q) {
			return fmt.Errorf("the table has no %v; it holds %v", q, s.quantities)
		}
	}
	if quantities != nil {
		s.quantities = quantities
	}
	return nil
}
