package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/report"
	"github.com/yukawa-eos/yukawa/table/atomicfile"
)

// output holds --format and -o.
type output struct{ format, path string }

func (o *output) addFlags(cmd *cobra.Command) {
	addChoice(cmd, &o.format, "format", "format of the results, if not text or that of -o's extension", report.Formats()...)
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write the results to `FILE`, not to standard output")
}

// chooseFormat settles the format, if the flag has not.
func (o *output) chooseFormat() error {
	if o.format != "" {
		return nil
	}
	switch extension := strings.ToLower(filepath.Ext(o.path)); extension {
	case ".csv", ".json":
		o.format = extension[1:]
	case ".parquet", ".arrow", ".feather", ".tsv", ".xlsx":
		return fmt.Errorf("cannot write results as %s; use .csv, .json or .txt, or give --format", extension)
	default:
		o.format = "text"
	}
	return nil
}

// checkText refuses text that the format would alter. CSV and text pass any bytes through.
func (o *output) checkText(cells []string) error {
	for _, cell := range cells {
		if o.format == "json" && !utf8.ValidString(cell) {
			return fmt.Errorf("%q is not UTF-8, which JSON needs; save the file as UTF-8", cell)
		}
	}
	return nil
}

func (o *output) write(cmd *cobra.Command, columns []report.Column, produce func(emit func([]report.Cell) error) error) error {
	return o.to(cmd, func(w io.Writer) error { return report.Write(w, o.format, columns, produce) })
}

// to runs write on the file, or on standard output.
func (o *output) to(cmd *cobra.Command, write func(io.Writer) error) error {
	if o.path == "" || o.path == "-" {
		return write(cmd.OutOrStdout())
	}
	return atomicfile.Write(o.path, write)
}

// sameFile reports whether two paths lead to one file that exists.
func sameFile(a, b string) bool {
	statA, errA := os.Stat(a)
	statB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(statA, statB)
}
