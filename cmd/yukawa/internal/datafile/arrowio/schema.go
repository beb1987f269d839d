package arrowio

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/table/arrowguard"
)

// A fileSchema is a schema and what a walk of its flatbuffer found. The walk comes before Arrow's
// parser, which allocates whatever counts it reads: running out of memory is fatal, while a panic is not.
type fileSchema struct {
	*arrow.Schema
	dictionaryIDs []int64 // in the order of the fields

	unsupported      map[int]bool // the columns that cannot be read
	firstUnsupported error

	leaves, textBytes int // so far; shared offsets can make a few bytes stand for many of each
}

// checkSchema panics if a schema is past a limit. It changes the type of each field that cannot
// be read to null, in the flatbuffer itself, so that Arrow can parse the others.
func checkSchema(schema arrowguard.Table) fileSchema {
	if schema.Int(schemaEndianness, 1) != 0 {
		panic("it is big-endian, which is not supported")
	}
	s := fileSchema{unsupported: map[int]bool{}}
	s.countMetadata(schema, schemaMetadata)
	var unsupported []arrowguard.Table
	for i, column := range schema.Tables(schemaFields, frame.MaxColumns) {
		name := string(column.Vector(fieldName, 1))
		s.walk(name, column, 0, func(field arrowguard.Table, kind string) {
			s.unsupported[i], unsupported = true, append(unsupported, field)
			s.firstUnsupported = cmp.Or(s.firstUnsupported, frame.Unsupported(name, kind))
		})
	}
	for _, field := range unsupported {
		field.Field(fieldKind)[0] = kindNull
	}
	return s
}

// walk counts a field of a column and its children, and calls refuse for each that cannot be read.
func (s *fileSchema) walk(column string, field arrowguard.Table, level int, refuse func(field arrowguard.Table, kind string)) {
	children := field.Tables(fieldChildren, frame.MaxColumns)
	if len(children) == 0 {
		s.leaves++
	}
	switch {
	case s.leaves > frame.MaxColumns:
		panic(frame.ErrTooWide)
	case level > frame.MaxLevels:
		panic(frame.InColumn(column, frame.ErrTooDeep))
	}
	s.textBytes += len(field.Vector(fieldName, 1))
	s.countMetadata(field, fieldMetadata)
	if kind := unsupportedKind(field); kind != "" {
		refuse(field, kind)
	}
	if field.Field(fieldDictionary) != nil {
		s.dictionaryIDs = append(s.dictionaryIDs, field.Child(fieldDictionary).Int(dictionaryID, 8))
	}
	for _, child := range children {
		s.walk(column, child, level+1, refuse)
	}
}

func (s *fileSchema) countMetadata(t arrowguard.Table, slot int) {
	const overhead = 64 // of an entry in memory
	pairs := t.Tables(slot, frame.MaxColumns)
	for _, pair := range pairs {
		s.textBytes += overhead + len(pair.Vector(0, 1)) + len(pair.Vector(1, 1))
	}
	if s.textBytes > frame.MaxMetadata || len(pairs) > frame.MaxColumns {
		panic(fmt.Sprintf("its metadata is over the limit of %d MiB, or of %d entries", frame.MaxMetadata>>20, frame.MaxColumns))
	}
}

// Members of the union Type in Schema.fbs.
const (
	kindNull, kindInt, kindDecimal, kindStruct, kindUnion, kindFixedSizeList = 1, 2, 7, 13, 14, 16
	kindRunEnds, kindListView, kindLargeListView                             = 22, 25, 26
)

// unsupportedKind names the type of a field if Arrow v17 cannot read it rightly, and is otherwise empty.
func unsupportedKind(field arrowguard.Table) string {
	parameter := func(slot int) int64 { return field.Child(fieldType).Int(slot, 4) }
	switch kind := field.Int(fieldKind, 1); {
	case kind == kindUnion:
		return "a union"
	case kind == kindRunEnds:
		return "run-end encoding"
	case kind == kindListView || kind == kindLargeListView:
		return "a list view"
	case kind > kindLargeListView:
		return "a type newer than Arrow 17"
	case kind == kindInt && parameter(0) > 64:
		return fmt.Sprint("int", parameter(0))
	case kind == kindDecimal && cmp.Or(parameter(2), 128) < 128:
		return fmt.Sprint("decimal", parameter(2))
	case kind == kindFixedSizeList && parameter(0) == 0:
		return "a fixed-size list of no items"
	case kind != kindNull && field.Field(fieldDictionary) != nil && (kind == kindStruct || len(field.Vector(fieldChildren, 4)) > 0):
		return "categories that are nested values"
	}
	return ""
}

// parseFooter returns the schema in a file's footer. Arrow gets a copy that lists no
// dictionaries, since it would read them at once.
func parseFooter(data []byte) (fileSchema, error) {
	data = bytes.Clone(data)
	footer := arrowguard.Root(data)
	if field := footer.Field(footerDictionaries); field != nil {
		clear(field[binary.LittleEndian.Uint32(field):][:4]) // the field points to the length of the list
	}
	s := checkSchema(footer.Child(footerSchema))
	if s.firstUnsupported != nil {
		return s, s.firstUnsupported
	}
	file := bytes.Join([][]byte{ipc.Magic, {0, 0}, data, binary.LittleEndian.AppendUint32(nil, uint32(len(data))), ipc.Magic}, nil)
	r, err := ipc.NewFileReader(bytes.NewReader(file))
	if err == nil {
		s.Schema = r.Schema()
	}
	return s, err
}

func (m message) schema() (s fileSchema, err error) {
	if m.Int(messageKind, 1) != kindSchema || m.body.Size() != 0 {
		return s, errors.New("it does not begin with a schema")
	}
	if s = checkSchema(m.Child(messageHeader)); s.firstUnsupported != nil {
		// In a damaged file, the bytes that were changed may belong to something else too.
		if again := checkSchema(m.Child(messageHeader)); again.firstUnsupported != nil {
			return s, s.firstUnsupported
		}
	}
	prefix := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, continuation), uint32(len(m.metadata)))
	r, err := ipc.NewReader(bytes.NewReader(append(prefix, m.metadata...)))
	if err == nil {
		s.Schema = r.Schema()
	}
	return s, err
}

// DecodeFields returns the columns of the schema that begins an IPC stream, as Parquet files hold one.
// A column whose type cannot be read has its name and metadata, and a nil type.
func DecodeFields(stream []byte) (_ []arrow.Field, err error) {
	defer frame.Recover(&err, "its Arrow schema is invalid")
	m, err := readMessage(io.NewSectionReader(bytes.NewReader(stream), 0, int64(len(stream))), 0)
	if err != nil {
		return nil, err
	}
	s, err := m.schema()
	if err != nil {
		return nil, err
	}
	fields := s.Fields()
	for i := range s.unsupported {
		fields[i].Type = nil
	}
	return fields, nil
}
