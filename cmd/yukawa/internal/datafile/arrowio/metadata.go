package arrowio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// Slots of the flatbuffer tables in Arrow's File.fbs, Message.fbs and Schema.fbs.
const (
	footerSchema, footerDictionaries, footerBatches = 1, 2, 3

	messageKind, messageHeader, messageBodyLength = 1, 2, 3
	kindSchema, kindDictionary, kindBatch         = 1, 2, 3

	schemaEndianness, schemaFields, schemaMetadata = 0, 1, 2
	fieldType, fieldDictionary                     = 2, 4
	fieldChildren, fieldMetadata                   = 5, 6
	typeUnion                                      = 14

	dictionaryID, dictionaryBatch, dictionaryIsDelta = 0, 1, 2

	batchLength, batchNodes, batchBuffers = 0, 1, 2
	batchCompression, batchVariadic       = 3, 4
)

// A table is one of a flatbuffer. Its methods panic on an offset that is out of range.
type table struct{ flatbuffers.Table }

func root(b []byte) table { return table{flatbuffers.Table{Bytes: b, Pos: flatbuffers.GetUOffsetT(b)}} }

func (t table) at(position flatbuffers.UOffsetT) table {
	return table{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(position)}}
}

// slot returns where a slot is within the table, or 0 if it is absent.
func (t table) slot(slot int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(flatbuffers.VOffsetT(4 + 2*slot)))
}

func (t table) child(slot int) table {
	if t.slot(slot) == 0 {
		panic("a part of its metadata is missing")
	}
	return t.at(t.Pos + t.slot(slot))
}

func (t table) byte(slot int) byte { return t.GetByteSlot(flatbuffers.VOffsetT(4+2*slot), 0) }

func (t table) int64(slot int) int64 { return t.GetInt64Slot(flatbuffers.VOffsetT(4+2*slot), 0) }

// vector returns the bytes of a vector whose elements have the given size.
func (t table) vector(slot, size int) []byte {
	if t.slot(slot) == 0 {
		return nil
	}
	rest := t.Bytes[t.Vector(t.slot(slot)):]
	return rest[: int64(t.VectorLen(t.slot(slot)))*int64(size) : len(rest)]
}

// tables returns the elements of a vector of tables.
func (t table) tables(slot int) (elements []table) {
	for i := range min(len(t.vector(slot, 4))/4, frame.MaxColumns+1) {
		elements = append(elements, t.at(t.Vector(t.slot(slot))+flatbuffers.UOffsetT(4*i)))
	}
	return elements
}

// A survey walks a schema before Arrow does, which allocates whatever counts it reads.
// Running out of memory there is fatal, where a panic is not.
type survey struct {
	fields, text int     // so far; offsets can make a few bytes stand for many of each
	dictionaries []int64 // their ids, in the order of the fields
}

func surveySchema(schema table) (dictionaries []int64) {
	if schema.byte(schemaEndianness) != 0 {
		panic("it is big-endian, which is not supported")
	}
	var s survey
	s.walk(schema, schemaFields, schemaMetadata, 0)
	return s.dictionaries
}

func (s *survey) walk(parent table, children, metadata, depth int) {
	pairs := parent.tables(metadata)
	for _, pair := range pairs {
		s.text += 64 + len(pair.vector(0, 1)) + len(pair.vector(1, 1))
	}
	for _, field := range parent.tables(children) {
		s.fields, s.text = s.fields+1, s.text+len(field.vector(0, 1))
		if s.fields > frame.MaxColumns || depth > frame.MaxDepth {
			panic(fmt.Sprintf("its schema is over the limit of %d columns, or of %d deep", frame.MaxColumns, frame.MaxDepth))
		}
		if field.byte(fieldType) == typeUnion {
			panic("it has a column of unions, which is not supported")
		}
		if field.slot(fieldDictionary) != 0 {
			s.dictionaries = append(s.dictionaries, field.child(fieldDictionary).int64(dictionaryID))
		}
		s.walk(field, fieldChildren, fieldMetadata, depth+1)
	}
	if s.text > frame.MaxMetadata || len(pairs) > frame.MaxColumns {
		panic(fmt.Sprintf("its metadata is over the limit of %d MiB, or of %d entries", frame.MaxMetadata>>20, frame.MaxColumns))
	}
}

// parseFooter returns the schema in a file's footer. Arrow gets a copy that lists no
// dictionaries, since it would read them at once.
func parseFooter(data []byte) (*arrow.Schema, []int64, error) {
	footer := root(bytes.Clone(data))
	ids := surveySchema(footer.child(footerSchema))
	if slot := footer.slot(footerDictionaries); slot != 0 {
		clear(footer.Bytes[footer.Vector(slot)-4:][:4])
		surveySchema(footer.child(footerSchema)) // in case those bytes were its too
	}
	file := bytes.Join([][]byte{ipc.Magic, {0, 0}, footer.Bytes, binary.LittleEndian.AppendUint32(nil, uint32(len(data))), ipc.Magic}, nil)
	r, err := ipc.NewFileReader(bytes.NewReader(file))
	if err != nil {
		return nil, nil, err
	}
	return r.Schema(), ids, nil
}

// A message is a schema, a dictionary or a batch.
type message struct {
	table
	body *io.SectionReader
	end  int64 // where the next begins
}

// readMessage returns the message at an offset, or io.EOF at the mark that ends a stream.
func readMessage(file *io.SectionReader, offset int64) (m message, err error) {
	next := func(n int64) []byte {
		if offset < 0 || n > file.Size()-offset {
			panic("it is cut short")
		}
		b := make([]byte, n)
		if _, err := file.ReadAt(b, offset); err != nil {
			panic(err)
		}
		offset += n
		return b
	}
	if offset == file.Size() {
		return m, io.EOF // the mark is optional
	}
	size := binary.LittleEndian.Uint32(next(4))
	if size == continuation {
		size = binary.LittleEndian.Uint32(next(4))
	}
	switch {
	case size == 0:
		return m, io.EOF
	case size > frame.MaxMetadata:
		return m, fmt.Errorf("a message of %d bytes is over the limit of %d MiB", size, frame.MaxMetadata>>20)
	}
	m.table = root(next(int64(size)))
	length := m.int64(messageBodyLength)
	if length < 0 || length > file.Size()-offset {
		return m, errors.New("it is cut short")
	}
	m.body, m.end = io.NewSectionReader(file, offset, length), offset+length
	return m, nil
}

// continuation begins each message.
const continuation = 0xffffffff

func (m message) schema() (*arrow.Schema, []int64, error) {
	if m.byte(messageKind) != kindSchema || m.body.Size() != 0 {
		return nil, nil, errors.New("it does not begin with a schema")
	}
	ids := surveySchema(m.child(messageHeader))
	prefix := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, continuation), uint32(len(m.Bytes)))
	r, err := ipc.NewReader(bytes.NewReader(append(prefix, m.Bytes...)))
	if err != nil {
		return nil, nil, err
	}
	return r.Schema(), ids, nil
}

// DecodeSchema returns the schema that begins an IPC stream, as Parquet files hold one.
func DecodeSchema(stream []byte) (_ *arrow.Schema, err error) {
	defer frame.Recover(&err, "its Arrow schema is invalid")
	m, err := readMessage(io.NewSectionReader(bytes.NewReader(stream), 0, int64(len(stream))), 0)
	if err != nil {
		return nil, err
	}
	schema, _, err := m.schema()
	return schema, err
}
