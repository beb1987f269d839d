package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/csource"
	"github.com/yukawa-eos/yukawa/interp"
)

var defaultFast = []interp.Quantity{interp.UEx, interp.PEx, interp.FEx}

type exportCommand struct {
	output
	tableFlag
	name             string
	quantities, fast []string

	options interp.FlatOptions // Fast is nil for all
}

func newExport() *cobra.Command {
	var e exportCommand
	cmd := &cobra.Command{
		Use:   "export -o FILE",
		Short: "Write a table for C, C++, Fortran, Python or a small Go program",
		Long: `Write a table in the flat format, which programs use in place, or the same
bytes as a C source file to compile in.

Each quantity takes 8 bytes a node, which is 0.7 MB for the embedded table. A
fast one takes 128 bytes a node more (10.8 MB), and C, Fortran and Python look
it up about 1.7 times as quickly. For Go, give --fast none.

gamma_melt is always written, for the regime. u_ex and einstein_frequency share
their numbers, so either brings the other.`,
		Example: `  yukawa export --format flat -o default.ykw
  yukawa export -o small.ykw --quantities u_ex,p_ex --fast none
  yukawa export -o eos.c --name eos --quantities f_ex --table wide.arrow`,
		Args:    cobra.NoArgs,
		PreRunE: e.check,
		RunE:    work(e.run),
	}
	flags := cmd.Flags()
	flags.StringVarP(&e.path, "output", "o", "", "write to `FILE`, or to standard output if it is -")
	addChoice(cmd, &e.format, "format", "format, if not that of -o's extension (.ykw or .c)", "flat", "c")
	flags.StringSliceVar(&e.quantities, "quantities", []string{"all"}, "`NAMES` of the quantities to write, separated by commas")
	flags.StringSliceVar(&e.fast, "fast", nil, "`NAMES` of those to make fast, or none or all (default those of u_ex, p_ex and f_ex that are written)")
	flags.StringVar(&e.name, "name", "yukawa_data", "the `IDENTIFIER` of the array in a C file")
	complete(cmd, "quantities", completeQuantities)
	complete(cmd, "fast", completeQuantities)
	e.addTableFlags(cmd)
	return cmd
}

func (e *exportCommand) check(cmd *cobra.Command, _ []string) (err error) {
	if e.format == "" {
		e.format = map[string]string{".ykw": "flat", ".c": "c", ".cc": "c", ".cpp": "c"}[strings.ToLower(filepath.Ext(e.path))]
	}
	switch given := cmd.Flags().Changed; {
	case e.path == "":
		return errors.New("give the file to write, as in -o table.ykw")
	case e.format == "":
		return fmt.Errorf("cannot tell a format from the name %s; use .ykw or .c, or give --format", e.path)
	case sameFile(e.tablePath, e.path):
		return fmt.Errorf("%s is the table being exported; write to another file", e.path)
	case given("name") && e.format != "c":
		return errors.New("--name goes only with --format c")
	}
	if err := e.checkTable(cmd); err != nil {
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
	tab, err := loadTable(e.tablePath)
	if err != nil {
		return err
	}
	if e.options.Quantities == nil {
		e.options.Quantities = tab.Quantities()
	}
	if e.options.Fast == nil {
		e.options.Fast = slices.DeleteFunc(slices.Clone(e.options.Quantities), func(q interp.Quantity) bool {
			return !cmd.Flags().Changed("fast") && !slices.Contains(defaultFast, q)
		})
	}
	return e.to(cmd, func(w io.Writer) error {
		w = stoppable{cmd.Context(), w}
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
