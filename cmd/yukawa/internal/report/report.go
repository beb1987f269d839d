// Package report prints rows of results as text, CSV or JSON, as they come.
package report

import (
	"bufio"
	"cmp"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
)

// Column describes one column of a report.
type Column struct {
	Name, Unit, Meaning string
	IsText              bool // its cells use Text and not Number
}

// Cell is one value.
type Cell struct {
	Number float64
	Text   string
}

// A layout writes one format. Write errors wait in the buffer.
type layout interface {
	row(cells []Cell)
	end()
}

var layouts = map[string]func(*bufio.Writer, []Column) layout{"text": newText, "csv": newCSV, "json": newJSON}

// Formats returns the names of the formats.
func Formats() []string { return slices.Sorted(maps.Keys(layouts)) }

// Write prints the rows that produce emits, in one of the Formats. It does not
// retain their cells. Once w fails, emit returns the error.
func Write(w io.Writer, format string, columns []Column, produce func(emit func([]Cell) error) error) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	l := layouts[format](buffered, columns)
	err := produce(func(cells []Cell) error {
		l.row(cells)
		_, err := buffered.Write(nil)
		return err
	})
	if err == nil {
		l.end()
	}
	return cmp.Or(err, buffered.Flush())
}

// appendNumber appends v to the given significant digits, or with −1, to as many
// as it takes to read the same number back.
func appendNumber(b []byte, v float64, digits int) []byte {
	if math.IsInf(v, 1) {
		return append(b, "Inf"...) // without strconv's plus sign
	}
	return strconv.AppendFloat(b, v, 'g', digits, 64)
}

// put writes to w. The buffer keeps any error for Write to report.
func put(w *bufio.Writer, b []byte) { _, _ = w.Write(b) }
