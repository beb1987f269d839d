package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/report"
	"github.com/yukawa-eos/yukawa/interp"
)

func newInfo() *cobra.Command {
	return &cobra.Command{
		Use:   "info [FILE]",
		Short: "Describe a table: its model, domain, grid and errors",
		Long: `Describe the table in FILE, or the embedded one: its model, domain and grid,
and the largest error of each quantity against the model.`,
		Example: `  yukawa info
  yukawa info wide.arrow`,
		Args: optionalTable,
		RunE: work(runInfo),
	}
}

// optionalTable checks the arguments of a command that takes the file of a table, or none.
func optionalTable(cmd *cobra.Command, args []string) error {
	if len(args) == 1 && args[0] == "" {
		return errors.New("the name of the file is empty")
	}
	return cobra.MaximumNArgs(1)(cmd, args)
}

func runInfo(cmd *cobra.Command, args []string) error {
	path := cmp.Or(args...)
	tab, err := loadTable(path)
	if err != nil {
		return err
	}
	info := tab.Info()
	g := info.Grid
	kappas, gammas := g.Size()
	summary := [][]string{
		{"table", cmp.Or(path, "embedded default")},
		{"model", info.Model},
		{"kappa", fmt.Sprintf("%g to %g: %d nodes, %d cells per unit", g.Kappa.Min, g.Kappa.Max, kappas, g.CellsPerKappa)},
		{"gamma", fmt.Sprintf("%g to %g: %d nodes, %d cells per octave", g.Gamma.Min, g.Gamma.Max, gammas, g.CellsPerOctave)},
		{"tolerance", fmt.Sprint(info.Tolerance)},
		{"format version", fmt.Sprint(info.FormatVersion)},
		{"checksum", info.Checksum + " (verified)"},
		{"kernel", interp.Kernel() + " on this processor"},
	}
	quantities := [][]string{{"quantity", "max error", "unit", "meaning"}}
	for _, q := range tab.Quantities() {
		quantities = append(quantities, []string{q.String(), fmt.Sprintf("%.2e", info.Errors[q]), q.Unit(), q.Meaning()})
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), report.Align(summary), "\n", report.Align(quantities))
	return err
}
