package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/report"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
	"github.com/yukawa-eos/yukawa/interp"
)

type evalCommand struct {
	kappa, gamma float64
	names        []string
	quantities   []interp.Quantity // nil for all
	exact        bool
	tableFlag
	output
}

func newEval() *cobra.Command {
	var e evalCommand
	cmd := &cobra.Command{
		Use:   "eval (--kappa K --gamma G | FILE | -)",
		Short: "Print the thermodynamics of one state, or of each in a CSV file",
		Long: `Print the thermodynamics of one state, or of each in a CSV file.

FILE, or standard input for -, needs a header that names kappa and gamma. Its
other columns are carried through. A state outside the table keeps its row, with
NaN and the regime "outside".

Text has six digits; CSV and JSON have all of them. At κ = 0, whatever contains
the mean field 3Γ/2κ² is infinite: use the _corr quantities there.

Quantities:
` + quantitiesHelp(),
		Example: `  yukawa eval --kappa 2 --gamma 100
  yukawa eval --kappa 15 --gamma 1e10 --exact --quantities u_ex,p_ex --format json
  yukawa eval states.csv -o results.csv`,
		Args:    cobra.MaximumNArgs(1),
		PreRunE: e.check,
		RunE:    work(e.run),
	}
	flags := cmd.Flags()
	flags.Float64Var(&e.kappa, "kappa", 0, kappaColumn.Meaning)
	flags.Float64Var(&e.gamma, "gamma", 0, gammaColumn.Meaning)
	flags.StringSliceVar(&e.names, "quantities", []string{"all"}, "`NAMES` of the quantities to print, separated by commas")
	flags.BoolVar(&e.exact, "exact", false, "solve the model and use no table (κ 0 to 20, Γ 1e-6 to 1e15)")
	e.addTableFlags(cmd)
	e.addFlags(cmd)
	complete(cmd, "quantities", completeQuantities)
	return cmd
}

func (e *evalCommand) check(cmd *cobra.Command, args []string) (err error) {
	given := cmd.Flags().Changed
	switch {
	case len(args) == 1 && (given("kappa") || given("gamma")):
		return fmt.Errorf("give --kappa and --gamma, or the file %q, but not both", args[0])
	case len(args) == 0 && (!given("kappa") || !given("gamma")):
		return errors.New("give both --kappa and --gamma, or a CSV file of states")
	case given("table") && e.exact:
		return errors.New("--table cannot go with --exact, which uses no table")
	}
	if err := e.checkTable(cmd); err != nil {
		return err
	}
	if e.quantities, err = parseQuantities(e.names); err != nil {
		return err
	}
	return e.chooseFormat()
}

func (e *evalCommand) run(cmd *cobra.Command, args []string) error {
	src, err := openSource(e.exact, e.tablePath)
	if err != nil {
		return err
	}
	if err := src.choose(e.quantities); err != nil {
		return err
	}
	if len(args) == 0 {
		return e.one(cmd, src)
	}
	if args[0] == "-" {
		return e.many(cmd, src, cmd.InOrStdin(), "standard input")
	}
	f, err := os.Open(args[0])
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // only read
	return e.many(cmd, src, f, args[0])
}

func (e *evalCommand) one(cmd *cobra.Command, src source) error {
	st, err := src.at(e.kappa, e.gamma)
	if err != nil {
		return err
	}
	err = e.write(cmd, resultColumns(cmd, nil, src.quantities), func(emit func([]report.Cell) error) error {
		return emit(appendCells(nil, states.Row{Kappa: e.kappa, Gamma: e.gamma}, &st, src.quantities))
	})
	if caution, ok := cautions[st.Regime]; ok && err == nil {
		note(cmd, "warning: this state is %s", caution)
	}
	return err
}

func (e *evalCommand) many(cmd *cobra.Command, src source, in io.Reader, name string) error {
	rows, err := states.NewReader(interruptible(cmd.Context(), in), name)
	if err != nil {
		return err
	}
	if err := e.checkText(rows.Others); err != nil {
		return fmt.Errorf("%s header: %w", name, err)
	}
	seen := tally{counts: map[interp.Regime]int{}}
	err = e.write(cmd, resultColumns(cmd, rows.Others, src.quantities), func(emit func([]report.Cell) error) error {
		var cells []report.Cell
		for {
			row, err := rows.Next()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if err != nil {
				return err
			}
			if err := e.checkText(row.Others); err != nil {
				return fmt.Errorf("%s line %d: %w", name, row.Line, err)
			}
			st, err := src.at(row.Kappa, row.Gamma)
			seen.add(st.Regime, name, row.Line, err)
			cells = appendCells(cells[:0], row, &st, src.quantities)
			if err := emit(cells); err != nil {
				return err
			}
		}
	})
	if err == nil {
		seen.warn(cmd)
	}
	return err
}

// appendCells appends a row under resultColumns.
func appendCells(cells []report.Cell, row states.Row, st *interp.State, quantities []interp.Quantity) []report.Cell {
	cells = append(cells, report.Cell{Number: row.Kappa}, report.Cell{Number: row.Gamma})
	for _, text := range row.Others {
		cells = append(cells, report.Cell{Text: text})
	}
	for _, q := range quantities {
		v := math.NaN()
		if st.Regime != interp.Outside {
			v = st.Value(q)
		}
		cells = append(cells, report.Cell{Number: v})
	}
	return append(cells, report.Cell{Text: st.Regime.String()})
}

// interruptible returns a reader that fails once ctx ends, even while r blocks.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	return out
}
