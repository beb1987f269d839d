// Package arrowio reads and writes users' Arrow IPC files.
//
// Arrow's own reader holds a whole record batch, twice, and trusts every length and
// offset in it. A file may be one batch of any size, so this reader takes only the
// schema from Arrow, and reads the buffers a slice at a time, checking as it goes.
package arrowio

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/table/arrowguard"
)

const unreadable = "cannot read it as Arrow"

type reader struct {
	file   *io.SectionReader
	fields []arrow.Field
	schema frame.Schema

	dictionaryIDs []int64 // of the dictionary columns, in order
	dictionaries  map[int64]*dictionary

	isStream bool
	warn     func(string)
	offsets  []int64 // of the messages to come; in a stream, just the next

	batch    *decoder
	columns  []cursor // of the current batch
	rowsLeft int64    // in the current batch
}

// A dictionary holds the categories of a column.
type dictionary struct {
	column    string // its name
	valueType arrow.DataType
	values    arrow.Array // nil until a message gives them
	size      frame.Budget
}

// Open reads the schema of an IPC file or stream.
func Open(file *io.SectionReader, isStream bool, warn func(string)) (_ frame.Reader, err error) {
	defer frame.Recover(&err, unreadable)
	r := &reader{file: file, isStream: isStream, warn: warn, dictionaries: map[int64]*dictionary{}}
	open := r.openFile
	if isStream {
		open = r.openStream
	}
	schema, err := open()
	if err = cmp.Or(err, schema.firstUnsupported); err != nil {
		return nil, fmt.Errorf("%s: %w", unreadable, err)
	}
	r.fields, r.dictionaryIDs, r.schema.Metadata = schema.Fields(), schema.dictionaryIDs, schema.Metadata().ToMap()
	ids := r.dictionaryIDs
	for _, f := range r.fields {
		plain := frame.MapType(f.Type, plainType)
		r.schema.Columns = append(r.schema.Columns, frame.Column{Name: f.Name, Type: plain, Declared: f.Type, Metadata: f.Metadata})
		for _, t := range frame.DictionaryTypes(f.Type) { // in the order of the IDs
			r.dictionaries[ids[0]], ids = &dictionary{column: f.Name, valueType: t.ValueType}, ids[1:]
		}
	}
	if err := r.schema.CheckDepth(); err != nil {
		return nil, fmt.Errorf("%s: %w", unreadable, err)
	}
	return r, nil
}

func (r *reader) openStream() (s fileSchema, err error) {
	m, err := readMessage(r.file, 0)
	if err != nil {
		return s, err
	}
	r.offsets = []int64{m.end}
	return m.schema()
}

func (r *reader) openFile() (s fileSchema, err error) {
	data, err := arrowguard.Footer(r.file, string(ipc.Magic), frame.MaxMetadata)
	if err != nil {
		return s, err
	}
	const blockSize = 24
	for _, slot := range []int{footerDictionaries, footerBatches} {
		for blocks := arrowguard.Root(data).Vector(slot, blockSize); len(blocks) > 0; blocks = blocks[blockSize:] {
			r.offsets = append(r.offsets, int64(binary.LittleEndian.Uint64(blocks)))
		}
	}
	return parseFooter(data)
}

func (r *reader) Schema() frame.Schema { return r.schema }

func (r *reader) Next() (b frame.Batch, err error) {
	defer frame.Recover(&err, unreadable)
	for r.rowsLeft == 0 {
		if len(r.offsets) == 0 {
			return b, io.EOF
		}
		if err := r.readMessage(); err != nil {
			return b, fmt.Errorf("%s: %w", unreadable, err)
		}
	}
	n := min(r.rowsLeft, int64(frame.BatchRows(len(r.columns))))
	r.rowsLeft -= n
	b.Arrays = make([]arrow.Array, len(r.columns))
	for i := range r.columns {
		if b.Arrays[i], err = r.readColumn(i, int(n)); err != nil {
			return frame.Batch{}, fmt.Errorf("%s: %w", unreadable, err)
		}
	}
	return b, nil
}

func (r *reader) readColumn(i, rows int) (_ arrow.Array, err error) {
	defer frame.Recover(&err, fmt.Sprintf("column %q", r.fields[i].Name))
	r.batch.valueBytes, r.batch.listBytes = 0, 0
	return array.MakeFromData(r.columns[i](rows)), nil
}

func (r *reader) readMessage() error {
	if r.isStream && r.offsets[0] == r.file.Size() {
		r.warn("lacks the mark that ends an Arrow stream, so it may be cut short")
	}
	m, err := readMessage(r.file, r.offsets[0])
	switch r.offsets = r.offsets[1:]; {
	case errors.Is(err, io.EOF) && r.isStream:
		return nil
	case errors.Is(err, io.EOF):
		return errors.New("its footer lists a batch that is not there")
	case err != nil:
		return err
	case r.isStream:
		r.offsets = []int64{m.end}
	}
	switch header := m.Child(messageHeader); m.Int(messageKind, 1) {
	case kindDictionary:
		return r.readDictionary(header, m.body)
	case kindBatch:
		d := newDecoder(header, m.body)
		for _, id := range r.dictionaryIDs {
			d.dictionaries = append(d.dictionaries, r.dictionaries[id].values)
		}
		r.batch, r.columns, r.rowsLeft = d, nil, d.rows
		for _, f := range r.fields {
			r.columns = append(r.columns, d.column(f.Type))
		}
		return nil
	}
	return errors.New("a message is neither a batch nor a dictionary")
}

func (r *reader) readDictionary(header arrowguard.Table, body *io.SectionReader) (err error) {
	id := header.Int(dictionaryID, 8)
	dict := r.dictionaries[id]
	if dict == nil {
		return errors.New("a dictionary belongs to no column")
	}
	defer frame.Recover(&err, fmt.Sprintf("column %q", dict.column))
	d := newDecoder(header.Child(dictionaryBatch), body)
	isDelta := dict.values != nil && header.Int(dictionaryIsDelta, 1) != 0
	if isDelta {
		d.valueBytes = dict.size
	}
	values := array.MakeFromData(d.column(dict.valueType)(itemCount(d.rows)))
	if isDelta {
		values, err = array.Concatenate([]arrow.Array{dict.values, values}, memory.DefaultAllocator)
	}
	dict.values, dict.size = values, d.valueBytes
	return err
}

// plainType returns the type that t is read as. Arrow cannot write views or large lists to Parquet.
func plainType(t arrow.DataType) arrow.DataType {
	switch t := t.(type) {
	case *arrow.StringViewType:
		return arrow.BinaryTypes.LargeString
	case *arrow.BinaryViewType:
		return arrow.BinaryTypes.LargeBinary
	case *arrow.LargeListType:
		return arrow.ListOfField(t.ElemField())
	case *arrow.DictionaryType:
		return &arrow.DictionaryType{IndexType: t.IndexType, ValueType: plainType(t.ValueType), Ordered: t.Ordered}
	}
	return t
}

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
