package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
	"github.com/yukawa-eos/yukawa/interp"
)

type infoCommand struct{ tableFlag }

func newInfo() *cobra.Command {
	var c infoCommand
	cmd := &cobra.Command{
		Use:   "info [FILE]",
		Short: "Describe a table: its model, domain, grid and errors",
		Long: `Describe the table in FILE, or an embedded one: its model, domain and grid,
and the largest error of each quantity against the model. For mhnc, "half step"
is the same against solves with half the radial step.`,
		Example: `  yukawa info
  yukawa info --model mhnc
  yukawa info wide.arrow`,
		Args: c.takeTable,
		RunE: work(c.run),
	}
	addModel(cmd, &c.modelName)
	return cmd
}

func (c *infoCommand) run(cmd *cobra.Command, _ []string) error {
	tab, err := c.loadTable()
	if err != nil {
		return err
	}
	info := tab.Info()
	g := info.Grid
	kappas, gammas := g.Size()
	summary := slices.Concat([][]string{
		{"table", c.tableName()},
		{"model", info.Model},
		{"kappa", fmt.Sprintf("%g to %g: %d nodes, %d cells per unit", g.Kappa.Min, g.Kappa.Max, kappas, g.CellsPerKappa)},
		{"gamma", fmt.Sprintf("%g to %g: %d nodes, %d cells per octave", g.Gamma.Min, g.Gamma.Max, gammas, g.CellsPerOctave)},
	}, describeCeiling(tab), [][]string{
		{"tolerance", fmt.Sprint(info.Tolerance)},
		{"format version", fmt.Sprint(info.FormatVersion)},
		{"checksum", info.Checksum + " (verified)"},
		{"kernel", interp.Kernel() + " on this processor"},
	})
	quantities := [][]string{{"quantity", "max error", "half step", "unit", "meaning"}}
	for _, q := range tab.Quantities() {
		quantities = append(quantities, []string{q.String(), fmt.Sprintf("%.2e", info.Errors[q]), fmt.Sprintf("%.2e", info.HalfStepErrors[q]), q.Unit(), q.Meaning()})
	}
	for i := 0; i < len(quantities) && info.HalfStepErrors == nil; i++ {
		quantities[i] = slices.Delete(quantities[i], 2, 3)
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), report.Align(summary), "\n", report.Align(quantities))
	return err
}

// describeCeiling returns a row for a table's ceiling, if it has one.
func describeCeiling(tab *interp.Table) [][]string {
	g := tab.Info().Grid
	_, lowest := tab.Clamp(g.Kappa.Min, math.Inf(1))
	if lowest == g.Gamma.Max {
		return nil
	}
	return [][]string{{"ceiling", fmt.Sprintf("gamma is under %.8g at kappa %g, and higher with kappa", lowest, g.Kappa.Min)}}
}
