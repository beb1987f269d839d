package parquetio

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/thrift/lib/go/thrift"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// This file walks a footer and the headers of the pages before Arrow does, which would
// allocate whatever counts they give. The numbers of the fields are from parquet.thrift.

// A walker reads Thrift's compact protocol. It stops at its first error.
type walker struct {
	in  *thrift.TMemoryBuffer
	p   thrift.TProtocol
	err error
}

func newWalker(data []byte) *walker {
	in := &thrift.TMemoryBuffer{Buffer: bytes.NewBuffer(data)}
	return &walker{in: in, p: thrift.NewTCompactProtocolConf(in, nil)}
}

type field struct {
	id   int16
	kind thrift.TType
}

// fields reads a struct, calling a function for each of some fields and skipping the rest.
func (w *walker) fields(read map[field]func()) {
	ctx := context.Background()
	_, w.err = w.p.ReadStructBegin(ctx)
	for w.err == nil {
		var f field
		switch _, f.kind, f.id, w.err = w.p.ReadFieldBegin(ctx); {
		case w.err != nil:
		case f.kind == thrift.STOP:
			w.err = w.p.ReadStructEnd(ctx)
			return
		case read[f] != nil:
			read[f]()
		default:
			w.err = w.p.Skip(ctx, f.kind)
		}
	}
}

// into returns the function that reads an integer field.
func (w *walker) into(v *int32) func() {
	return func() { *v, w.err = w.p.ReadI32(context.Background()) }
}

var errTooWide = fmt.Errorf("its schema is over the limit of %d columns, or of %d deep", frame.MaxColumns, frame.MaxDepth)

// checkSchema bounds the tree of columns in a footer.
func checkSchema(footer []byte) error {
	w := newWalker(footer)
	w.fields(map[field]func(){{2, thrift.LIST}: func() {
		var count int
		var open []int32 // children still to come, at each depth
		_, count, w.err = w.p.ReadListBegin(context.Background())
		for i := 0; i < count && w.err == nil; i++ {
			for len(open) > 0 && open[len(open)-1] == 0 {
				open = open[:len(open)-1]
			}
			if len(open) > 0 {
				open[len(open)-1]--
			}
			var children int32
			w.fields(map[field]func(){{5, thrift.I32}: w.into(&children)})
			if open = append(open, children); children < 0 || max(count, int(children)) > frame.MaxColumns || len(open) > 2*frame.MaxDepth {
				w.err = errTooWide
			}
		}
	}})
	return w.err
}

// checkRowGroups returns the number of rows, or names a column that cannot be read.
func checkRowGroups(in *io.SectionReader, f *file.Reader) (rows int64, err error) {
	budget := in.Size() // chunks that overlapped could make the walk endless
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
			if budget -= chunk.TotalCompressedSize(); chunk.TotalCompressedSize() < 0 || budget < 0 {
				return 0, errors.New("its columns are longer than the file, so it is damaged")
			}
			if err := checkChunk(in, chunk); err != nil {
				return 0, fmt.Errorf("column %q %w", chunk.PathInSchema(), err)
			}
			if chunk.Type() == parquet.Types.Int96 && !hasUsualTimes(f.RowGroup(g), c) {
				return 0, fmt.Errorf("column %q has INT96 times outside the years 1678 to 2261, which is not supported; write them as microseconds", chunk.PathInSchema())
			}
		}
	}
	if rows != f.NumRows() {
		return 0, fmt.Errorf("its footer gives both %d and %d rows", f.NumRows(), rows)
	}
	return rows, nil
}

// checkChunk returns an error that reads well after the name of the column.
func checkChunk(in *io.SectionReader, chunk *metadata.ColumnChunkMetaData) error {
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
		case e != parquet.Encodings.Plain && e != parquet.Encodings.PlainDict && e != parquet.Encodings.RLEDict && e != parquet.Encodings.RLE:
			// Arrow v17 lacks BYTE_STREAM_SPLIT, and loses its place in the DELTA encodings.
			return fmt.Errorf("has the encoding %v, which is not supported; write the file again as Parquet version 1, or with the default options", e)
		case p.hasSum && !hasSum(io.NewSectionReader(in, at-int64(p.compressed), int64(p.compressed)), uint32(p.sum)):
			return errors.New("is damaged: a page does not match its checksum")
		}
		values += int64(p.values)
	}
	return nil
}

func hasSum(page io.Reader, want uint32) bool {
	sum := crc32.NewIEEE()
	_, err := io.Copy(sum, page)
	return err == nil && sum.Sum32() == want
}

type pageHeader struct {
	length                                                   int64 // of the header itself
	uncompressed, compressed, values, encoding, entries, sum int32
	hasSum                                                   bool
}

func readPageHeader(in *io.SectionReader, at int64) (p pageHeader, err error) {
	for size := 1 << 10; size <= 1<<22; size *= 16 { // its statistics may be long
		data := make([]byte, size)
		n, _ := in.ReadAt(data, at) // too little is an error below
		w := newWalker(data[:n])
		dataPage := func(encoding int16) func() {
			return func() {
				w.fields(map[field]func(){{1, thrift.I32}: w.into(&p.values), {encoding, thrift.I32}: w.into(&p.encoding)})
			}
		}
		w.fields(map[field]func(){
			{2, thrift.I32}: w.into(&p.uncompressed), {3, thrift.I32}: w.into(&p.compressed),
			{4, thrift.I32}:    func() { p.hasSum = true; w.into(&p.sum)() },
			{5, thrift.STRUCT}: dataPage(2), {8, thrift.STRUCT}: dataPage(4),
			{7, thrift.STRUCT}: func() { w.fields(map[field]func(){{1, thrift.I32}: w.into(&p.entries)}) },
		})
		if p.length, err = int64(n-w.in.Len()), w.err; err == nil || n < size {
			break
		}
	}
	return p, err
}

// hasUsualTimes reports whether a column of Spark's old timestamps fits in Arrow's
// nanoseconds, into which it would wrap around.
func hasUsualTimes(group *file.RowGroupReader, column int) bool {
	const firstDay, lastDay = 2440588 - 106751, 2440588 + 106750 // Julian, around 1970
	chunk, err := group.Column(column)
	times := make([]parquet.Int96, 1024)
	for err == nil && chunk.HasNext() {
		var levels int64
		var n int
		if levels, n, err = chunk.(*file.Int96ColumnChunkReader).ReadBatch(int64(len(times)), times, nil, nil); levels == 0 {
			break // the reader will report it
		}
		for _, t := range times[:n] {
			if day := binary.LittleEndian.Uint32(t[8:]); day < firstDay || day > lastDay {
				return false
			}
		}
	}
	return true
}
