package parquetio

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math/bits"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/arrowio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// groupBytes is the size at which the pending batches are written as a row group.
const groupBytes = 8 << 20

// dictionaryBytes is the size at which a column gives up its dictionary. With Arrow's default of
// 1 MiB, a column whose values all differ would be hashed to the end of each row group.
const dictionaryBytes = 128 << 10

// A writer assembles a file from Arrow's page writers and footer builder. With pqarrow's FileWriter,
// evaluating ten million states takes 1.35 times the CPU time (medians of nine interleaved runs).
// That writer also panics if its first write fails, and drops the error of its last.
type writer struct {
	sink   *frame.Sink
	fields []arrow.Field // as stored; a field is nullable unless its column has HasNoNulls set
	props  *parquet.WriterProperties
	footer *metadata.FileMetaDataBuilder
	groups int

	pending    [][]leaf // for each of Parquet's columns, the batches of the next row group
	rows, size int64
}

// NewWriter begins a Parquet file.
func NewWriter(out io.Writer, s frame.Schema) (_ frame.Writer, err error) {
	w := &writer{sink: &frame.Sink{Writer: out}}
	defer w.wrapError(&err)
	options := []parquet.WriterProperty{parquet.WithCompression(compress.Codecs.Snappy), parquet.WithStats(false), parquet.WithDictionaryPageSizeLimit(dictionaryBytes)}
	for _, c := range s.Columns {
		if c.HasNoNulls {
			options = append(options, parquet.WithCompressionFor(c.Name, compress.Codecs.Uncompressed))
		}
		if c.Type.ID() == arrow.FLOAT64 { // floats seldom repeat
			options = append(options, parquet.WithDictionaryFor(c.Name, false))
		}
	}
	stored := s.Arrow(func(c frame.Column) arrow.DataType { return frame.MapType(c.Type, storageType) })
	w.fields, w.props = stored.Fields(), parquet.NewWriterProperties(options...)
	schema, err := pqarrow.ToParquet(stored, w.props, pqarrow.DefaultWriterProps())
	if err != nil {
		return nil, nameUnstorable(w.fields, err)
	}
	w.pending = make([][]leaf, schema.NumColumns())
	declared, err := arrowio.EncodeSchema(s.Arrow(func(c frame.Column) arrow.DataType { return frame.MapType(cmp.Or(c.Declared, c.Type), unordered) }))
	if err != nil {
		return nil, err
	}
	w.footer = metadata.NewFileMetadataBuilder(schema, w.props, metadata.NewKeyValueMetadata())
	for _, key := range slices.Sorted(maps.Keys(s.Metadata)) {
		_ = w.footer.AppendKeyValueMetadata(key, s.Metadata[key]) // it refuses a pair that is not UTF-8, but the Arrow schema keeps that too
	}
	if err := w.footer.AppendKeyValueMetadata(arrowSchemaKey, base64.StdEncoding.EncodeToString(declared)); err != nil {
		return nil, err
	}
	_, err = io.WriteString(w.sink, magic)
	return w, err
}

// storageType returns the type in which Parquet holds t. The Arrow schema in the file's
// metadata tells readers the original type.
func storageType(t arrow.DataType) arrow.DataType {
	switch t := t.(type) {
	case *arrow.DurationType:
		return arrow.PrimitiveTypes.Int64
	case *arrow.DictionaryType:
		return t.ValueType
	}
	return t
}

// unordered returns a type that claims no order of categories. Each row group lists them in order of appearance.
func unordered(t arrow.DataType) arrow.DataType {
	if d, ok := t.(*arrow.DictionaryType); ok {
		return &arrow.DictionaryType{IndexType: d.IndexType, ValueType: d.ValueType}
	}
	return t
}

// nameUnstorable finds the column that made Arrow refuse a schema, by giving it each one alone.
func nameUnstorable(fields []arrow.Field, refusal error) error {
	for _, f := range fields {
		if _, err := pqarrow.ToParquet(arrow.NewSchema([]arrow.Field{f}, nil), nil, pqarrow.DefaultWriterProps()); err != nil {
			return frame.InColumn(f.Name, fmt.Errorf("its type, %v, has no form in Parquet; write Arrow, or leave it out", f.Type))
		}
	}
	return refusal
}

// wrapError is deferred. It turns a panic into an error, and reports a failed write in place of any error that it caused.
func (w *writer) wrapError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
	if *err != nil {
		*err = fmt.Errorf("cannot write it as Parquet: %w", *err)
	}
	*err = cmp.Or(w.sink.Err, *err)
}

func (w *writer) Write(b frame.Batch) (err error) {
	defer w.wrapError(&err)
	next := 0
	for i, a := range b.Arrays {
		leaves, err := shred(w.fields[i], a)
		if err != nil {
			return err
		}
		for _, l := range leaves {
			w.pending[next], next = append(w.pending[next], l), next+1
			w.size += frame.Batch{Arrays: []arrow.Array{l.values}}.Size() + 2*int64(len(l.definition)+len(l.repetition))
		}
	}
	if w.rows += int64(b.Len()); w.size < groupBytes {
		return nil
	}
	return w.flush()
}

func (w *writer) flush() (err error) {
	group, start := w.footer.AppendRowGroup(), w.sink.Tell()
	group.SetNumRows(int(w.rows))
	for i, batches := range w.pending {
		chunk := group.NextColumnChunk()
		if chunk.Descr().MaxDefinitionLevel() > 0 {
			err = w.writeNullable(chunk, batches)
		} else {
			err = w.writeWithoutNulls(chunk, batches)
		}
		if err != nil {
			return frame.InColumn(chunk.Descr().Path(), err)
		}
		w.pending[i] = nil
	}
	w.rows, w.size, w.groups = 0, 0, w.groups+1
	return group.Finish(w.sink.Tell()-start, int16(w.groups-1))
}

// writeNullable writes a leaf of any type, with Arrow's encoders.
func (w *writer) writeNullable(chunk *metadata.ColumnChunkMetaDataBuilder, batches []leaf) error {
	pages, err := file.NewPageWriter(w.sink, compress.Codecs.Snappy, compress.DefaultCompressionLevel, chunk, 0, 0, memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	out, ctx := file.NewColumnChunkWriter(chunk, pages, w.props), pqarrow.NewArrowWriteContext(context.Background(), nil)
	isOptional := chunk.Descr().SchemaNode().RepetitionType() == parquet.Repetitions.Optional
	for _, l := range batches {
		if err := pqarrow.WriteArrowToColumn(ctx, out, l.values, l.definition, l.repetition, isOptional); err != nil {
			return err
		}
	}
	return out.Close()
}

func (w *writer) Close() (err error) {
	defer w.wrapError(&err)
	if w.rows > 0 {
		if err := w.flush(); err != nil {
			return err
		}
	}
	footer, err := w.footer.Finish()
	if err != nil {
		return err
	}
	for _, element := range footer.FileMetaData.Schema {
		if t := element.LogicalType; t != nil && t.TIME != nil { // Arrow's times of day have no zone
			t.TIME.IsAdjustedToUTC, element.ConvertedType = false, nil
		}
	}
	size, err := footer.WriteTo(w.sink, nil)
	if err != nil {
		return err
	}
	_, err = w.sink.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(size)), magic...))
	return err
}

// writeWithoutNulls writes a column of frame.Number or frame.Category, a page for each array.
// With no nulls, such a page is little more than the array's own bytes, so Arrow's encoders
// are not needed; its encoder of categories alone would cost as much as all of pqarrow (see writer).
// The pages are not compressed, since numbers that all differ gain little.
func (w *writer) writeWithoutNulls(chunk *metadata.ColumnChunkMetaDataBuilder, batches []leaf) error {
	pages, err := file.NewPageWriter(w.sink, compress.Codecs.Uncompressed, 0, chunk, 0, 0, memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	first, isCategory := batches[0].values.(*array.Dictionary)
	if isCategory {
		names := first.Dictionary()
		if _, err := pages.WriteDictionaryPage(file.NewDictionaryPage(memory.NewBufferBytes(plainStrings(names)), int32(names.Len()), parquet.Encodings.Plain)); err != nil {
			return err
		}
	}
	for _, batch := range batches {
		a := batch.values
		var data []byte
		encoding := parquet.Encodings.Plain
		if isCategory {
			data, encoding = packCodes(a.(*array.Dictionary)), parquet.Encodings.RLEDict
		} else {
			data = arrow.Float64Traits.CastToBytes(a.(*array.Float64).Float64Values())
		}
		page := file.NewDataPageV1(memory.NewBufferBytes(data), int32(a.Len()), encoding, parquet.Encodings.RLE, parquet.Encodings.RLE, int32(len(data)))
		if _, err := pages.WriteDataPage(page); err != nil {
			return err
		}
	}
	return pages.Close(isCategory, false)
}

// plainStrings returns strings in Parquet's PLAIN encoding: each after its length.
func plainStrings(a arrow.Array) (data []byte) {
	for i := range a.Len() {
		data = append(binary.LittleEndian.AppendUint32(data, uint32(len(a.ValueStr(i)))), a.ValueStr(i)...)
	}
	return data
}

// packCodes returns a dictionary's indices as one bit-packed run, in groups of eight.
func packCodes(a *array.Dictionary) []byte {
	codes, width := a.Indices().(*array.Int8).Int8Values(), bits.Len(uint(a.Dictionary().Len()-1))
	groups := (len(codes) + 7) / 8
	data := binary.AppendUvarint(append(make([]byte, 0, groups*width+20), byte(width)), uint64(groups)<<1|1)
	for ; len(codes) > 0; codes = codes[min(8, len(codes)):] {
		var group uint64
		for i, code := range codes[:min(8, len(codes))] {
			group |= uint64(code) << (i * width & 63)
		}
		data = binary.LittleEndian.AppendUint64(data, group)[:len(data)+width]
	}
	return data
}
