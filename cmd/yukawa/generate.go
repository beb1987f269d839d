package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/table"
	"github.com/yukawa-eos/yukawa/table/atomicfile"
)

type generateCommand struct {
	options gen.Options
	path    string
	phase   phaseFlag
}

func newGenerate() *cobra.Command {
	g := generateCommand{options: gen.DefaultOptions()}
	cmd := &cobra.Command{
		Use:   "generate -o FILE",
		Short: "Solve the model on a grid and write a table",
		Long: `Solve the model on a grid and write a table, as an Arrow file.

The grid is refined until every quantity is within the tolerance between the
nodes, and the errors measured are stored in the table. It covers the ranges
given, widened to the nearest nodes. Without them, it is the model's embedded table.

If a model stops just past melting, its table begins at half the melting Γ of its
least κ, or lower. A model with phases gets one or more grids for each phase.

` + modelsHelp(),
		Example: `  yukawa generate -o wide.arrow --kappa 0:20 --gamma 1e-6:1e12
  yukawa generate -o fine.arrow --kappa 1:3 --gamma 10:1000 --tolerance 1e-9` + modelExample("generate -o other.arrow --kappa 1:3"),
		Args:    cobra.NoArgs,
		PreRunE: g.check,
		RunE:    markFailures(g.run),
	}
	flags := cmd.Flags()
	flags.StringVarP(&g.path, "output", "o", "", "write the table to `FILE`")
	flags.Var((*rangeFlag)(&g.options.Kappa), "kappa", "range of κ, within 0:20")
	flags.Var((*rangeFlag)(&g.options.Gamma), "gamma", "range of Γ, within 1e-6:1e15")
	flags.Float64Var(&g.options.Tolerance, "tolerance", g.options.Tolerance, "largest relative error of any quantity, from 1e-10 to 0.1")
	flags.IntVar(&g.options.Workers, "workers", 0, "states to solve at once (default one per processor)")
	addModel(cmd, &g.options.Model)
	g.phase.add(cmd, "write only this phase, with its metastable states")
	return cmd
}

func (g *generateCommand) check(cmd *cobra.Command, _ []string) error {
	if g.path == "" || g.path == "-" {
		return errors.New("give the file to write, as in -o table.arrow")
	}
	switch e := extension(g.path); e {
	case ".ykw", ".c":
		return fmt.Errorf("generate writes an Arrow file; name it like table.arrow, then run yukawa export --table table.arrow -o %s", g.path)
	case ".csv", ".tsv", ".txt", ".json", ".parquet":
		return fmt.Errorf("a table is an Arrow file, not %s; name it like table.arrow", e)
	}
	defaults, given := models[g.options.Model].Defaults, cmd.Flags().Changed
	if !given("kappa") {
		g.options.Kappa = defaults.Kappa
	}
	if !given("gamma") {
		g.options.Gamma = defaults.Gamma
	}
	if !given("tolerance") {
		g.options.Tolerance = defaults.Tolerance
	}
	return cmp.Or(g.phase.check(g.options.Model), g.options.Validate())
}

func (g *generateCommand) run(cmd *cobra.Command, _ []string) error {
	if err := checkWritable(cmd.Context(), g.path); err != nil {
		return err
	}
	bar := newProgressBar(os.Stderr, g.options.Model)
	g.options.Progress = bar.update
	tab, err := gen.Generate(cmd.Context(), g.options)
	bar.clear()
	if err != nil {
		return err
	}
	if tab, err = g.phase.selectFrom(tab); err != nil {
		return err
	}
	if covered := tab.Info().Grid.Gamma; covered.Min >= g.options.Gamma.Max || covered.Max <= g.options.Gamma.Min {
		return fmt.Errorf("the %s phase has no states with gamma from %s at these kappa; widen --gamma", g.phase, rangeText(g.options.Gamma))
	}
	if err := table.Save(g.path, tab); err != nil {
		return err
	}
	info := tab.Info()
	size := nodesText(info.Grid)
	if info.Phases != nil {
		size = phasesText(info.Phases)
	}
	note(cmd, "wrote %s: %s, largest error %.3g", g.path, size, slices.Max(slices.Collect(maps.Values(info.Errors))))
	return nil
}

// checkWritable starts writing the file and abandons it, so that a bad path fails before the work.
func checkWritable(ctx context.Context, path string) error {
	switch old, err := os.Stat(path); {
	case err == nil && old.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", path)
	case err == nil && !old.Mode().IsRegular():
		return nil // opening and closing a pipe would end it for its reader
	}
	abandoned := errors.New("given up")
	if err := atomicfile.Write(ctx, path, func(io.Writer) error { return abandoned }); !errors.Is(err, abandoned) {
		return err
	}
	return nil
}
