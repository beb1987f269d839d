package datafile

import (
	"fmt"
	"hash/maphash"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// A review warns of rows that read well, but are probably not meant as they are read: a row of
// totals, a file that repeats another, or an input that contradicts the name of its folder.
type review struct {
	warn      func(string)
	hasOthers bool              // the table has several files
	seen      map[uint64]string // the name of the file with each digest
	warned    []string          // the kinds of warning that have been given

	// These are of the current file.
	file      *file
	keys      []partitionKey
	inputs    []int
	digest    maphash.Hash // of the first rows, the last, their count and the keys
	last      frame.Batch
	sums      []float64 // of each input
	summaries int       // rows with a label such as Total
	first     error     // says where the first of them is
}

func (r *review) begin(f *file, part Part, inputs []int) {
	r.inputs = slices.DeleteFunc(inputs, func(k int) bool { return k >= len(f.Schema().Columns) })
	r.file, r.keys, r.sums, r.summaries = f, part.keys, make([]float64, len(r.inputs)), 0
	r.digest.Reset()
}

// warnOnce gives only the first warning of each kind, since a folder may have thousands of files.
func (r *review) warnOnce(kind string, text error) {
	if !slices.Contains(r.warned, kind) {
		r.warned = append(r.warned, kind)
		r.warn(text.Error())
	}
}

// add takes the next rows of the current file.
func (r *review) add(b frame.Batch) {
	const digestRows, rounding = 64, 0.05
	r.last = b
	for row := 0; r.hasOthers && row < min(b.Len(), digestRows-b.RowsBefore); row++ {
		r.addToDigest(row)
	}
	for i, k := range r.inputs {
		name, inFolder := r.file.Schema().Columns[k].Name, math.NaN()
		if at := slices.IndexFunc(r.keys, func(key partitionKey) bool { return key.name == name }); at >= 0 {
			if v, err := strconv.ParseFloat(r.keys[at].value, 64); err == nil {
				inFolder = v
			}
		}
		values, _ := frame.Numbers(b.Arrays[k], parseFloat) // a bad number is reported elsewhere
		sum := r.sums[i]
		for row, v := range values {
			if sum += v; math.Abs(v-inFolder) > rounding*math.Abs(v) {
				r.warnOnce("folder", b.ErrorAt(row, fmt.Errorf("%s is taken as %g, though the name of its folder says %g", name, v, inFolder)))
				inFolder = math.NaN()
			}
		}
		r.sums[i] = sum
	}
	for _, column := range b.Arrays {
		if frame.IsText(column.DataType()) || column.DataType().ID() == arrow.DICTIONARY {
			r.countSummaries(b, column)
		}
	}
}

// countSummaries counts the cells of a column that label their row as a summary.
func (r *review) countSummaries(b frame.Batch, column arrow.Array) {
	var ordinary [256]string // recent cells that are no such label, by their length and last byte, since labels repeat
	for row := range b.Len() {
		a, i := frame.ResolveCategory(column, row)
		text, ok := a.(array.StringLike)
		if !ok || !a.IsValid(i) {
			continue
		}
		cell := text.Value(i)
		if cell == "" {
			continue
		}
		switch recent := &ordinary[byte(len(cell))<<5^cell[len(cell)-1]]; {
		case *recent == cell:
		case !isSummaryLabel(cell):
			*recent = cell
		default:
			if r.summaries++; r.summaries == 1 {
				r.first = b.ErrorAt(row, fmt.Errorf("the row %q seems to sum up others, %s", cell, summaryAdvice))
			}
		}
	}
}

const summaryAdvice = "but is read like any other; if it is no state, remove it"

func parseFloat(cell string) (float64, error) { return strconv.ParseFloat(cell, 64) }

func (r *review) addToDigest(row int) {
	for _, a := range r.last.Arrays {
		if !arrow.IsNested(a.DataType().ID()) {
			_, _ = r.digest.Write(append(frame.AppendText(nil, a, row), 0)) // a hash cannot fail
		}
	}
}

// end is called after the last rows of the current file.
func (r *review) end() {
	rows := r.file.rows
	if rows == 0 {
		return
	}
	lastRow := r.last.Len() - 1
	isSum := rows > 3 && len(r.inputs) > 1 // in a shorter file it may be so by chance, as in 1, 2, 3
	for i, k := range r.inputs {
		values, _ := frame.Numbers(r.last.Arrays[k], parseFloat)
		isSum = isSum && len(values) > lastRow && math.Abs(r.sums[i]/values[lastRow]-2) < 1e-4
	}
	if r.summaries > 0 && r.summaries < rows { // a label that every row has marks none of them
		r.warnOnce("summary", r.first)
	} else if isSum {
		r.warnOnce("summary", r.last.ErrorAt(lastRow, fmt.Errorf("the row is the sum of the rows above it, %s", summaryAdvice)))
	}
	if !r.hasOthers {
		return
	}
	r.addToDigest(lastRow)
	_, _ = fmt.Fprint(&r.digest, rows, r.keys)
	if twin := r.seen[r.digest.Sum64()]; twin != "" {
		r.warnOnce("twin", fmt.Errorf("%s seems to have the same rows as %s, so each is read twice; if it is a copy, leave it out", r.file.name, twin))
	}
	r.seen[r.digest.Sum64()] = r.file.name
}

// The words with which spreadsheets and people label a row that sums up others. A total's label may have other words beside it.
var (
	totalWords     = strings.Fields("sum average total totals subtotal totale totaal gesamt gesamtergebnis summe итого всего 合计 总计 合計 総計 합계")
	statisticWords = strings.Fields("all σ ∑ mean averages avg median std stdev stddev std.dev sd min max minimum maximum count overall " +
		"mittelwert somme suma soma somma moyenne promedio média среднее 平均")
)

func isSummaryLabel(cell string) bool {
	const longestLabel = 40
	if cell == "" || len(cell) > longestLabel || unicode.IsDigit(rune(cell[len(cell)-1])) && !strings.Contains(cell, " ") { // as most cells are: 2.5, run7
		return false
	}
	cell, _, _ = strings.Cut(cell, "(")
	cell = strings.ToLower(strings.TrimFunc(cell, func(c rune) bool { return unicode.IsSpace(c) || unicode.IsPunct(c) }))
	first, _, _ := strings.Cut(cell, " ")
	return slices.Contains(statisticWords, cell) || slices.Contains(totalWords, first) || slices.Contains(totalWords, cell[strings.LastIndexByte(cell, ' ')+1:])
}
