// Package report writes rows of results in any of the formats, as they come.
package report

import (
	"bufio"
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/arrowio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/parquetio"
)

// Options says how to write.
type Options struct {
	Format string // one of the Formats

	// Verbatim leaves alone the text that a spreadsheet would take for a formula.
	// Otherwise, in CSV and TSV, it gets an apostrophe, and Warn is told.
	Verbatim bool
	Warn     func(string)
}

var (
	binary  = map[string]func(io.Writer, frame.Schema) (frame.Writer, error){"parquet": parquetio.NewWriter, "arrow": arrowio.NewWriter}
	layouts = map[string]func([]frame.Column, Options) layout{"text": newText, "csv": newCSV, "tsv": newCSV, "json": newJSON}
)

// Formats returns the names of the formats.
func Formats() []string {
	return slices.Concat(slices.Sorted(maps.Keys(layouts)), slices.Sorted(maps.Keys(binary)))
}

// IsBinary reports whether a format is not text.
func IsBinary(format string) bool { return binary[format] != nil }

// Write writes all the rows. It writes nothing until the first batch has been read without error.
func Write(out io.Writer, rows frame.Reader, opts Options) error {
	b, readErr := rows.Next()
	if readErr != nil && !errors.Is(readErr, io.EOF) {
		return readErr
	}
	buffered := bufio.NewWriterSize(out, 1<<16)
	w, err := newWriter(buffered, rows.Schema(), opts)
	if err != nil {
		return err
	}
	for ; readErr == nil; b, readErr = rows.Next() {
		if err := w.Write(b); err != nil {
			return err
		}
		if err := buffered.Flush(); err != nil {
			return err
		}
	}
	if !errors.Is(readErr, io.EOF) {
		return readErr
	}
	if err := w.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}

func newWriter(out io.Writer, s frame.Schema, opts Options) (frame.Writer, error) {
	if IsBinary(opts.Format) {
		return binary[opts.Format](out, s)
	}
	p := &printer{out: out, layout: layouts[opts.Format](s.Columns, opts), columns: s.Columns}
	if csv, ok := p.layout.(*csvLayout); ok {
		return &parallelCSV{printer: p, csv: csv}, nil
	}
	return p, nil
}

// A layout appends one format of text to a buffer.
type layout interface {
	row(dst []byte, b frame.Batch, i int) []byte
	end(dst []byte) []byte
}

// A printer is a frame.Writer that writes a layout.
type printer struct {
	out     io.Writer
	layout  layout
	columns []frame.Column
	line    []byte
}

// cannotPrint begins the error for a value that makes Arrow panic, such as a time of no known unit.
const cannotPrint = "cannot print a value"

func (p *printer) Write(b frame.Batch) (err error) {
	defer frame.Recover(&err, cannotPrint)
	for k, a := range b.Arrays {
		if err == nil && arrow.IsNested(a.DataType().ID()) { // one cell may repeat a long category any number of times
			err = frame.CheckExpanded(p.columns[k].Name, a)
		}
	}
	for i := 0; i < b.Len() && err == nil; i++ {
		p.line = p.layout.row(p.line[:0], b, i)
		_, err = p.out.Write(p.line)
	}
	return err
}

func (p *printer) Close() error {
	_, err := p.out.Write(p.layout.end(nil))
	return err
}
