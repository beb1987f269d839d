package datafile

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
)

// repeatedBatch is a frame.Reader that gives one batch several times.
type repeatedBatch struct {
	columns []frame.Column
	arrays  []arrow.Array
	times   int
}

func (r *repeatedBatch) Schema() frame.Schema { return frame.Schema{Columns: r.columns} }

func (r *repeatedBatch) Next() (frame.Batch, error) {
	if r.times--; r.times < 0 {
		return frame.Batch{}, io.EOF
	}
	return frame.Batch{Arrays: r.arrays}, nil
}

// plainRows returns rows of each type that CSV formats on several goroutines, with nulls and odd values.
func plainRows(rows int) *repeatedBatch {
	random := rand.New(rand.NewPCG(1, 2))
	oddFloats := []float64{0, math.Copysign(0, -1), 2, -999999, 1e6, 1e-7, 0.5, 5e-324, math.NaN(), math.Inf(1), math.Inf(-1)}
	oddTexts := []string{"", "a b", " a", "a,b", "a\tb", `"`, "a\n", "=1", "@a", "+a", "-a", "-1.5e-3", "-", "é"}
	floats, texts, names := array.NewFloat64Builder(memory.DefaultAllocator), array.NewStringBuilder(memory.DefaultAllocator), frame.NewStrings(0, 0)
	codes := make([]byte, rows)
	for i := range codes {
		floats.AppendValues([]float64{[]float64{random.NormFloat64(), oddFloats[i%len(oddFloats)]}[i%2]}, []bool{i%23 > 0})
		texts.AppendValues([]string{oddTexts[i%len(oddTexts)]}, []bool{i%29 > 0})
		codes[i] = byte(random.IntN(2))
	}
	names.Append("fluid")
	names.Append("bcc")
	return &repeatedBatch{
		[]frame.Column{frame.Number("x", "", ""), frame.Text("note"), frame.Category("phase", "")},
		[]arrow.Array{floats.NewArray(), texts.NewArray(), frame.Categories(codes, names.Array())},
		2,
	}
}

func TestConcurrentCSVMatchesRowByRow(t *testing.T) {
	const rows = 10_000
	for format, separator := range map[string]string{"csv": ",", "tsv": "\t"} {
		write := func(r frame.Reader) string {
			var out, warnings strings.Builder
			if err := report.Write(&out, r, report.Options{Format: format, Warn: func(text string) { warnings.WriteString(text) }}); err != nil {
				t.Fatal(err)
			}
			return out.String() + warnings.String()
		}
		// A column of integers makes the writer go row by row.
		serial := plainRows(rows)
		serial.columns = append(serial.columns, frame.Column{Name: "119", Type: arrow.PrimitiveTypes.Int8})
		serial.arrays = append(serial.arrays, frame.Array(arrow.PrimitiveTypes.Int8, rows, bytes.Repeat([]byte{119}, rows)))
		if got, want := write(plainRows(rows)), strings.ReplaceAll(write(serial), separator+"119\n", "\n"); got != want {
			t.Errorf("%s differs; it begins\n%.500s\nwant\n%.500s", format, got, want)
		}
	}
}

func TestConcurrentCSVStopsAtFailedWrite(t *testing.T) {
	in, out := io.Pipe()
	_ = in.Close() // which cannot fail
	rows := plainRows(100_000)
	if err := report.Write(out, rows, report.Options{Format: "csv"}); !errors.Is(err, io.ErrClosedPipe) || rows.times != 1 {
		t.Errorf("a closed pipe gives %v, with %d of 2 batches left", err, rows.times)
	}
}
