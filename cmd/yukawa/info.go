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
and the largest error of each quantity against the model. For a model solved on a
radial mesh, "half step" is the error against solves with half the mesh's step.`,
		Example: `  yukawa info
  yukawa info wide.arrow` + modelExample("info"),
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
	summary := [][]string{
		{"table", c.tableName()},
		{"model", info.Model},
		{"kappa", fmt.Sprintf("%g to %g: %d nodes, %d cells per unit", g.Kappa.Min, g.Kappa.Max, kappas, g.CellsPerKappa)},
		{"gamma", fmt.Sprintf("%g to %g: %d nodes, %d cells per octave", g.Gamma.Min, g.Gamma.Max, gammas, g.CellsPerOctave)},
		{"tolerance", fmt.Sprint(info.Tolerance)},
		{"format version", fmt.Sprint(info.FormatVersion)},
		{"checksum", info.Checksum + " (verified)"},
		{"kernel", interp.Kernel() + " on this processor"},
	}
	if _, top := tab.Clamp(g.Kappa.Min, math.Inf(1)); top != g.Gamma.Max {
		summary = slices.Insert(summary, 4, []string{"ceiling", fmt.Sprintf("gamma is under %.8g at kappa %g, and higher with kappa", top, g.Kappa.Min)})
	}
	quantities := [][]string{{"quantity", "max error", "half step", "unit", "meaning"}}
	for _, q := range tab.Quantities() {
		quantities = append(quantities, []string{q.String(), errorText(info.Errors[q]), errorText(info.HalfStepErrors[q]), q.Unit(), q.Meaning()})
	}
	for i := 0; i < len(quantities) && info.HalfStepErrors == nil; i++ {
		quantities[i] = slices.Delete(quantities[i], 2, 3)
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), report.Align(summary), "\n", report.Align(quantities))
	return err
}
