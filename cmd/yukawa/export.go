package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/csource"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

var defaultFast = []interp.Quantity{interp.UEx, interp.PEx, interp.SEx, interp.FEx}

type exportCommand struct {
	output
	tableFlag
	name             string
	quantities, fast []string
	kappas, gammas   axisFlag

	options interp.FlatOptions // Fast is nil for all
}

func newExport() *cobra.Command {
	e := exportCommand{gammas: axisFlag{isLog: true}}
	cmd := &cobra.Command{
		Use:   "export -o FILE",
		Short: "Write a table as a data frame, or for C, Fortran and Python to look up",
		Long: `Write a table for other programs.

parquet, arrow, csv and tsv are data frames, with a row for each state: the
table's nodes, or the grid of --kappa and --gamma. Each of those takes a list
(1,2,5), a count of values over a range (1:10:50, by equal ratios in Γ), or a
range of the nodes (1:10). Parquet and Arrow hold each column's meaning and unit.
A table with phases adds the column phase, and gives the stable one unless you
name a --phase. Rows outside the table's domain, as where a phase ends, have NaN
and the regime "outside".

flat is the table that programs use in place, and c is the same bytes as a source
file to compile in. Each quantity takes 8 bytes a node, which is 0.7 MB for the
default table. A fast one takes 32 bytes a node more (2.8 MB). In C, Fortran and
Python, a batch with AVX2 then looks it up about 1.7 times as quickly, and inverts
it about eight times as quickly. For Go, give --fast none.
gamma_melt is always written, for the regime. u_ex and einstein_frequency share
one spline, so writing either writes both.`,
		Example: `  yukawa export -o table.parquet
  yukawa export -o grid.csv --kappa 1,2,3 --gamma 1:1000:31 --quantities u_ex,p_ex
  yukawa export --format flat -o default.ykw` + modelExample("export -o other.ykw") + `
  yukawa export -o bcc.parquet --model reference --phase bcc
  yukawa export -o small.ykw --quantities u_ex,p_ex --fast none
  yukawa export -o eos.c --name eos --quantities f_ex --table wide.arrow`,
		Args:    cobra.NoArgs,
		PreRunE: e.check,
		RunE:    markFailures(e.run),
	}
	flags := cmd.Flags()
	flags.StringVarP(&e.path, "output", "o", "", "write to `FILE`, or to standard output if it is -")
	addChoice(cmd, &e.format, "format", "format, if it is not the one that -o's extension implies", "parquet", "arrow", "csv", "tsv", "flat", "c")
	flags.Var(&e.kappas, "kappa", "a data frame's κ, as a list, LO:HI:N or LO:HI (default the table's nodes)")
	flags.Var(&e.gammas, "gamma", "a data frame's Γ, likewise")
	flags.StringSliceVar(&e.quantities, "quantities", []string{"all"}, "`NAMES` of the quantities to write, separated by commas")
	flags.StringSliceVar(&e.fast, "fast", nil, "`NAMES` of the quantities to make fast, or none or all (default u_ex, p_ex, s_ex and f_ex, if they are written)")
	flags.StringVar(&e.name, "name", "yukawa_data", "the `IDENTIFIER` of the array in a C file")
	addCompletion(cmd, "quantities", completeQuantities)
	addCompletion(cmd, "fast", completeQuantities)
	e.addTableFlags(cmd)
	return cmd
}

func (e *exportCommand) check(cmd *cobra.Command, _ []string) (err error) {
	if e.format == "" {
		e.format = cmp.Or(map[string]string{".ykw": "flat", ".c": "c", ".cc": "c", ".cpp": "c"}[extension(e.path)], formatOf[extension(e.path)])
	}
	switch given := cmd.Flags().Changed; {
	case e.path == "":
		return errors.New("give the file to write, as in -o table.parquet or -o table.ykw")
	case e.format == "" || e.format == "json":
		return fmt.Errorf("cannot tell a format from the name %s; use .parquet, .arrow, .csv, .tsv, .ykw or .c, or give --format", e.path)
	case given("fast") && e.isFrame():
		return errors.New("--fast goes only with --format flat or c")
	case (given("kappa") || given("gamma")) && !e.isFrame():
		return errors.New("a flat table keeps the grid of its source table; for another grid, run yukawa generate, and export that with --table")
	case given("name") && e.format != "c":
		return errors.New("--name goes only with --format c")
	}
	if err := cmp.Or(e.checkTable(cmd, e.path), e.checkTerminal(e.format == "flat" || report.IsBinary(e.format))); err != nil {
		return err
	}
	if err := csource.CheckName(e.name); err != nil {
		return fmt.Errorf("--name: %w", err)
	}
	if e.options.Quantities, err = parseQuantities(e.quantities); err != nil {
		return err
	}
	if len(e.fast) == 1 && strings.EqualFold(e.fast[0], "none") {
		e.options.Fast = []interp.Quantity{}
	} else if cmd.Flags().Changed("fast") {
		if len(e.fast) == 0 {
			return errors.New("--fast is empty; name some quantities, or none or all")
		}
		e.options.Fast, err = parseQuantities(e.fast)
	}
	return err
}

func (e *exportCommand) run(cmd *cobra.Command, _ []string) error {
	tab, err := e.loadTable()
	if err != nil {
		return err
	}
	if _, others, _ := parseColumns(e.quantities); slices.Contains(others, states.Phase.Name) && tab.Info().Phases == nil {
		return states.ErrNoPhases
	}
	noteRoughQuantities(cmd, sourceOf(tab).model, e.quantities...)
	e.options.Quantities = sourceOf(tab).choose(e.options.Quantities)
	if e.isFrame() {
		return e.writeFrame(cmd, tab)
	}
	if e.options.Fast == nil {
		e.options.Fast = slices.DeleteFunc(slices.Clone(e.options.Quantities), func(q interp.Quantity) bool {
			return !cmd.Flags().Changed("fast") && !slices.Contains(defaultFast, q)
		})
	}
	return e.writeTo(cmd, func(w io.Writer) error {
		if e.format == "flat" {
			return tab.WriteFlat(w, e.options)
		}
		var flat bytes.Buffer
		if err := tab.WriteFlat(&flat, e.options); err != nil {
			return err
		}
		return csource.Write(w, e.name, flat.Bytes())
	})
}

func (e *exportCommand) isFrame() bool { return e.format != "flat" && e.format != "c" }

func (e *exportCommand) writeFrame(cmd *cobra.Command, tab *interp.Table) error {
	kappas, gammas := tab.Info().Grid.Nodes()
	kappas, kappaErr := e.kappas.valuesOrNodes("kappa", kappas)
	gammas, gammaErr := e.gammas.valuesOrNodes("gamma", gammas)
	schema := frame.Schema{Columns: []frame.Column{states.Kappa.Column(), states.Gamma.Column()}}
	binding, err := states.Request{Forms: []states.Form{states.Reduced()}}.Bind(schema)
	if err := cmp.Or(kappaErr, gammaErr, err); err != nil {
		return err
	}
	_, err = e.evaluate(cmd, sourceOf(tab), states.Job{Rows: frame.Product(schema, kappas, gammas), Binding: binding, Quantities: e.options.Quantities})
	return err
}
