package parquetio

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/arrowio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// groupBytes is the size at which the batches held back become a row group.
const groupBytes = 8 << 20

// A writer puts a file together from Arrow's parts. Arrow's whole writer is slow, panics if
// its first write fails, and drops the error of its last.
type writer struct {
	sink    *frame.Sink
	fields  []arrow.Field // as stored; those that are not nullable are complete
	props   *parquet.WriterProperties
	footer  *metadata.FileMetaDataBuilder
	groups  int
	scratch bytes.Buffer

	held       [][]arrow.Array // by column
	rows, size int64
}

// NewWriter begins a Parquet file.
func NewWriter(out io.Writer, s frame.Schema) (_ frame.Writer, err error) {
	w := &writer{sink: &frame.Sink{Writer: out}, held: make([][]arrow.Array, len(s.Columns))}
	defer w.guard(&err)
	options := []parquet.WriterProperty{parquet.WithCompression(compress.Codecs.Snappy), parquet.WithStats(false)}
	for _, c := range s.Columns {
		if c.IsComplete {
			options = append(options, parquet.WithCompressionFor(c.Name, compress.Codecs.Uncompressed))
		}
		if c.Type.ID() == arrow.FLOAT64 { // they seldom repeat
			options = append(options, parquet.WithDictionaryFor(c.Name, false))
		}
	}
	stored := s.Arrow(func(c frame.Column) arrow.DataType { return frame.MapType(c.Type, storable) })
	w.fields, w.props = stored.Fields(), parquet.NewWriterProperties(options...)
	schema, err := pqarrow.ToParquet(stored, w.props, pqarrow.DefaultWriterProps())
	if err != nil {
		return nil, err
	}
	declared, err := arrowio.EncodeSchema(s.Arrow(func(c frame.Column) arrow.DataType { return frame.MapType(cmp.Or(c.Declared, c.Type), unordered) }))
	if err != nil {
		return nil, err
	}
	w.footer = metadata.NewFileMetadataBuilder(schema, w.props, metadata.NewKeyValueMetadata())
	for _, key := range slices.Sorted(maps.Keys(s.Metadata)) {
		_ = w.footer.AppendKeyValueMetadata(key, s.Metadata[key]) // what is not UTF-8 is still in the Arrow schema
	}
	if err := w.footer.AppendKeyValueMetadata(arrowSchemaKey, base64.StdEncoding.EncodeToString(declared)); err != nil {
		return nil, err
	}
	_, err = io.WriteString(w.sink, magic)
	return w, err
}

// guard is deferred. A failed write is the cause of whatever else went wrong.
func (w *writer) guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
	if *err != nil {
		*err = fmt.Errorf("cannot write it as Parquet: %w", *err)
	}
	*err = cmp.Or(w.sink.Err, *err)
}

func (w *writer) Write(b frame.Batch) (err error) {
	defer w.guard(&err)
	stored := frame.Batch{Arrays: slices.Clone(b.Arrays)}
	for i, a := range b.Arrays {
		if w.fields[i].Nullable {
			data, err := store(a.Data(), w.fields[i].Type)
			if err != nil {
				return err
			}
			stored.Arrays[i] = array.MakeFromData(data)
		}
		w.held[i] = append(w.held[i], stored.Arrays[i])
	}
	if w.rows, w.size = w.rows+int64(b.Len()), w.size+stored.Size(); w.size < groupBytes {
		return nil
	}
	return w.flush()
}

func (w *writer) flush() (err error) {
	group, start := w.footer.AppendRowGroup(), w.sink.Tell()
	group.SetNumRows(int(w.rows))
	for i, field := range w.fields {
		if field.Nullable {
			err = w.writeCarried(group, field, w.held[i])
		} else {
			err = w.writeComplete(group.NextColumnChunk(), w.held[i])
		}
		if err != nil {
			return fmt.Errorf("column %q: %w", field.Name, err)
		}
		w.held[i] = nil
	}
	w.rows, w.size, w.groups = 0, 0, w.groups+1
	return group.Finish(w.sink.Tell()-start, int16(w.groups-1))
}

func (w *writer) Close() (err error) {
	defer w.guard(&err)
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
