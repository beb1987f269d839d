package report

import (
	"bufio"
	"strings"
)

type csvLayout struct {
	w       *bufio.Writer
	columns []Column
	line    []byte
}

func newCSV(w *bufio.Writer, columns []Column) layout {
	l := &csvLayout{w: w, columns: columns}
	for _, c := range columns {
		l.line = append(appendField(l.line, c.Name), ',')
	}
	l.endLine()
	return l
}

func (l *csvLayout) row(cells []Cell) {
	for i, c := range l.columns {
		if c.IsText {
			l.line = appendField(l.line, cells[i].Text)
		} else {
			l.line = appendNumber(l.line, cells[i].Number, -1)
		}
		l.line = append(l.line, ',')
	}
	l.endLine()
}

func (l *csvLayout) endLine() {
	l.line[len(l.line)-1] = '\n'
	put(l.w, l.line)
	l.line = l.line[:0]
}

func (*csvLayout) end() {}

func appendField(b []byte, text string) []byte {
	if strings.ContainsAny(text, ",\"\r\n") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(b, text...)
}
