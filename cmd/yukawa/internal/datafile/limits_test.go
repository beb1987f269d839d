package datafile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/arrowio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/parquetio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/report"
)

var binaryWriters = map[string]func(io.Writer, frame.Schema) (frame.Writer, error){"parquet": parquetio.NewWriter, "arrow": arrowio.NewWriter}

// fileOf returns a file with kappa, gamma, so many more columns of numbers, and a column x that has the given type and values.
func fileOf(t *testing.T, format string, more int, kind arrow.DataType, values arrow.Array) []byte {
	t.Helper()
	ones := frame.Floats(slices.Repeat([]float64{1}, values.Len()))
	s := frame.Schema{Columns: []frame.Column{frame.Number("kappa", "", ""), frame.Number("gamma", "", "")}}
	b := frame.Batch{Arrays: []arrow.Array{ones, ones}}
	for i := range more {
		s.Columns, b.Arrays = append(s.Columns, frame.Number(fmt.Sprint("n", i), "", "")), append(b.Arrays, ones)
	}
	s.Columns, b.Arrays = append(s.Columns, frame.Column{Name: "x", Type: kind}), append(b.Arrays, values)
	var file bytes.Buffer
	w, err := binaryWriters[format](&file, s)
	if err == nil {
		err = w.Write(b)
	}
	if err != nil || w.Close() != nil {
		t.Fatal("cannot write the file:", err)
	}
	return file.Bytes()
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

// nested returns one row with 1.5 inside so many levels of a kind, its type, and its JSON.
func nested(kind string, depth int) (arrow.DataType, arrow.Array, string) {
	partitionKey := frame.Floats([]float64{7}).Data()
	t, data, text := arrow.PrimitiveTypes.Float64, frame.Floats([]float64{1.5}).Data(), "1.5"
	wrap := func(t arrow.DataType, children ...arrow.ArrayData) arrow.ArrayData {
		if t.ID() == arrow.LIST || t.ID() == arrow.MAP {
			return frame.Data(t, 1, nil, children, arrow.Int32Traits.CastToBytes([]int32{0, 1}))
		}
		return frame.Data(t, 1, nil, children)
	}
	for range depth {
		switch kind {
		case "list":
			t, text = arrow.ListOf(t), "["+text+"]"
		case "fixed-size list":
			t, text = arrow.FixedSizeListOf(1, t), "["+text+"]"
		case "struct":
			t, text = arrow.StructOf(arrow.Field{Name: "a", Type: t, Nullable: true}), `{"a": `+text+"}"
		case "map":
			m := arrow.MapOf(partitionKey.DataType(), t)
			t, data, text = m, wrap(m.Elem(), partitionKey, data), `[{"key": 7, "value": `+text+"}]"
		}
		data = wrap(t, data)
	}
	return t, array.MakeFromData(data), text
}

// A walk that doubled with each level would not end.
func TestTheLimitOfDepth(t *testing.T) {
	for _, kind := range []string{"list", "fixed-size list", "struct", "map"} {
		for format := range binaryWriters {
			t.Run(kind+" in "+format, func(t *testing.T) {
				depth := frame.MaxDepth
				if kind == "map" && format == "arrow" {
					depth-- // Arrow's libraries write no more
				} else {
					deeper, values, _ := nested(kind, depth+1)
					wantError(t, convert(fileOf(t, format, 0, deeper, values), "csv", io.Discard), `column "x": it is nested deeper than the limit of 32`)
				}
				deep, values, want := nested(kind, depth)
				for _, out := range report.Formats() {
					var converted, text bytes.Buffer
					err := convert(fileOf(t, format, 0, deep, values), out, &converted)
					if kind == "map" && depth == frame.MaxDepth && out == "arrow" {
						wantError(t, err, "take only 31; write Parquet")
						continue
					}
					got := strings.ReplaceAll(converted.String(), `""`, `"`)
					if err == nil && report.IsBinary(out) {
						err = convert(converted.Bytes(), "json", &text)
						got = text.String()
					}
					if err != nil || !strings.Contains(got, want) {
						t.Errorf("as %s, it gave %q and the error %v", out, got, err)
					}
				}
			})
		}
	}
}

func TestTheLimitOfColumns(t *testing.T) {
	one := frame.Floats([]float64{1})
	pair := arrow.StructOf(arrow.Field{Name: "a", Type: one.DataType()}, arrow.Field{Name: "b", Type: one.DataType()})
	pairs := array.MakeFromData(frame.Data(pair, 1, nil, []arrow.ArrayData{one.Data(), one.Data()}))
	for format := range binaryWriters {
		if err := convert(fileOf(t, format, frame.MaxColumns-4, pair, pairs), "csv", io.Discard); err != nil {
			t.Error(format, err)
		}
		wantError(t, convert(fileOf(t, format, frame.MaxColumns-3, pair, pairs), "csv", io.Discard), "more than the limit of 16384 columns")
	}
}

func TestTheLimitOfAFooter(t *testing.T) {
	for name, magic := range map[string]string{"snappy.parquet": "PAR1", "lz4.arrow": "ARROW1"} {
		good := samples(t)[name]
		end := len(good) - len(magic) - 4
		padded := func(size uint32) []byte {
			padding := make([]byte, size-binary.LittleEndian.Uint32(good[end:]))
			return slices.Concat(good[:end], padding, binary.LittleEndian.AppendUint32(nil, size), []byte(magic))
		}
		if err := convert(padded(frame.MaxMetadata), "csv", io.Discard); err != nil {
			t.Error(name, err)
		}
		wantError(t, convert(padded(frame.MaxMetadata+1), "csv", io.Discard), "over the limit of 64 MiB")
	}
}

func TestAColumnThatExpandsIsRefusedBeforeItTakesTheMemory(t *testing.T) {
	paths, _ := filepath.Glob("testdata/expanding/*")
	if len(paths) == 0 {
		t.Fatal("found no files")
	}
	for _, path := range append(paths, "testdata/large-dictionary.parquet") {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		formats := []string{"parquet"}
		if strings.HasSuffix(path, ".arrow") { // its categories expand only in the writers
			formats = append(formats, "json")
		}
		for _, format := range formats {
			before := allocated()
			err := convert(data, format, io.Discard)
			if used := allocated() - before; used > frame.MaxBuffer/4 {
				t.Errorf("%s took %d MB", path, used>>20)
			}
			wantError(t, err, `column "s"`)
			wantError(t, err, "over the limit of 256 MiB")
		}
	}
}

// Such a column is measured first, and must then be read whole.
func TestALargeColumnWithinTheLimitIsRead(t *testing.T) {
	const rows, length = 20_000, 2000 // more than a batch
	texts := frame.NewStrings(rows, rows*length)
	for range rows {
		texts.Append(strings.Repeat("x", length))
	}
	var out bytes.Buffer
	err := convert(fileOf(t, "parquet", 0, arrow.BinaryTypes.String, texts.Array()), "arrow", &out)
	if got := bytes.Count(out.Bytes(), bytes.Repeat([]byte("x"), length)); err != nil || got != rows {
		t.Errorf("got %d values and the error %v", got, err)
	}
}

func TestEveryHalfFloat(t *testing.T) {
	// In the order of their bits, half floats rise by a step that doubles with each exponent after the first.
	want, bits := make([]float64, 1<<16), make([]uint16, 1<<16)
	v, step := 0.0, 0x1p-24
	for i := range 1 << 15 {
		if i%1024 == 0 && i > 1024 {
			step *= 2
		}
		switch want[i], v = v, v+step; {
		case i == 0x7c00:
			want[i] = math.Inf(1)
		case i > 0x7c00:
			want[i] = math.NaN()
		}
		want[i+1<<15], bits[i], bits[i+1<<15] = -want[i], uint16(i), uint16(i+1<<15)
	}
	halves := frame.Array(arrow.FixedWidthTypes.Float16, len(bits), arrow.Uint16Traits.CastToBytes(bits))
	numbers, err := frame.Numbers(halves, nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, v := range want {
		if got := string(frame.AppendText(nil, halves, i)); got != string(frame.AppendNumber(nil, v, -1, 64)) || numbers[i] != v && !math.IsNaN(v) {
			t.Fatalf("%#04x is read as %v and printed as %s, want %v", i, numbers[i], got, v)
		}
	}
}
