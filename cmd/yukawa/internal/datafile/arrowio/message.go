package arrowio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/table/arrowguard"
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

// A message is a schema, a dictionary or a batch.
type message struct {
	arrowguard.Table
	metadata []byte // the flatbuffer
	body     *io.SectionReader
	end      int64 // where the next message begins
}

// readMessage returns the message at an offset, or io.EOF at the end-of-stream marker.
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
		return m, io.EOF // the marker is optional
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
	m.metadata = next(int64(size))
	m.Table = arrowguard.Root(m.metadata)
	length := m.Int(messageBodyLength, 8)
	if length < 0 || length > file.Size()-offset {
		return m, errors.New("it is cut short")
	}
	m.body, m.end = io.NewSectionReader(file, offset, length), offset+length
	return m, nil
}

// continuation is the marker that begins each message.
const continuation = 0xffffffff
