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

// A tableFlag is the value of --table.
type tableFlag struct{ tablePath string }

// addTableFlags adds --table and --model.
func (t *tableFlag) addTableFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&t.tablePath, "table", "", "use the table in `FILE`, not the embedded one")
	addModel(cmd)
}

// checkTable also keeps the file to be written from replacing the table.
func (t *tableFlag) checkTable(cmd *cobra.Command, outputPath string) error {
	switch given := cmd.Flags().Changed; {
	case given("table") && t.tablePath == "":
		return errors.New("--table needs the name of a file")
	case given("table") && given("model"):
		return errors.New("--table cannot go with --model: a table brings its own model")
	case overwrites(outputPath, t.tablePath):
		return fmt.Errorf("%s is the table being read; write to another file", t.tablePath)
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

// A source is the states.Model of a table, or of the solver if that is nil.
type source struct{ tab *interp.Table }

func (s source) quantities() []interp.Quantity {
	if s.tab == nil {
		return interp.Quantities()
	}
	return s.tab.Quantities()
}

// metadata says, in a Parquet or Arrow file, where its results are from.
func (s source) metadata() map[string]string {
	if s.tab == nil {
		return map[string]string{"yukawa.model": gen.Variational, "yukawa.table": "none: solved exactly"}
	}
	return map[string]string{"yukawa.model": s.tab.Info().Model, "yukawa.table": s.tab.Info().Checksum}
}

func (s source) Bundle(qs []interp.Quantity) (func(dst [][]float64, kappas, gammas []float64), error) {
	if s.tab != nil {
		bundle, err := s.tab.Bundle(qs...)
		return func(dst [][]float64, kappas, gammas []float64) { bundle.Batch(dst, kappas, gammas) }, err
	}
	return func(dst [][]float64, kappas, gammas []float64) {
		for i, kappa := range kappas {
			st, err := gen.Solve(kappa, gammas[i])
			for k, q := range qs {
				if dst[k][i] = st.Value(q); err != nil {
					dst[k][i] = math.NaN()
				}
			}
		}
	}, nil
}

func (s source) Outside(kappa, gamma float64) error {
	_, unsolved := gen.Solve(kappa, gamma)
	if s.tab == nil {
		return unsolved
	}
	grid := s.tab.Info().Grid
	name, v, covered := "kappa", kappa, grid.Kappa
	if covered.Contains(v) {
		name, v, covered = "gamma", gamma, grid.Gamma
	}
	advice := ""
	if unsolved == nil {
		advice = "; use --exact or generate a wider table"
	}
	return fmt.Errorf("%s %g is outside the table (%g to %g)%s", name, v, covered.Min, covered.Max, advice)
}

// choose returns the given quantities, or all that there are if they are nil.
func (s source) choose(quantities []interp.Quantity) []interp.Quantity {
	if quantities == nil {
		return s.quantities()
	}
	return slices.Clone(quantities)
}
