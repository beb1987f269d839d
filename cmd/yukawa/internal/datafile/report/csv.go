package report

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"sync/atomic"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/decimal"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// A csvLayout writes CSV, or the same with tabs.
type csvLayout struct {
	Options
	separator byte
	header    []byte // until it is written
	isNumber  []bool
	formulas  atomic.Int64 // cells that got an apostrophe
}

func newCSV(columns []frame.Column, opts Options) layout {
	l := &csvLayout{Options: opts, separator: ','}
	if opts.Format == "tsv" {
		l.separator = '\t'
	}
	for _, c := range columns {
		l.header = append(l.escape(append(l.header, c.Name...), len(l.header)), l.separator)
		l.isNumber = append(l.isNumber, frame.IsNumber(c.Type))
	}
	l.header[len(l.header)-1] = '\n'
	return l
}

func (l *csvLayout) row(dst []byte, b frame.Batch, i int) []byte {
	dst, l.header = append(dst, l.header...), nil
	for k, a := range b.Arrays {
		start := len(dst)
		if dst = frame.AppendText(dst, a, i); !l.isNumber[k] {
			dst = l.escape(dst, start)
		} else if arrow.IsFloating(a.DataType().ID()) && len(dst) > start && isWhole(dst[start:]) {
			dst = append(dst, ".0"...) // so that a reader does not take the column for integers
		}
		dst = append(dst, l.separator)
	}
	dst[len(dst)-1] = '\n'
	return dst
}

func isWhole(number []byte) bool {
	return !slices.ContainsFunc(number, func(c byte) bool { return c == '.' || c > '9' })
}

func (l *csvLayout) end(dst []byte) []byte {
	if count := l.formulas.Load(); count > 0 {
		l.Warn(fmt.Sprintf("a spreadsheet would take the text of %d cells for a formula, so each now begins with an apostrophe; --verbatim leaves them as they are", count))
	}
	return append(dst, l.header...)
}

// signedNonFormula matches text that begins with a sign but is not a formula: a number, or only dashes.
var signedNonFormula = regexp.MustCompile(`(?i)^[-+](-*|[\d.,]+([edq]?[-+]?\d+)? *%?|inf|infinity|nan) *$`)

// isPlain is a quick test for the most common cells that need no escape: words and numbers. Quotes, separators and line ends
// all come before the dash in ASCII.
func isPlain(cell []byte) bool {
	if len(cell) > 1 && cell[0] == '-' {
		_, isNumber := decimal.Parse(string(cell), '.')
		return isNumber
	}
	return len(cell) == 0 || cell[0] > '-' && cell[0] != '=' && cell[0] != '@' && !slices.ContainsFunc(cell, func(c byte) bool { return c < '-' && c != ' ' })
}

// escape quotes line[start:] if CSV needs that, and puts an apostrophe before it if a spreadsheet would run it as a formula.
func (l *csvLayout) escape(line []byte, start int) []byte {
	cell := line[start:]
	if isPlain(cell) {
		return line
	}
	if text := bytes.TrimLeft(cell, "\t\r"); !l.Verbatim && len(text) > 0 && bytes.IndexByte([]byte("=+-@"), text[0]) >= 0 && !signedNonFormula.Match(text) {
		cell = append([]byte{'\''}, cell...)
		l.formulas.Add(1)
	}
	for i, c := range cell {
		if c == l.separator || c == '"' || c == '\n' || c == '\r' || c == ' ' && i == 0 {
			cell = fmt.Appendf(nil, `"%s"`, bytes.ReplaceAll(cell, []byte(`"`), []byte(`""`)))
			break
		}
	}
	return append(line[:start], cell...)
}
