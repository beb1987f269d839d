package report

import "github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"

// A jsonLayout writes an array with an object for each row.
type jsonLayout struct {
	keys  [][]byte
	begun bool
}

func newJSON(columns []frame.Column, _ Options) layout {
	l := &jsonLayout{}
	before := "\n  {"
	for _, c := range columns {
		l.keys, before = append(l.keys, append(frame.AppendQuoted([]byte(before), c.Name), ": "...)), ", "
	}
	return l
}

func (l *jsonLayout) row(dst []byte, b frame.Batch, i int) []byte {
	if dst = append(dst, ','); !l.begun {
		dst[len(dst)-1], l.begun = '[', true
	}
	for k, a := range b.Arrays {
		dst = frame.AppendJSON(append(dst, l.keys[k]...), a, i)
	}
	return append(dst, '}')
}

func (l *jsonLayout) end(dst []byte) []byte {
	if !l.begun {
		dst = append(dst, '[')
	}
	return append(dst, "\n]\n"...)
}
