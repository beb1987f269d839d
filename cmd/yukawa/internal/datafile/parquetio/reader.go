// Package parquetio reads and writes users' Parquet files, and guards Arrow's library
// where it trusts a file or drops an error.
package parquetio

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/arrowio"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

const (
	magic      = "PAR1"
	unreadable = "cannot read it as Parquet"
	// arrowSchemaKey holds the types that Parquet's own cannot tell, such as a time zone.
	arrowSchemaKey = "ARROW:schema"
)

type reader struct {
	schema  frame.Schema
	columns []*pqarrow.ColumnReader
	scouts  []*pqarrow.ColumnReader
	left    int64 // rows
	batch   int64
}

// Open reads the footer of a Parquet file.
func Open(in *io.SectionReader) (_ frame.Reader, err error) {
	defer frame.Recover(&err, unreadable)
	r := &reader{schema: frame.Schema{Metadata: map[string]string{}}}
	if err := r.open(in); err != nil {
		return nil, fmt.Errorf("%s: %w", unreadable, err)
	}
	return r, nil
}

func (r *reader) open(in *io.SectionReader) error {
	footer, err := frame.Footer(in, magic)
	if err != nil {
		return err
	}
	if err := checkSchema(footer); err != nil {
		return err
	}
	mem := cappedAllocator{memory.NewGoAllocator()}
	props := parquet.NewReaderProperties(mem)
	props.BufferedStreamEnabled = true // or it reads a row group whole
	f, err := file.NewParquetReader(in, file.WithReadProps(props))
	if err != nil {
		return err
	}
	if r.left, err = checkRowGroups(in, f); err != nil {
		return err
	}
	declared := r.takeMetadata(f)
	fields, err := pqarrow.NewFileReader(f, pqarrow.ArrowReadProperties{}, mem)
	if err != nil {
		return err
	}
	leaves := f.MetaData().Schema
	// Arrow makes room for the next power of two above a batch.
	r.batch = 1<<(bits.Len(uint(frame.BatchRows(leaves.NumColumns())))-1) - 1
	for i, field := range fields.Manifest.Fields {
		if field.IsLeaf() && isText(leaves.Column(field.ColIndex).LogicalType()) {
			field.Field.Type = arrow.BinaryTypes.String
		}
		column := frame.Column{Name: field.Field.Name, Type: field.Field.Type}
		if field.IsLeaf() && leaves.Column(field.ColIndex).PhysicalType() == parquet.Types.Int96 {
			column.Type = &arrow.TimestampType{Unit: arrow.Nanosecond} // it has no zone
		}
		if declared != nil && declared.NumFields() == len(fields.Manifest.Fields) {
			restore(&column, declared.Field(i))
		}
		r.schema.Columns = append(r.schema.Columns, column)
		if arrow.IsLargeBinaryLike(column.Type.ID()) {
			field.Field.Type = column.Type
		}
	}
	if r.scouts, err = scouts(fields); err != nil {
		return err
	}
	r.columns, err = columnReaders(fields)
	return err
}

func isText(t schema.LogicalType) bool {
	return t.Equals(schema.JSONLogicalType{}) || t.Equals(schema.EnumLogicalType{})
}

// takeMetadata keeps the file's, and returns the Arrow schema in it, if that is valid.
// It hides that schema from pqarrow, which would trust it.
func (r *reader) takeMetadata(f *file.Reader) (declared *arrow.Schema) {
	for _, pair := range f.MetaData().KeyValueMetadata() {
		if pair.Key != arrowSchemaKey {
			r.schema.Metadata[pair.Key] = pair.GetValue()
			continue
		}
		pair.Key = ""
		stream, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(pair.GetValue(), "="))
		declared, _ = arrowio.DecodeSchema(stream) // the values are right without it
	}
	return declared
}

// restore gives a column the type that was declared for it, where the arrays are the same.
func restore(c *frame.Column, declared arrow.Field) {
	c.Metadata, c.Declared = declared.Metadata, declared.Type
	switch t := declared.Type.(type) {
	case *arrow.TimestampType:
		if stored, ok := c.Type.(*arrow.TimestampType); ok && stored.TimeZone != "" && t.TimeZone != "" {
			c.Type = &arrow.TimestampType{Unit: stored.Unit, TimeZone: t.TimeZone}
		}
	case *arrow.DurationType:
		if c.Type.ID() == arrow.INT64 {
			c.Type = t
		}
	case *arrow.LargeStringType:
		if c.Type.ID() == arrow.STRING {
			c.Type = t
		}
	}
}

// scouts returns a second reader for each leaf under a struct. Arrow reads those on
// goroutines of its own, where a panic would be fatal, so the scouts meet it first.
func scouts(fields *pqarrow.FileReader) ([]*pqarrow.ColumnReader, error) {
	var leaves []pqarrow.SchemaField
	var walk func(fields []pqarrow.SchemaField, inStruct bool)
	walk = func(fields []pqarrow.SchemaField, inStruct bool) {
		for _, f := range fields {
			if inStruct && len(f.Children) == 0 {
				leaves = append(leaves, f)
			}
			walk(f.Children, inStruct || f.Field.Type.ID() == arrow.STRUCT)
		}
	}
	walk(fields.Manifest.Fields, false)
	flat := *fields
	flat.Manifest = &pqarrow.SchemaManifest{Fields: leaves}
	return columnReaders(&flat)
}

func columnReaders(fields *pqarrow.FileReader) ([]*pqarrow.ColumnReader, error) {
	readers := make([]*pqarrow.ColumnReader, len(fields.Manifest.Fields))
	for i := range readers {
		var err error
		if readers[i], err = fields.GetColumn(context.Background(), i); err != nil {
			return nil, err
		}
	}
	return readers, nil
}

func (r *reader) Schema() frame.Schema { return r.schema }

func (r *reader) Next() (b frame.Batch, err error) {
	defer frame.Recover(&err, unreadable)
	n := min(r.left, r.batch)
	if n == 0 {
		return b, io.EOF
	}
	r.left -= n
	for _, scout := range r.scouts {
		if err := scout.LoadBatch(n); err != nil {
			return b, fmt.Errorf("%s: %w", unreadable, err)
		}
	}
	for i, column := range r.schema.Columns {
		chunks, err := r.columns[i].NextBatch(n)
		if err == nil && (chunks.Len() != int(n) || len(chunks.Chunks()) != 1) {
			err = errors.New("it is damaged, and has too few values") // Arrow ends a column quietly at a bad page
		}
		if err != nil {
			return b, fmt.Errorf("%s: column %q: %w", unreadable, column.Name, err)
		}
		b.Arrays = append(b.Arrays, retype(chunks.Chunk(0), column.Type))
	}
	return b, nil
}

// retype returns the same values as another type of the same layout.
func retype(a arrow.Array, t arrow.DataType) arrow.Array {
	d := a.Data()
	return array.MakeFromData(array.NewData(t, d.Len(), d.Buffers(), d.Children(), d.NullN(), d.Offset()))
}
