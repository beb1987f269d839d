package parquetio

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/thrift/lib/go/thrift"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// This file checks the footer and the page headers before Arrow reads them, since Arrow would
// allocate whatever counts they give. The numbers of the fields are from parquet.thrift.

// A thriftReader reads Thrift's compact protocol. It stops at its first error.
type thriftReader struct {
	in  *thrift.TMemoryBuffer
	p   thrift.TProtocol
	err error
}

func newThriftReader(data []byte) *thriftReader {
	in := &thrift.TMemoryBuffer{Buffer: bytes.NewBuffer(data)}
	return &thriftReader{in: in, p: thrift.NewTCompactProtocolConf(in, nil)}
}

type field struct {
	id   int16
	kind thrift.TType
}

// fields reads a struct, calling the given function for each listed field and skipping the others.
// It returns the number of the last field, which for a union tells the member.
func (r *thriftReader) fields(read map[field]func()) (last int16) {
	ctx := context.Background()
	_, r.err = r.p.ReadStructBegin(ctx)
	for r.err == nil {
		var f field
		switch _, f.kind, f.id, r.err = r.p.ReadFieldBegin(ctx); {
		case r.err != nil:
		case f.kind == thrift.STOP:
			r.err = r.p.ReadStructEnd(ctx)
			return last
		case read[f] != nil:
			read[f]()
		default:
			r.err = r.p.Skip(ctx, f.kind)
		}
		last = f.id
	}
	return last
}

// into returns a function that reads an integer field into v.
func (r *thriftReader) into(v *int32) func() {
	return func() { *v, r.err = r.p.ReadI32(context.Background()) }
}

// checkSchema bounds the tree of columns in a footer, and names a column of a type that is newer than Arrow v17.
func checkSchema(footer []byte) error {
	r := newThriftReader(footer)
	r.fields(map[field]func(){{2, thrift.LIST}: func() {
		var count, leaves int
		var column string   // the top-level one
		var pending []int32 // children still to come, at each level above the element
		_, count, r.err = r.p.ReadListBegin(context.Background())
		for i := 0; i < count && r.err == nil; i++ {
			for len(pending) > 0 && pending[len(pending)-1] == 0 {
				pending = pending[:len(pending)-1]
			}
			if len(pending) > 0 {
				pending[len(pending)-1]--
			}
			name, children, newType := r.schemaElement()
			if len(pending) == 1 {
				column = name
			}
			if children == 0 {
				leaves++
			}
			switch {
			case r.err != nil:
			case leaves > frame.MaxColumns || children > frame.MaxColumns:
				r.err = frame.ErrTooWide
			case children < 0 || i > 0 && len(pending) == 0:
				r.err = errors.New("its schema is damaged")
			case len(pending)-1 > frame.MaxLevels:
				r.err = frame.InColumn(column, frame.ErrTooDeep)
			case newType != "":
				r.err = frame.Unsupported(column, newType)
			}
			pending = append(pending, children)
		}
	}})
	return r.err
}

// schemaElement reads a node of the schema. newType names its logical type if Arrow v17 does not know the type.
func (r *thriftReader) schemaElement() (name string, children int32, newType string) {
	r.fields(map[field]func(){
		{4, thrift.STRING}: func() { name, r.err = r.p.ReadString(context.Background()) },
		{5, thrift.I32}:    r.into(&children),
		{10, thrift.STRUCT}: func() {
			const interval, float16 = 9, 15 // a number that is only reserved, and the last that Arrow knows
			if id := r.fields(nil); id < 1 || id == interval || id > float16 {
				newType = cmp.Or(map[int16]string{16: "VARIANT", 17: "GEOMETRY", 18: "GEOGRAPHY"}[id], fmt.Sprint("logical type ", id))
			}
		},
	})
	return name, children, newType
}

// checkRowGroups returns the number of rows, or names a column that cannot be read.
func checkRowGroups(in *io.SectionReader, f *file.Reader, batchRows int64) (rows int64, err error) {
	bytesLeft := in.Size() // chunks that overlapped could make the walk endless
	runs := slices.Repeat([]pageRun{{maxValues: batchRows}}, f.MetaData().Schema.NumColumns())
	for g := range f.NumRowGroups() {
		group := f.MetaData().RowGroup(g)
		if rows += group.NumRows(); group.NumRows() < 0 || group.NumColumns() != f.MetaData().Schema.NumColumns() {
			return 0, errors.New("a row group is damaged")
		}
		for c := range group.NumColumns() {
			chunk, err := group.ColumnChunk(c)
			if err != nil {
				return 0, err
			}
			if bytesLeft -= chunk.TotalCompressedSize(); chunk.TotalCompressedSize() < 0 || bytesLeft < 0 {
				return 0, errors.New("its columns are longer than the file, so it is damaged")
			}
			if err := checkChunk(in, chunk, &runs[c]); err != nil {
				return 0, fmt.Errorf("column %q %w", chunk.PathInSchema(), err)
			}
			if chunk.Type() == parquet.Types.Int96 && !fitsNanoseconds(f.RowGroup(g), c) {
				return 0, fmt.Errorf("column %q has INT96 times outside the years 1678 to 2261, which is not supported; write them as microseconds", chunk.PathInSchema())
			}
		}
	}
	if rows != f.NumRows() {
		return 0, fmt.Errorf("its footer gives both %d and %d rows", f.NumRows(), rows)
	}
	return rows, nil
}

// checkChunk checks the page headers of a column chunk. Its error continues a sentence that begins with the column's name.
func checkChunk(in *io.SectionReader, chunk *metadata.ColumnChunkMetaData, run *pageRun) error {
	if _, err := compress.GetCodec(chunk.Compression()); err != nil {
		return fmt.Errorf("has the compression %v, which is not supported; write the file again with snappy or zstd", chunk.Compression())
	}
	at := chunk.DataPageOffset()
	if chunk.HasDictionaryPage() && chunk.DictionaryPageOffset() > 0 {
		at = min(at, chunk.DictionaryPageOffset())
	}
	for values := int64(0); values < chunk.NumValues(); {
		p, err := readPageHeader(in, at)
		if at += p.length + int64(p.compressed); err != nil || p.compressed < 0 || p.values < 0 || at > in.Size() {
			return errors.New("is damaged: a page has no valid header")
		}
		switch e := parquet.Encoding(p.encoding); {
		case max(p.compressed, p.uncompressed) > frame.MaxBuffer:
			return fmt.Errorf("has a page that is over the limit of %d MiB", frame.MaxBuffer>>20)
		case p.entries < 0 || p.entries > max(p.uncompressed, 2):
			return errors.New("is damaged: its dictionary has more entries than bytes")
		case p.entries > frame.MaxBuffer/frame.MinValueSize || e == parquet.Encodings.Plain && run.add(p) > frame.MaxBuffer:
			return fmt.Errorf("has a dictionary, or values in one batch of rows, over the limit of %d MiB; leave it out", frame.MaxBuffer>>20)
		case e != parquet.Encodings.Plain && e != parquet.Encodings.PlainDict && e != parquet.Encodings.RLEDict && e != parquet.Encodings.RLE:
			// Arrow v17 lacks BYTE_STREAM_SPLIT, and loses its place in the DELTA encodings.
			return fmt.Errorf("has the encoding %v, which is not supported; write the file again as Parquet version 1, or with the default options", e)
		case p.hasChecksum && !matchesChecksum(io.NewSectionReader(in, at-int64(p.compressed), int64(p.compressed)), uint32(p.checksum)):
			return errors.New("is damaged: a page does not match its checksum")
		}
		values += int64(p.values)
	}
	return nil
}

// A pageRun is consecutive pages of one column that together have no more values than a batch has rows.
// It shows from their headers alone that a column is too large, where checkDecodedSize would decompress them.
type pageRun struct{ maxValues, values, bytes int64 }

// add returns a lower bound on the bytes of the values in the run that ends with a page in the PLAIN encoding.
func (r *pageRun) add(p pageHeader) int64 {
	const overhead = 16 // more than a value's length and levels take
	if p.values == 0 {  // a dictionary
		return 0
	}
	if r.values+int64(p.values) > r.maxValues {
		r.values, r.bytes = 0, 0
	}
	r.values, r.bytes = r.values+int64(p.values), r.bytes+int64(p.uncompressed)-overhead*int64(p.values)
	return r.bytes
}

func matchesChecksum(page io.Reader, want uint32) bool {
	sum := crc32.NewIEEE()
	_, err := io.Copy(sum, page)
	return err == nil && sum.Sum32() == want
}

type pageHeader struct {
	length                                                        int64 // of the header itself
	uncompressed, compressed, values, encoding, entries, checksum int32
	hasChecksum                                                   bool
}

func readPageHeader(in *io.SectionReader, at int64) (p pageHeader, err error) {
	for size := 1 << 10; size <= 1<<22; size *= 16 { // its statistics may be long
		data := make([]byte, size)
		n, _ := in.ReadAt(data, at) // too little is an error below
		r := newThriftReader(data[:n])
		dataPage := func(encoding int16) func() {
			return func() {
				r.fields(map[field]func(){{1, thrift.I32}: r.into(&p.values), {encoding, thrift.I32}: r.into(&p.encoding)})
			}
		}
		r.fields(map[field]func(){
			{2, thrift.I32}: r.into(&p.uncompressed), {3, thrift.I32}: r.into(&p.compressed),
			{4, thrift.I32}:    func() { p.hasChecksum = true; r.into(&p.checksum)() },
			{5, thrift.STRUCT}: dataPage(2), {8, thrift.STRUCT}: dataPage(4),
			{7, thrift.STRUCT}: func() { r.fields(map[field]func(){{1, thrift.I32}: r.into(&p.entries)}) },
		})
		if p.length, err = int64(n-r.in.Len()), r.err; err == nil || n < size {
			break
		}
	}
	return p, err
}

// fitsNanoseconds reports whether a column of INT96 timestamps, as Spark writes them, fits in Arrow's
// int64 nanoseconds. Arrow would let it overflow silently.
func fitsNanoseconds(group *file.RowGroupReader, column int) bool {
	const firstDay, lastDay = 2440588 - 106751, 2440588 + 106750 // Julian days, 292 years either side of 1970
	fits := true
	if chunk, err := group.Column(column); err == nil { // the reader will report an error
		scan(chunk.(*file.Int96ColumnChunkReader), func(_ int16, t *parquet.Int96) {
			if t != nil {
				day := binary.LittleEndian.Uint32(t[8:])
				fits = fits && firstDay <= day && day <= lastDay
			}
		})
	}
	return fits
}
