package textin

import (
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/decimal"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// This file is a short cut for nextRow and appendRow, in one pass over the text. It takes only plain rows, as programs write
// them: a cell for each name, a bare number in each numeric column, and nothing that needs a check. It makes no error or warning.

// mayHavePlainRows reports whether a plain row is sure to mean the same to nextRow and appendRow.
func (r *reader) mayHavePlainRows() bool {
	return len(r.kept) == len(r.names) && !r.isPadded && r.numbers.mark != 0 && r.numbers.mark != byte(r.separator) &&
		len(r.numeric) > 0 && !isNumber(r.names[r.numeric[0]]) && // so the row is neither blank nor the header
		(r.separator != whitespace || len(r.numeric) == len(r.names))
}

// appendPlainRows appends rows up to the first that is not plain, or until the batch is full. It returns the size of the batch's cells.
func (r *reader) appendPlainRows(b *frame.Batch, size int, floats [][]float64, texts []*frame.Strings) int {
	if len(r.lines.ahead) > 0 || !r.lines.isClean {
		return size
	}
	r.values, r.cells = slices.Grow(r.values[:0], len(floats)), slices.Grow(r.cells[:0], len(floats))
	values, cells := r.values[:len(floats)], r.cells[:len(floats)]
	for len(b.Lines) < cap(b.Lines) && size < batchBytes {
		text, at, rowSize := r.lines.block, 0, 0
		for k := range values {
			var length int
			if texts[k] == nil {
				values[k], length = decimal.ParsePrefix(text[at:], r.numbers.mark)
				rowSize += length
			} else {
				cells[k], length = r.separator.plainCell(text[at:], k == 0)
				rowSize += len(cells[k])
			}
			end := byte(r.separator)
			if k == len(values)-1 {
				end = '\n'
			}
			if at += length + 1; length == 0 && texts[k] == nil || at > len(text) || text[at-1] != end {
				return size
			}
		}
		for k, v := range values {
			if texts[k] == nil {
				floats[k] = append(floats[k], v)
			} else {
				texts[k].Append(r.numbers.withDecimalPoint(cells[k]))
			}
		}
		b.Lines, size = append(b.Lines, r.lines.skip(at)), size+rowSize
	}
	return size
}

// plainCell returns the cell at the start of a text, and its length with any quotes. It stops short, where
// no separator follows, at what could be a comment, a byte-order mark, or a quote that is not simple.
func (s separator) plainCell(text string, isFirst bool) (cell string, length int) {
	if rest, isQuoted := strings.CutPrefix(text, `"`); isQuoted {
		if end := strings.IndexAny(rest, "\"\n"); end >= 0 && rest[end] == '"' {
			return rest[:end], end + len(`""`)
		}
		return "", 0
	}
	if isFirst && (text == "" || text[0] < '+' || text[0] == "\ufeff"[0]) { // spaces and the marks of comments come before + in ASCII
		return "", 0
	}
	for length < len(text) && text[length] != byte(s) && text[length] != '\n' && text[length] != '"' {
		length++
	}
	return text[:length], length
}
