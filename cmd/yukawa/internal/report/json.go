package report

import (
	"bufio"
	"encoding/json"
	"math"
)

// A jsonLayout writes an array with an object for each row. JSON has no NaN or
// infinity, so they become null and the string "Infinity", which the number
// parsers of most languages accept.
type jsonLayout struct {
	w       *bufio.Writer
	columns []Column
	keys    [][]byte
	line    []byte
	begun   bool
}

func newJSON(w *bufio.Writer, columns []Column) layout {
	l := &jsonLayout{w: w, columns: columns}
	for _, c := range columns {
		l.keys = append(l.keys, append(quote(c.Name), ": "...))
	}
	return l
}

func (l *jsonLayout) row(cells []Cell) {
	b := append(l.line[:0], ",\n  {"...)
	if !l.begun {
		b[0], l.begun = '[', true
	}
	for i, c := range l.columns {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = append(b, l.keys[i]...)
		switch v := cells[i].Number; {
		case c.IsText:
			b = append(b, quote(cells[i].Text)...)
		case math.IsNaN(v):
			b = append(b, "null"...)
		case math.IsInf(v, 1):
			b = append(b, `"Infinity"`...)
		case math.IsInf(v, -1):
			b = append(b, `"-Infinity"`...)
		default:
			b = appendNumber(b, v, -1)
		}
	}
	l.line = append(b, '}')
	put(l.w, l.line)
}

func (l *jsonLayout) end() {
	if !l.begun {
		put(l.w, []byte("["))
	}
	put(l.w, []byte("\n]\n"))
}

func quote(text string) []byte {
	b, _ := json.Marshal(text) // a string cannot fail
	return b
}
