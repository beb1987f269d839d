package table

import (
	"encoding/binary"
	"fmt"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	flatbuffers "github.com/google/flatbuffers/go"
)

// Slots of the flatbuffer tables in Arrow's File.fbs and Schema.fbs.
const (
	footerSchema       = 1
	footerDictionaries = 2
	schemaFields       = 1
	schemaMetadata     = 2
	fieldChildren      = 5
	fieldMetadata      = 6
)

// maxEntries bounds the columns of a file, and each list of metadata.
const maxEntries = 256

// checkFooter bounds the lists that Arrow sizes from the footer without using its
// allocator. Running out of memory there is fatal, where a panic is not. It
// panics on an offset that is out of range.
func checkFooter(data []byte) error {
	end := len(data) - len(ipc.Magic) - 4
	footer := follow(data[end-int(binary.LittleEndian.Uint32(data[end:])):end], 0)
	if footer.slot(footerSchema) == 0 {
		return damaged("it has no schema")
	}
	schema := follow(footer.Bytes, footer.Pos+footer.slot(footerSchema))
	plain := footer.length(footerDictionaries) == 0 && schema.length(schemaFields) <= maxEntries && schema.length(schemaMetadata) <= maxEntries
	for i := flatbuffers.UOffsetT(0); plain && i < schema.length(schemaFields); i++ {
		field := follow(schema.Bytes, schema.Vector(schema.slot(schemaFields))+4*i)
		plain = field.length(fieldChildren) == 0 && field.length(fieldMetadata) <= maxEntries
	}
	if !plain {
		return fmt.Errorf("%w, or a damaged one: its schema is not a short list of plain columns", errForeign)
	}
	return nil
}

type flatTable struct{ flatbuffers.Table }

// follow returns the table that the offset at the given position points to.
func follow(b []byte, position flatbuffers.UOffsetT) flatTable {
	return flatTable{flatbuffers.Table{Bytes: b, Pos: position + flatbuffers.GetUOffsetT(b[position:])}}
}

// slot returns where a slot is within the table, or 0 if it is absent.
func (t *flatTable) slot(slot flatbuffers.VOffsetT) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(4 + 2*slot))
}

func (t *flatTable) length(slot flatbuffers.VOffsetT) flatbuffers.UOffsetT {
	if t.slot(slot) == 0 {
		return 0
	}
	return flatbuffers.UOffsetT(t.VectorLen(t.slot(slot)))
}
