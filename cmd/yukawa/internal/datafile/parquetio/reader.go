// Package parquetio reads and writes users' Parquet files, and guards Arrow's library
// where it trusts a file or drops an error.
package parquetio

import (
	"context"
	"encoding/base64"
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
	"github.com/yukawa-eos/yukawa/table/arrowguard"
)

const (
	magic      = "PAR1"
	unreadable = "cannot read it as Parquet"
	// arrowSchemaKey is the metadata key of the Arrow schema, which has what Parquet's types lack, such as a time zone.
	arrowSchemaKey = "ARROW:schema"
)

type reader struct {
	schema    frame.Schema
	file      *file.Reader
	columns   []column
	leaves    []*pqarrow.ColumnReader
	rowsLeft  int64
	batchRows int64

	current   *column // being read
	allocated int     // bytes, for the current column in this batch
}

type column struct {
	pqarrow.SchemaField
	leaves     []int
	isMeasured bool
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
	footer, err := arrowguard.Footer(in, magic, frame.MaxMetadata)
	if err != nil {
		return err
	}
	if err := checkSchema(footer); err != nil {
		return err
	}
	mem := arrowguard.Allocator(r.checkAllocation)
	props := parquet.NewReaderProperties(mem)
	props.BufferedStreamEnabled = true // or it reads a row group whole
	if r.file, err = file.NewParquetReader(in, file.WithReadProps(props)); err != nil {
		return err
	}
	stored := r.file.MetaData().Schema
	// Arrow makes room for the next power of two above a batch.
	r.batchRows = 1<<(bits.Len(uint(frame.BatchRows(stored.NumColumns())))-1) - 1
	declared := r.takeMetadata()
	fields, err := pqarrow.NewFileReader(r.file, pqarrow.ArrowReadProperties{}, mem)
	if err != nil {
		return nameUnsupported(stored.Root(), err)
	}
	var leaves []pqarrow.SchemaField
	for i, field := range fields.Manifest.Fields {
		c := frame.Column{Name: field.Field.Name, Type: field.Field.Type}
		if !arrow.IsNested(c.Type.ID()) {
			c.Type = leafType(stored.Column(field.ColIndex), c.Type)
		}
		if len(declared) == len(fields.Manifest.Fields) {
			restoreType(&c, declared[i])
		}
		if arrow.IsBaseBinary(c.Type.ID()) {
			field.Field.Type = c.Type
		}
		r.schema.Columns, r.columns = append(r.schema.Columns, c), append(r.columns, column{SchemaField: field})
		for _, leaf := range leavesOf(field) {
			r.columns[i].leaves, leaves = append(r.columns[i].leaves, len(leaves)), append(leaves, leaf)
		}
	}
	if err := r.schema.CheckDepth(); err != nil {
		return err
	}
	if r.rowsLeft, err = checkRowGroups(in, r.file, r.batchRows); err != nil {
		return err
	}
	fields.Manifest = &pqarrow.SchemaManifest{Fields: leaves} // so that Arrow reads each leaf as a column
	r.leaves = make([]*pqarrow.ColumnReader, len(leaves))
	for i := range leaves {
		if r.leaves[i], err = fields.GetColumn(context.Background(), i); err != nil {
			return err
		}
	}
	return nil
}

// nameUnsupported finds the column that made Arrow refuse a schema, by giving it each one alone.
func nameUnsupported(root *schema.GroupNode, refusal error) error {
	for i := range root.NumFields() {
		alone := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, schema.FieldList{root.Field(i)}, -1))
		if _, err := pqarrow.NewSchemaManifest(schema.NewSchema(alone), nil, &pqarrow.ArrowReadProperties{}); err != nil {
			return frame.Unsupported(root.Field(i).Name(), err)
		}
	}
	return refusal
}

func leavesOf(f pqarrow.SchemaField) (leaves []pqarrow.SchemaField) {
	if len(f.Children) == 0 {
		if f.Field.Type.ID() == arrow.STRUCT {
			panic(frame.Unsupported(f.Field.Name, "a struct of no fields"))
		}
		return []pqarrow.SchemaField{f}
	}
	for _, child := range f.Children {
		leaves = append(leaves, leavesOf(child)...)
	}
	return leaves
}

// leafType corrects the type that Arrow gives a column that is not nested.
func leafType(stored *schema.Column, t arrow.DataType) arrow.DataType {
	switch logical := stored.LogicalType(); {
	case logical.Equals(schema.JSONLogicalType{}) || logical.Equals(schema.EnumLogicalType{}):
		return arrow.BinaryTypes.String
	case stored.PhysicalType() == parquet.Types.Int96:
		return &arrow.TimestampType{Unit: arrow.Nanosecond} // it has no zone
	}
	return t
}

// takeMetadata copies the file's key-value metadata, and returns the fields of its Arrow schema, if
// that is valid. It hides the Arrow schema from pqarrow, which would parse it unchecked.
func (r *reader) takeMetadata() (declared []arrow.Field) {
	for _, pair := range r.file.MetaData().KeyValueMetadata() {
		if pair.Key != arrowSchemaKey {
			r.schema.Metadata[pair.Key] = pair.GetValue()
			continue
		}
		pair.Key = ""
		stream, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(pair.GetValue(), "="))
		declared, _ = arrowio.DecodeFields(stream) // the values are right without it
	}
	return declared
}

// restoreType gives a column the type that the Arrow schema declares, if its arrays have the same layout.
func restoreType(c *frame.Column, declared arrow.Field) {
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

func (r *reader) Schema() frame.Schema { return r.schema }

func (r *reader) Next() (b frame.Batch, err error) {
	rows := min(r.rowsLeft, r.batchRows)
	if rows == 0 {
		return b, io.EOF
	}
	r.rowsLeft -= rows
	b.Arrays = make([]arrow.Array, len(r.columns))
	for i := range r.columns {
		if b.Arrays[i], err = r.readColumn(i, rows); err != nil {
			return frame.Batch{}, fmt.Errorf("%s: %w", unreadable, err)
		}
	}
	return b, nil
}

func (r *reader) readColumn(i int, rows int64) (_ arrow.Array, err error) {
	defer frame.Recover(&err, fmt.Sprintf("column %q", r.schema.Columns[i].Name))
	r.current, r.allocated = &r.columns[i], 0
	data, _ := assemble(r.current.SchemaField, func(f pqarrow.SchemaField) leaf { return r.readLeaf(f, rows) })
	if data.Len() != int(rows) {
		panic(errTooFew)
	}
	if len(r.current.Children) > 0 {
		return array.MakeFromData(data), nil
	}
	return retype(array.MakeFromData(data), r.schema.Columns[i].Type), nil
}

func (r *reader) readLeaf(f pqarrow.SchemaField, rows int64) leaf {
	in := r.leaves[f.ColIndex]
	chunks, err := in.NextBatch(rows)
	if err != nil {
		panic(err)
	}
	l := leaf{values: array.MakeArrayOfNull(memory.DefaultAllocator, f.Field.Type, 0)}
	if len(chunks.Chunks()) > 0 {
		l.values = chunks.Chunk(0)
	}
	l.definition, _ = in.GetDefLevels() // a leaf's reader gives no error
	if f.LevelInfo.RepLevel > 0 {
		l.repetition, _ = in.GetRepLevels()
	}
	return l
}

// checkAllocation is told of each buffer that Arrow is about to make.
func (r *reader) checkAllocation(size int) {
	if size < 0 || size > 2*frame.MaxBuffer { // Arrow rounds a size up to the next power of two
		panic(frame.ErrTooLarge)
	}
	if c := r.current; c != nil && !c.isMeasured {
		if r.allocated += size; r.allocated > unmeasuredBytes {
			c.isMeasured = true
			checkDecodedSize(r.file, c.leaves, r.batchRows)
		}
	}
}
