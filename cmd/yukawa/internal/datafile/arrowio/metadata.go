package arrowio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// Slots of the flatbuffer tables in Arrow's File.fbs, Message.fbs and Schema.fbs.
const (
	footerSchema, footerDictionaries, footerBatches = 1, 2, 3

	messageKind, messageHeader, messageBodyLength = 1, 2, 3
	kindSchema, kindDictionary, kindBatch         = 1, 2, 3

	schemaEndianness, schemaFields, schemaMetadata = 0, 1, 2
	fieldName, fieldKind, fieldType                = 0, 2, 3
	fieldDictionary, fieldChildren, fieldMetadata  = 4, 5, 6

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

func (t table) int32(slot int, fallback int32) int32 {
	return t.GetInt32Slot(flatbuffers.VOffsetT(4+2*slot), fallback)
}

func (t table) int64(slot int) int64 { return t.GetInt64Slot(flatbuffers.VOffsetT(4+2*slot), 0) }

// vector returns the bytes of a vector whose elements have the given size.
func (t table) vector(slot, size int) []byte {
	if t.slot(slot) == 0 {
		return nil
	}
	rest := t.Bytes[t.Vector(t.slot(slot)):]
	return rest[: int64(t.VectorLen(t.slot(slot)))*int64(size) : len(rest)]
}

// tables returns the elements of a vector of tables, up to one more than the limit of columns.
func (t table) tables(slot int) (elements []table) {
	for i := range min(len(t.vector(slot, 4))/4, frame.MaxColumns+1) {
		elements = append(elements, t.at(t.Vector(t.slot(slot))+flatbuffers.UOffsetT(4*i)))
	}
	return elements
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
