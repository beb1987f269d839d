package report

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	textDigits  = 6 // all that the default table's 10⁻⁶ supports
	numberWidth = len("-1.23456e-07")
)

// A textLayout is for reading. One row is a list, with each column's unit and
// meaning beside its value. More are a table, under a legend of the same.
type textLayout struct {
	w       *bufio.Writer
	columns []Column
	first   []Cell // held until it is known whether more follow
	rows    int
}

func newText(w *bufio.Writer, columns []Column) layout { return &textLayout{w: w, columns: columns} }

func (l *textLayout) row(cells []Cell) {
	switch l.rows++; l.rows {
	case 1:
		l.first = slices.Clone(cells)
		return
	case 2:
		l.heading()
		l.line(func(i int) string { return l.text(l.first, i) })
	}
	l.line(func(i int) string { return l.text(cells, i) })
}

func (l *textLayout) end() {
	switch l.rows {
	case 0:
		l.heading()
	case 1:
		var lines [][]string
		for i, c := range l.columns {
			lines = append(lines, []string{c.Name, "= " + l.text(l.first, i), unit(c), c.Meaning})
		}
		put(l.w, []byte(Align(lines)))
	}
}

func (l *textLayout) heading() {
	var legend [][]string
	for _, c := range l.columns {
		if c.Meaning != "" {
			legend = append(legend, []string{"# " + c.Name, unit(c), c.Meaning})
		}
	}
	put(l.w, []byte(Align(legend)))
	l.line(func(i int) string { return l.columns[i].Name })
}

func (l *textLayout) line(field func(i int) string) {
	var b []byte
	for i, c := range l.columns {
		b = fmt.Appendf(b, "%*s ", max(numberWidth, utf8.RuneCountInString(c.Name)), field(i))
	}
	b[len(b)-1] = '\n'
	put(l.w, b)
}

func (l *textLayout) text(cells []Cell, i int) string {
	if l.columns[i].IsText {
		return cells[i].Text
	}
	return string(appendNumber(nil, cells[i].Number, textDigits))
}

// unit leaves that of a pure number blank.
func unit(c Column) string {
	if c.Unit == "1" {
		return ""
	}
	return c.Unit
}

// Align returns lines of fields as text, in columns.
func Align(lines [][]string) string {
	widths := map[int]int{}
	for _, fields := range lines {
		for i, field := range fields {
			widths[i] = max(widths[i], utf8.RuneCountInString(field))
		}
	}
	var text strings.Builder
	for _, fields := range lines {
		var line string
		for i, field := range fields {
			if widths[i] > 0 {
				line += fmt.Sprintf("%-*s  ", widths[i], field)
			}
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}
