package table

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"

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
	pairKey            = 0
	pairValue          = 1
)

const (
	// maxEntries bounds the columns of a file, and each list of metadata.
	maxEntries = 256
	// maxFooter has room for some 40,000 record batches.
	maxFooter = 1 << 20
)

// checkFooter bounds the lists that Arrow sizes from the footer without using its
// allocator. Running out of memory there is fatal, where a panic is not. It
// panics on an offset that is out of range.
func checkFooter(in *io.SectionReader) error {
	end := make([]byte, min(in.Size(), maxFooter))
	if _, err := in.ReadAt(end, in.Size()-int64(len(end))); err != nil {
		return err
	}
	end, ok := bytes.CutSuffix(end, ipc.Magic)
	if !ok || len(end) < 4 {
		return damaged("its end is missing")
	}
	end, size := end[:len(end)-4], binary.LittleEndian.Uint32(end[len(end)-4:])
	if int64(size) > int64(len(end)) {
		return damaged("its footer of %d bytes is longer than the file, or than the limit of 1 MiB", size)
	}
	footer := follow(end[len(end)-int(size):], 0)
	if footer.slot(footerSchema) == 0 {
		return damaged("it has no schema")
	}
	schema := follow(footer.Bytes, footer.Pos+footer.slot(footerSchema))
	plain := footer.length(footerDictionaries) == 0 && schema.length(schemaFields) <= maxEntries && schema.length(schemaMetadata) <= maxEntries
	for i := flatbuffers.UOffsetT(0); plain && i < schema.length(schemaFields); i++ {
		field := schema.element(schemaFields, i)
		plain = field.length(fieldChildren) == 0 && field.length(fieldMetadata) <= maxEntries
	}
	if !plain {
		_, err := parseVersion(schema.lookUp(schemaMetadata, keyVersion)) // a data frame, or a later format
		return cmp.Or(err, damaged("its schema is not a short list of plain columns"))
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

func (t *flatTable) element(slot flatbuffers.VOffsetT, i flatbuffers.UOffsetT) flatTable {
	return follow(t.Bytes, t.Vector(t.slot(slot))+4*i)
}

// lookUp returns the value of a key in a list of metadata, or "".
func (t *flatTable) lookUp(slot flatbuffers.VOffsetT, key string) string {
	for i := range min(t.length(slot), maxEntries) {
		pair := t.element(slot, i)
		if pair.slot(pairKey) != 0 && pair.slot(pairValue) != 0 && pair.String(pair.Pos+pair.slot(pairKey)) == key {
			return pair.String(pair.Pos + pair.slot(pairValue))
		}
	}
	return ""
}
