package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/decimal"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// A parallelCSV formats the parts of a batch on all cores, and writes them in order. It takes only batches of
// float64, text and short categories: their text is not much larger than they are, and several goroutines may read them.
// The printer writes any other batch, row by row.
type parallelCSV struct {
	*printer
	csv   *csvLayout
	parts [][]byte // reused
}

const (
	partCells    = 1 << 15 // which take about a millisecond
	maxBatchSize = 1 << 24 // in bytes, since the text of a whole batch is held at once
)

func (p *parallelCSV) Write(b frame.Batch) (err error) {
	defer frame.Recover(&err, cannotPrint)
	columns := make([]plainColumn, len(b.Arrays))
	isSmall := b.Size() <= maxBatchSize
	for k, a := range b.Arrays {
		if !isSmall || !columns[k].set(a) {
			return p.printer.Write(b)
		}
	}
	rows := max(partCells/len(columns), 1)
	done := make([]chan error, (b.Len()+rows-1)/rows)
	p.parts = append(p.parts, make([][]byte, max(len(done)-len(p.parts), 0))...)
	for i := range done {
		text := append(p.parts[i][:0], p.csv.header...)
		done[i], p.csv.header = make(chan error, 1), nil
		format := func() (err error) {
			defer frame.Recover(&err, cannotPrint)
			p.parts[i] = p.csv.appendRows(text, columns, i*rows, min((i+1)*rows, b.Len()))
			return nil
		}
		go func() { done[i] <- format() }()
	}
	for i := range done {
		if err = cmp.Or(err, <-done[i]); err == nil {
			_, err = p.out.Write(p.parts[i])
		}
	}
	return err
}

// A plainColumn has floats, categories or texts.
type plainColumn struct {
	nullable arrow.Array // nil if there are no nulls
	floats   []float64
	codes    []int8
	names    []shortName // for each code
	texts    *array.String
}

// A shortName is copied whole, with no branch on its length, which would be mispredicted.
type shortName struct {
	text   [longestName]byte
	length int
}

const longestName = 16

// set takes the cells of an array, and reports whether it is plain.
func (c *plainColumn) set(a arrow.Array) bool {
	if a.NullN() > 0 {
		c.nullable = a
	}
	switch a := a.(type) {
	case *array.Float64:
		c.floats = a.Float64Values()
	case *array.String:
		c.texts = a
	case *array.Dictionary:
		names, isText := a.Dictionary().(*array.String)
		codes, isFew := a.Indices().(*array.Int8)
		if !isText || !isFew || names.NullN() > 0 || names.Len() > math.MaxInt8 {
			return false
		}
		c.codes, c.names = codes.Int8Values(), make([]shortName, names.Len())
		for i := range c.names {
			name := &c.names[i]
			if name.length = copy(name.text[:], names.Value(i)); name.length < names.ValueLen(i) || !isPlain(name.text[:name.length]) {
				return false
			}
		}
	default:
		return false
	}
	return true
}

// appendRows appends what row would, for the rows from first up to end.
func (l *csvLayout) appendRows(dst []byte, columns []plainColumn, first, end int) []byte {
	for i := first; i < end; i++ {
		for k := range columns {
			switch c, start := &columns[k], len(dst); {
			case c.nullable != nil && c.nullable.IsNull(i):
			case c.floats != nil:
				if dst = decimal.Append(dst, c.floats[i]); len(dst)-start <= len("-999999") { // a longer one has a point or an exponent
					dst = endShortFloat(dst, start, c.floats[i])
				}
			case c.codes != nil:
				name := &c.names[c.codes[i]]
				dst = slices.Grow(dst, len(name.text))[:start+name.length]
				*(*[longestName]byte)(dst[start : start+longestName]) = name.text
			default:
				dst = l.escape(append(dst, c.texts.Value(i)...), start)
			}
			dst = append(dst, l.separator)
		}
		dst[len(dst)-1] = '\n'
	}
	return dst
}

// endShortFloat spells the float at line[start:] as row does, if it is whole or infinite.
func endShortFloat(line []byte, start int, v float64) []byte {
	switch {
	case math.IsInf(v, 0):
		return frame.AppendNumber(line[:start], v, -1, 64)
	case v == math.Trunc(v) && isWhole(line[start:]):
		return append(line, ".0"...)
	}
	return line
}
