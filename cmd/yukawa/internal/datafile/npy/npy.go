// Package npy reads a two-dimensional NumPy array from a .npy file, as it streams.
// numpy.lib.format documents the layout.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// Magic begins a .npy file.
const Magic = "\x93NUMPY"

var (
	types = map[string]arrow.FixedWidthDataType{
		"f2": &arrow.Float16Type{}, "f4": &arrow.Float32Type{}, "f8": &arrow.Float64Type{},
		"i1": &arrow.Int8Type{}, "i2": &arrow.Int16Type{}, "i4": &arrow.Int32Type{}, "i8": &arrow.Int64Type{},
		"u1": &arrow.Uint8Type{}, "u2": &arrow.Uint16Type{}, "u4": &arrow.Uint32Type{}, "u8": &arrow.Uint64Type{},
	}

	// These match the entries of the header, which is a Python dictionary.
	typeEntry  = regexp.MustCompile(`['"]descr['"] *: *(?:['"]([<>|=]?)([^'"]*)|\[)`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"] *: *(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"] *: *\(([\d, L]*)\)`)

	errHeader   = errors.New("its NumPy header is damaged")
	errCutShort = errors.New("it has fewer numbers than its NumPy header says, so it is cut short or still being written")
)

// Reader is the frame.Reader of an array. Its columns are column_1, column_2 and so on.
type Reader struct {
	Rows int64

	schema      frame.Schema
	width       int // of a number, in bytes
	isBigEndian bool
	done        int64 // rows

	stream  io.Reader
	columns *io.SectionReader // the numbers, if they are stored column by column
}

// Open reads the header. An array in Fortran's order cannot be read from start to end; for
// one, it calls rest, which returns what remains of the stream.
func Open(stream io.Reader, rest func() (*io.SectionReader, error)) (*Reader, error) {
	header, err := readHeader(stream)
	if err != nil {
		return nil, err
	}
	descr, order, shape := typeEntry.FindStringSubmatch(header), orderEntry.FindStringSubmatch(header), shapeEntry.FindStringSubmatch(header)
	if descr == nil || order == nil || shape == nil {
		return nil, errHeader
	}
	t := types[descr[2]]
	switch {
	case descr[2] == "":
		return nil, errors.New("it is a NumPy array of records; write it as Parquet or CSV, as with pandas.DataFrame(array).to_parquet")
	case t == nil:
		return nil, fmt.Errorf("it is a NumPy array of the type %.20q, and not of real numbers; save array.astype(float)", descr[2])
	}
	r := &Reader{stream: stream, width: t.Bytes(), isBigEndian: descr[1] == ">"}
	var columns int
	if r.Rows, columns, err = parseShape(shape[1]); err != nil {
		return nil, err
	}
	for k := range columns {
		r.schema.Columns = append(r.schema.Columns, frame.Column{Name: fmt.Sprint(frame.UnnamedPrefix, k+1), Type: t})
	}
	if order[1] == "True" {
		if r.columns, err = rest(); err != nil {
			return nil, err
		}
		size := r.Rows * int64(columns*r.width)
		r.stream = io.NewSectionReader(r.columns, size, 1)
	}
	return r, nil
}

func readHeader(stream io.Reader) (string, error) {
	start := make([]byte, len(Magic)+2+4)
	version, length := start[len(Magic):], start[len(Magic)+2:]
	_, err := io.ReadFull(stream, start[:len(start)-2])
	if err == nil && version[0] > 1 { // the length has two more bytes
		_, err = io.ReadFull(stream, length[2:])
	}
	size := binary.LittleEndian.Uint32(length)
	if err != nil || version[0] > 3 || size > 1<<20 {
		return "", errHeader
	}
	header := make([]byte, size)
	if _, err := io.ReadFull(stream, header); err != nil {
		return "", errHeader
	}
	return string(header), nil
}

// parseShape takes an array of one dimension as one column.
func parseShape(text string) (rows int64, columns int, err error) {
	shape := []int64{1, 1}
	lengths := strings.FieldsFunc(text, func(c rune) bool { return c < '0' || c > '9' })
	if len(lengths) == 0 || len(lengths) > 2 {
		return 0, 0, fmt.Errorf("it is a NumPy array of %d dimensions; save it with a row for each state, as array.reshape(-1, columns)", len(lengths))
	}
	for i, length := range lengths {
		if shape[i], err = strconv.ParseInt(length, 10, 64); err != nil || shape[i] > math.MaxInt64/8/frame.MaxColumns {
			return 0, 0, errHeader
		}
	}
	if shape[1] == 0 || shape[1] > frame.MaxColumns {
		return 0, 0, fmt.Errorf("its %d columns are not from 1 to the limit of %d; if each of its rows is a quantity, save array.T", shape[1], frame.MaxColumns)
	}
	return shape[0], int(shape[1]), nil
}

// Schema describes the columns. The caller may rename them.
func (r *Reader) Schema() frame.Schema { return r.schema }

// Next returns the next rows.
func (r *Reader) Next() (b frame.Batch, err error) {
	count := len(r.schema.Columns)
	rows := int(min(r.Rows-r.done, int64(frame.BatchRows(count))))
	if rows == 0 {
		if _, err := io.ReadFull(r.stream, make([]byte, 1)); err != nil {
			return b, err
		}
		return b, errors.New("more follows its array, as when numpy.save is called again on one file; save one array to a file")
	}
	var byRow []byte
	if r.columns == nil {
		byRow = make([]byte, rows*count*r.width)
		_, err = io.ReadFull(r.stream, byRow)
	}
	for k := 0; k < count && err == nil; k++ {
		data := make([]byte, rows*r.width)
		if r.columns != nil {
			_, err = r.columns.ReadAt(data, (int64(k)*r.Rows+r.done)*int64(r.width))
		}
		for i := range rows {
			number := data[i*r.width:][:r.width]
			if r.columns == nil {
				copy(number, byRow[(i*count+k)*r.width:])
			}
			if r.isBigEndian {
				slices.Reverse(number)
			}
		}
		b.Arrays = append(b.Arrays, frame.Array(r.schema.Columns[k].Type, rows, data))
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCutShort
	}
	r.done += int64(rows)
	return b, err
}
