package report

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"

	"github.com/apache/arrow/go/v17/arrow/array"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

const (
	textDigits  = 6 // as many as the default table's tolerance of 10⁻⁶ supports
	numberWidth = len("-1.23456e-07")
)

// A textLayout is for people to read. A single row is printed as a list, with each column's unit and
// meaning beside its value. Several rows are a table, under a legend of the units and meanings.
type textLayout struct {
	columns []frame.Column
	first   []string // the first row, held until it is known whether more follow
	rows    int
}

func newText(columns []frame.Column, _ Options) layout { return &textLayout{columns: columns} }

func (l *textLayout) row(dst []byte, b frame.Batch, i int) []byte {
	cells := make([]string, len(b.Arrays))
	for k, a := range b.Arrays {
		if floats, ok := a.(*array.Float64); ok && a.IsValid(i) && l.columns[k].Meaning != "" {
			cells[k] = string(frame.AppendNumber(nil, floats.Value(i), textDigits, 64))
		} else {
			cells[k] = quoteCell(string(frame.AppendText(nil, a, i)))
		}
	}
	switch l.rows++; l.rows {
	case 1:
		l.first = cells
		return dst
	case 2:
		dst = l.line(l.heading(dst), l.first)
	}
	return l.line(dst, cells)
}

func (l *textLayout) end(dst []byte) []byte {
	switch l.rows {
	case 0:
		return l.heading(dst)
	case 1:
		var lines [][]string
		for k, c := range l.columns {
			lines = append(lines, []string{quoteCell(c.Name), "= " + l.first[k], unit(c), c.Meaning})
		}
		return append(dst, Align(lines)...)
	}
	return dst
}

func (l *textLayout) heading(dst []byte) []byte {
	var legend [][]string
	var names []string
	for _, c := range l.columns {
		if names = append(names, quoteCell(c.Name)); c.Meaning != "" {
			legend = append(legend, []string{"# " + quoteCell(c.Name), unit(c), c.Meaning})
		}
	}
	return l.line(append(dst, Align(legend)...), names)
}

func (l *textLayout) line(dst []byte, cells []string) []byte {
	for k, c := range l.columns {
		for range max(numberWidth, utf8.RuneCountInString(c.Name)) - utf8.RuneCountInString(cells[k]) {
			dst = append(dst, ' ')
		}
		dst = append(append(dst, cells[k]...), ' ')
	}
	dst[len(dst)-1] = '\n'
	return dst
}

// quoteCell quotes text that would not read back as one column of the table, and escapes any control
// character, which a terminal would obey.
func quoteCell(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strings.ReplaceAll(strconv.Quote(text), `\"`, `""`)
	}
	if text == "" || text[0] == '#' || strings.ContainsAny(text, `" `) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// unit returns a column's unit, or "" for a pure number.
func unit(c frame.Column) string {
	if c.Unit == "1" {
		return ""
	}
	return c.Unit
}

// Align returns lines of fields as text, in columns. Each line has the same number of fields.
func Align(lines [][]string) string {
	var text strings.Builder // which cannot fail
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.DiscardEmptyColumns)
	for _, fields := range lines {
		// Only columns that end in \v are discarded, and the byte 0xff would begin an escape.
		_, _ = fmt.Fprintln(w, strings.ToValidUTF8(strings.Join(fields, "\v"), "\uFFFD"))
	}
	_ = w.Flush()
	return trailingSpaces.ReplaceAllString(text.String(), "")
}

var trailingSpaces = regexp.MustCompile(`(?m) +$`)
