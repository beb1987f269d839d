// Package frame defines the rows that pass from a reader to a writer: a schema, and
// batches of Arrow arrays. The garbage collector owns the arrays; nothing releases them.
package frame

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// Column describes one column.
type Column struct {
	Name, Unit, Meaning string
	Type                arrow.DataType
	HasNoNulls          bool // which makes the column faster to write

	// These come from a user's file. Declared is the type that the file gave, or nil. The arrays may
	// have a simpler Type, such as strings for categories; Parquet output declares the original again.
	Declared arrow.DataType
	Metadata arrow.Metadata
}

// Number describes a column of float64.
func Number(name, unit, meaning string) Column {
	return Column{Name: name, Unit: unit, Meaning: meaning, Type: arrow.PrimitiveTypes.Float64, HasNoNulls: true}
}

// UnnamedPrefix and a number from 1 make the name of a column that its file does not name.
const UnnamedPrefix = "column_"

// Text describes a column of strings.
func Text(name string) Column { return Column{Name: name, Type: arrow.BinaryTypes.String} }

// Category describes a column that [Categories] makes.
func Category(name, meaning string) Column {
	return Column{Name: name, Meaning: meaning, Type: categoryType, HasNoNulls: true}
}

var categoryType = &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}

// Schema describes all the columns.
type Schema struct {
	Columns  []Column
	Metadata map[string]string
}

// Names returns the name of each column.
func (s Schema) Names() []string {
	names := make([]string, len(s.Columns))
	for i, c := range s.Columns {
		names[i] = c.Name
	}
	return names
}

// Headings returns each column's name, with any unit from the file's metadata in brackets after it.
func (s Schema) Headings() []string {
	headings := s.Names()
	for i, c := range s.Columns {
		stated := []string{c.Unit}
		for k, key := range c.Metadata.Keys() {
			if strings.EqualFold(key, "unit") || strings.EqualFold(key, "units") {
				stated = append(stated, c.Metadata.Values()[k])
			}
		}
		for _, text := range slices.Compact(stated) {
			if text != "" {
				headings[i] += " [" + text + "]"
			}
		}
	}
	return headings
}

// Arrow returns the schema with each column's unit and meaning in its metadata, and
// with the type that typeOf gives it.
func (s Schema) Arrow(typeOf func(Column) arrow.DataType) *arrow.Schema {
	fields := make([]arrow.Field, len(s.Columns))
	for i, c := range s.Columns {
		metadata := c.Metadata.ToMap()
		metadata["meaning"], metadata["unit"] = cmp.Or(c.Meaning, metadata["meaning"]), cmp.Or(c.Unit, metadata["unit"])
		maps.DeleteFunc(metadata, func(key, value string) bool { return value == "" && (key == "meaning" || key == "unit") })
		if c.Declared != nil && c.Declared.ID() != typeOf(c).ID() { // an extension type is valid only with its own storage type
			maps.DeleteFunc(metadata, func(key, _ string) bool { return strings.HasPrefix(key, "ARROW:extension:") })
		}
		fields[i] = arrow.Field{Name: c.Name, Type: typeOf(c), Nullable: !c.HasNoNulls, Metadata: arrow.MetadataFrom(metadata)}
	}
	return arrow.NewSchema(fields, new(arrow.MetadataFrom(s.Metadata)))
}

// Batch is some consecutive rows. The array of a map is a list of key-value structs, which has the
// same layout: Arrow's own array of maps takes twice as long to make for each level of nesting.
type Batch struct {
	Arrays []arrow.Array // one for each column
	Lines  []int         // in a text file, the line of each row

	File       string // for messages; empty if the rows are not from one
	RowsBefore int    // in that file
}

// ErrorAt adds to an error the file and the line or row number of one of the batch's rows.
func (b Batch) ErrorAt(row int, err error) error {
	switch {
	case b.File == "":
		return err
	case b.Lines != nil:
		return fmt.Errorf("%s line %d: %w", b.File, b.Lines[row], err)
	}
	return fmt.Errorf("%s row %d: %w", b.File, b.RowsBefore+row+1, err)
}

// Len returns the number of rows.
func (b Batch) Len() int { return b.Arrays[0].Len() }

// Size returns roughly the bytes that the batch takes.
func (b Batch) Size() (size int64) {
	const overhead = 512 // of an array, which counts if batches are tiny
	for _, a := range b.Arrays {
		size += int64(a.Data().SizeInBytes()) + overhead
	}
	return size
}

// BatchRows returns the rows in a batch of the given number of columns. A batch takes a few
// megabytes, counting some 30 columns of results that will be added to it.
func BatchRows(columns int) int { return max(1<<19/(columns+30), 64) }

// A Reader gives a file's rows.
type Reader interface {
	Schema() Schema
	// Next returns a batch that is not empty, or io.EOF.
	Next() (Batch, error)
}

// A Writer takes batches in one format. It may retain them.
type Writer interface {
	Write(Batch) error
	// Close ends the file. It is not called after a failure.
	Close() error
}

// Floats returns an array that uses the memory of values.
func Floats(values []float64) arrow.Array {
	return Array(arrow.PrimitiveTypes.Float64, len(values), arrow.Float64Traits.CastToBytes(values))
}

// Array returns an array with no nulls, from the buffers that follow its validity bitmap.
func Array(t arrow.DataType, length int, contents ...[]byte) arrow.Array {
	return array.MakeFromData(Data(t, length, nil, nil, contents...))
}

// Strings builds an array of text.
type Strings struct {
	ends []int32
	text []byte
}

// NewStrings returns a builder with room for so many strings and bytes.
func NewStrings(count, size int) *Strings {
	return &Strings{ends: make([]int32, 1, count+1), text: make([]byte, 0, size)}
}

// Append adds one string.
func (s *Strings) Append(text string) {
	s.text = append(s.text, text...)
	s.ends = append(s.ends, int32(len(s.text)))
}

// Array returns the strings.
func (s *Strings) Array() arrow.Array {
	return Array(arrow.BinaryTypes.String, len(s.ends)-1, arrow.Int32Traits.CastToBytes(s.ends), s.text)
}

// Categories returns the array of names[code] for each code.
func Categories(codes []byte, names arrow.Array) arrow.Array {
	return array.NewDictionaryArray(categoryType, Array(categoryType.IndexType, len(codes), codes), names)
}

// Recover is deferred, to turn a panic into an error. Arrow's readers panic on bad
// input, and its Parquet writer on a failed write.
func Recover(err *error, what string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s: %v", what, cause)
	}
}
