package parquetio

import (
	"bytes"
	"context"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/compute"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

// storable returns the type in which Parquet holds t. The Arrow schema in the file's
// metadata tells readers the real one.
func storable(t arrow.DataType) arrow.DataType {
	switch t := t.(type) {
	case *arrow.DurationType:
		return arrow.PrimitiveTypes.Int64
	case *arrow.DictionaryType:
		return t.ValueType
	}
	return t
}

// unordered returns a type that claims no order of categories. Each row group lists them as they come.
func unordered(t arrow.DataType) arrow.DataType {
	if d, ok := t.(*arrow.DictionaryType); ok {
		return &arrow.DictionaryType{IndexType: d.IndexType, ValueType: d.ValueType}
	}
	return t
}

// store converts data to the type that storable gives.
func store(data arrow.ArrayData, t arrow.DataType) (arrow.ArrayData, error) {
	if data.DataType().ID() == arrow.DICTIONARY {
		d := array.NewDictionaryData(data)
		values, err := compute.TakeArray(context.Background(), d.Dictionary(), d.Indices())
		if err != nil {
			return nil, err
		}
		data = values.Data()
	}
	children := make([]arrow.ArrayData, len(data.Children()))
	for i, child := range data.Children() {
		var err error
		if children[i], err = store(child, t.(arrow.NestedType).Fields()[i].Type); err != nil {
			return nil, err
		}
	}
	return array.NewData(t, data.Len(), data.Buffers(), children, data.NullN(), data.Offset()), nil
}

// writeCarried writes a column of any type. pqarrow writes only whole files, so it
// makes one of this column, and its chunks are moved into the real one.
func (w *writer) writeCarried(group *metadata.RowGroupMetaDataBuilder, field arrow.Field, arrays []arrow.Array) error {
	w.scratch.Reset()
	alone, err := pqarrow.NewFileWriter(arrow.NewSchema([]arrow.Field{field}, nil), &w.scratch, w.props, pqarrow.DefaultWriterProps())
	if err != nil {
		return err
	}
	alone.NewRowGroup()
	if err := alone.WriteColumnChunked(arrow.NewChunked(field.Type, arrays), 0, w.rows); err != nil {
		return err
	}
	if err := alone.Close(); err != nil {
		return err
	}
	written, err := file.NewParquetReader(bytes.NewReader(w.scratch.Bytes()))
	if err != nil {
		return err
	}
	for _, chunk := range written.MetaData().RowGroups[0].Columns {
		m := chunk.MetaData
		start, hasDictionary := m.DataPageOffset, m.IsSetDictionaryPageOffset()
		if hasDictionary {
			start = m.GetDictionaryPageOffset()
		}
		info := metadata.ChunkMetaInfo{
			NumValues: m.NumValues, DataPageOffset: w.sink.Tell() + m.DataPageOffset - start, IndexPageOffset: -1,
			CompressedSize: m.TotalCompressedSize, UncompressedSize: m.TotalUncompressedSize,
		}
		if hasDictionary {
			info.DictPageOffset = w.sink.Tell()
		}
		if _, err := io.CopyN(w.sink, bytes.NewReader(w.scratch.Bytes()[start:]), m.TotalCompressedSize); err != nil {
			return err
		}
		if err := group.NextColumnChunk().Finish(info, hasDictionary, hasDictionary, metadata.EncodingStats{}, nil); err != nil {
			return err
		}
	}
	return nil
}
