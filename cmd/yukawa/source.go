package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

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

// A tableFlag is the value of --table.
type tableFlag struct{ tablePath string }

// addTableFlags adds --table and --model.
func (t *tableFlag) addTableFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&t.tablePath, "table", "", "use the table in `FILE`, not the embedded one")
	addModel(cmd)
}

func (t *tableFlag) checkTable(cmd *cobra.Command) error {
	switch given := cmd.Flags().Changed; {
	case given("table") && t.tablePath == "":
		return errors.New("--table needs the name of a file")
	case given("table") && given("model"):
		return errors.New("--table cannot go with --model: a table brings its own model")
	}
	return nil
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
		st := tab.At(kappa, gamma)
		if st.Regime == interp.Outside {
			return st, outsideTable{grid, kappa, gamma}
		}
		return st, nil
	}}, nil
}

// An outsideTable is the error for a state that a grid does not cover. Wording it
// takes a solve, so that waits until it is printed: once for a whole file.
type outsideTable struct {
	grid         interp.Grid
	kappa, gamma float64
}

func (e outsideTable) Error() string {
	name, v, covered := "kappa", e.kappa, e.grid.Kappa
	if covered.Contains(v) {
		name, v, covered = "gamma", e.gamma, e.grid.Gamma
	}
	if math.IsNaN(v) {
		return name + " is empty or NaN"
	}
	advice := ""
	if _, err := gen.Solve(e.kappa, e.gamma); err == nil {
		advice = "; use --exact or generate a wider table"
	}
	return fmt.Sprintf("%s %g is outside the table (%g to %g)%s", name, v, covered.Min, covered.Max, advice)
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
