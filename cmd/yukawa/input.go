package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states"
)

// inputFlags says how to read a user's file.
type inputFlags struct {
	columns           []string
	encoding, decimal string

	request states.Request
	text    textin.Options
}

func (f *inputFlags) addInputFlags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.columns, "column", nil, "read an input from another column, by name or number, as `INPUT=COLUMN`; repeat it for more")
	cmd.Flags().StringVar(&f.encoding, "encoding", "", "the `NAME` of a text file's code page, such as windows-1251, if it is not Unicode")
	addChoice(cmd, &f.decimal, "decimal", "a text file's decimal mark, if it is in doubt or has separators of thousands", "point", "comma")
}

// checkInput parses the flags, and keeps the ways to give a state that the flags allow.
func (f *inputFlags) checkInput(cmd *cobra.Command, paths ...string) (err error) {
	for _, flag := range []string{"column", "encoding", "decimal"} {
		if cmd.Flags().Changed(flag) && len(paths) == 0 {
			return fmt.Errorf("--%s goes only with a file", flag)
		}
	}
	if slices.Contains(paths, "") {
		return errors.New("the name of the file is empty")
	}
	for i, path := range paths {
		if slices.Contains(paths[:i], path) {
			return fmt.Errorf("%s is given twice", path)
		}
	}
	f.request.Columns = map[string]string{}
	for _, pair := range f.columns {
		name, column, _ := strings.Cut(pair, "=")
		if column = strings.TrimSpace(column); column == "" {
			return fmt.Errorf("--column %q: give an input and its column, as in --column gamma=coupling", pair)
		}
		f.request.Columns[strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "-", "_")] = column
	}
	f.text = textin.Options{Decimal: map[string]byte{"point": '.', "comma": ','}[f.decimal], Warn: warner(cmd)}
	if f.encoding != "" {
		if f.text.Encoding, err = textin.ParseEncoding(f.encoding); err != nil {
			return err
		}
	}
	return f.request.KeepMatchingForms()
}

// open opens some files or folders as one table, and finds the request's inputs in it.
func (f *inputFlags) open(cmd *cobra.Command, paths ...string) (*datafile.Table, *states.Binding, error) {
	parts, err := datafile.Parts(paths)
	if err != nil {
		return nil, nil, err
	}
	f.text.Find = f.request.Find
	f.text.Bind = func(s frame.Schema) (textin.Binding, error) { return f.request.Bind(s) }
	rows, err := datafile.Open(cmd.Context(), parts, f.text)
	if err != nil {
		return nil, nil, err
	}
	binding, err := f.request.Bind(rows.Schema())
	if err != nil {
		rows.Close()
		return nil, nil, fmt.Errorf("%s: %w", rows.Name, err)
	}
	for _, notice := range binding.Notices {
		note(cmd, "%s %s", rows.Name, notice)
	}
	return rows, binding, nil
}
