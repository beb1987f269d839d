// Package arrowguard checks the sizes in a file before Arrow's Go library reads it.
//
// That library allocates whatever lengths a file gives it, and running out of memory is fatal,
// while a panic can be recovered. Package table and the command share these guards; a program
// that only loads tables does not need them.
package arrowguard

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow/memory"
	flatbuffers "github.com/google/flatbuffers/go"
)

// An Allocator is an allocator for Arrow. The function is called with the size of each buffer
// before the buffer is made, and panics to refuse it.
type Allocator func(size int)

// Allocate returns a new buffer.
func (check Allocator) Allocate(size int) []byte { return check.Reallocate(size, nil) }

// Reallocate returns a buffer of the given size that begins with the bytes of b.
func (check Allocator) Reallocate(size int, b []byte) []byte {
	check(size)
	return memory.NewGoAllocator().Reallocate(size, b)
}

// Free leaves a buffer to the garbage collector.
func (Allocator) Free([]byte) {}

// Footer returns the metadata that ends an Arrow or a Parquet file, before its length and the
// magic. A footer of more than limit bytes is an error.
func Footer(file *io.SectionReader, magic string, limit int) ([]byte, error) {
	tail := make([]byte, 4+len(magic))
	end := file.Size() - int64(len(tail))
	if _, err := file.ReadAt(tail, max(end, 0)); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	size := int64(binary.LittleEndian.Uint32(tail))
	switch {
	case string(tail[4:]) != magic:
		return nil, errors.New("its end is missing, so it is cut short or still being written")
	case size > end || size == 0:
		return nil, errors.New("the length of its footer is damaged")
	case size > int64(limit):
		return nil, fmt.Errorf("its footer of %d bytes is over the limit of %d MiB", size, limit>>20)
	}
	footer := make([]byte, size)
	_, err := file.ReadAt(footer, end-size)
	return footer, err
}

// A Table is a flatbuffer table, as in Arrow's footers and messages. A slot is the position of a
// field in the table's definition, from 0. The methods panic on an offset that is out of range,
// and the bytes that they return are the flatbuffer's own.
type Table struct{ t flatbuffers.Table }

// Root returns the outermost table of a flatbuffer.
func Root(flatbuffer []byte) Table { return follow(flatbuffer, 0) }

// follow returns the table that the offset at a position points to.
func follow(b []byte, position flatbuffers.UOffsetT) Table {
	return Table{flatbuffers.Table{Bytes: b, Pos: position + flatbuffers.GetUOffsetT(b[position:])}}
}

// offset returns where a field is within the table, or 0 if it is absent.
func (t Table) offset(slot int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.t.Offset(flatbuffers.VOffsetT(4 + 2*slot)))
}

// Field returns the rest of the flatbuffer from the start of a field, or nil if the field is absent.
func (t Table) Field(slot int) []byte {
	if t.offset(slot) == 0 {
		return nil
	}
	return t.t.Bytes[t.t.Pos+t.offset(slot):]
}

// Int returns an integer field of size bytes, or 0 if it is absent. Only one of 8 bytes has a sign.
func (t Table) Int(slot, size int) int64 {
	var bytes [8]byte
	copy(bytes[:size], t.Field(slot))
	return int64(binary.LittleEndian.Uint64(bytes[:]))
}

// Child returns a field that is a table, and panics if it is absent.
func (t Table) Child(slot int) Table {
	if t.offset(slot) == 0 {
		panic("a part of its metadata is missing")
	}
	return follow(t.t.Bytes, t.t.Pos+t.offset(slot))
}

// Vector returns the bytes of a string, or of a vector whose elements have size bytes each.
func (t Table) Vector(slot, size int) []byte {
	if t.offset(slot) == 0 {
		return nil
	}
	rest := t.t.Bytes[t.t.Vector(t.offset(slot)):]
	return rest[: int64(t.t.VectorLen(t.offset(slot)))*int64(size) : len(rest)]
}

// Tables returns the elements of a vector of tables. It stops at limit + 1, which shows that there are too many.
func (t Table) Tables(slot, limit int) (elements []Table) {
	for i := range min(len(t.Vector(slot, 4))/4, limit+1) {
		elements = append(elements, follow(t.t.Bytes, t.t.Vector(t.offset(slot))+flatbuffers.UOffsetT(4*i)))
	}
	return elements
}
