// Package states reads the (κ, Γ) of each row of a CSV file, as it streams.
package states

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Row is one state.
type Row struct {
	Line         int
	Kappa, Gamma float64  // NaN for an empty cell
	Others       []string // the cells of the other columns; valid until the next row
}

// Reader reads rows.
type Reader struct {
	// Others names the columns besides kappa and gamma.
	Others []string

	name string
	header
	csv    *csv.Reader
	others []string
}

// NewReader reads as far as the header. The name of the file is for errors.
// Text is UTF-8, unless a byte-order mark says that it is UTF-16.
func NewReader(r io.Reader, name string) (*Reader, error) {
	h, text, err := findHeader(bufio.NewReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop))))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	reader := &Reader{name: name, header: h, csv: newCSV(text, h.separator), Others: h.rest(nil, h.names)}
	reader.csv.ReuseRecord = true
	return reader, nil
}

func newCSV(r io.Reader, separator rune) *csv.Reader {
	c := csv.NewReader(r)
	c.Comma, c.FieldsPerRecord = separator, -1
	c.TrimLeadingSpace = separator != '\t' // which would swallow an empty cell
	return c
}

// Next returns the next row that is not blank, or io.EOF.
func (r *Reader) Next() (Row, error) {
	for {
		cells, err := r.csv.Read()
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			return Row{}, r.errorAt(r.line+syntax.StartLine, syntax.Err)
		}
		if err != nil {
			return Row{}, err
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return strings.TrimSpace(cell) != "" }) {
			line, _ := r.csv.FieldPos(0)
			row, err := r.parse(cells)
			row.Line = r.line + line
			return row, r.errorAt(row.Line, err)
		}
	}
}

func (r *Reader) errorAt(line int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s line %d: %w", r.name, line, err)
}

func (r *Reader) parse(cells []string) (row Row, err error) {
	if len(cells) != len(r.names) {
		return Row{}, fmt.Errorf("the header has %d cells and this row has %d", len(r.names), len(cells))
	}
	if row.Kappa, err = number("kappa", cells[r.kappa]); err != nil {
		return Row{}, err
	}
	if row.Gamma, err = number("gamma", cells[r.gamma]); err != nil {
		return Row{}, err
	}
	r.others = r.rest(r.others[:0], cells)
	row.Others = r.others
	return row, nil
}

func number(column, cell string) (float64, error) {
	if cell = strings.TrimSpace(cell); cell == "" {
		return math.NaN(), nil
	}
	v, err := strconv.ParseFloat(cell, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, fmt.Errorf("%s %q is not a number; write it like 1234.5 or 1.2e3", column, cell)
	}
	return v, nil // one out of range is infinite, and so outside any table
}
