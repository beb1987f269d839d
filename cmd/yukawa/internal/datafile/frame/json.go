package frame

import (
	"bytes"
	"encoding/json"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// AppendJSON appends cell i as JSON. JSON has no NaN or infinity, so they become null
// and the string "Infinity", which the number parsers of most languages accept.
func AppendJSON(b []byte, a arrow.Array, i int) []byte {
	if a, i = ResolveCategory(a, i); IsNull(a, i) {
		return append(b, "null"...)
	}
	switch a := a.(type) {
	case *array.Struct:
		b = append(b, '{')
		for k, field := range a.DataType().(*arrow.StructType).Fields() {
			b = AppendJSON(append(AppendQuoted(appendComma(b, k > 0), field.Name), ": "...), a.Field(k), i)
		}
		return append(b, '}')
	case array.ListLike:
		b = append(b, '[')
		from, to := a.ValueOffsets(i)
		for k, start := from, len(b); k < to; k++ {
			if len(b)-start > MaxBuffer { // each item repeats the names of a struct's fields
				panic(ErrTooLarge)
			}
			b = AppendJSON(appendComma(b, k > from), a.ListValues(), int(k))
		}
		return append(b, ']')
	}
	start := len(b)
	b = AppendText(b, a, i)
	switch text := b[start:]; {
	case !IsNumber(a.DataType()) && a.DataType().ID() != arrow.BOOL:
		return AppendQuoted(b[:start], string(text))
	case string(text) == "NaN":
		return append(b[:start], "null"...)
	case bytes.HasSuffix(text, []byte("inf")):
		return AppendQuoted(b[:start], string(text[:len(text)-len("inf")])+"Infinity")
	}
	return b
}

// AppendQuoted appends text as a JSON string.
func AppendQuoted(b []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return append(b, quoted...)
}

func appendComma(b []byte, wanted bool) []byte {
	if wanted {
		return append(b, ", "...)
	}
	return b
}
