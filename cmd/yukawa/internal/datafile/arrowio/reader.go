// Package arrowio reads and writes users' Arrow IPC files.
//
// Arrow's own reader holds a whole record batch, twice, and trusts every length and
// offset in it. A file may be one batch of any size, so this reader takes only the
// schema from Arrow, and reads the buffers a slice at a time, checking as it goes.
package arrowio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

const unreadable = "cannot read it as Arrow"

type reader struct {
	file   *io.SectionReader
	fields []arrow.Field
	schema frame.Schema

	ids          []int64 // of the dictionary columns, in order
	dictionaries map[int64]arrow.Array

	isStream bool
	warn     func(string)
	offsets  []int64 // of the messages to come; in a stream, just the next

	columns []cursor // of the current batch
	left    int64    // its rows still to read
}

// Open reads the schema of an IPC file or stream.
func Open(file *io.SectionReader, isStream bool, warn func(string)) (_ frame.Reader, err error) {
	defer frame.Recover(&err, unreadable)
	r := &reader{file: file, isStream: isStream, warn: warn, dictionaries: map[int64]arrow.Array{}}
	open := r.openFile
	if isStream {
		open = r.openStream
	}
	schema, err := open()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", unreadable, err)
	}
	r.fields, r.schema.Metadata = schema.Fields(), schema.Metadata().ToMap()
	for _, f := range r.fields {
		t, err := plainer(f.Type)
		if err != nil {
			return nil, fmt.Errorf("column %q: %w", f.Name, err)
		}
		r.schema.Columns = append(r.schema.Columns, frame.Column{Name: f.Name, Type: t, Declared: f.Type, Metadata: f.Metadata})
	}
	return r, nil
}

func (r *reader) openStream() (schema *arrow.Schema, err error) {
	m, err := readMessage(r.file, 0)
	if err != nil {
		return nil, err
	}
	r.offsets = []int64{m.end}
	schema, r.ids, err = m.schema()
	return schema, err
}

func (r *reader) openFile() (schema *arrow.Schema, err error) {
	data, err := frame.Footer(r.file, string(ipc.Magic))
	if err != nil {
		return nil, err
	}
	const blockSize = 24
	for _, slot := range []int{footerDictionaries, footerBatches} {
		for blocks := root(data).vector(slot, blockSize); len(blocks) > 0; blocks = blocks[blockSize:] {
			r.offsets = append(r.offsets, int64(binary.LittleEndian.Uint64(blocks)))
		}
	}
	schema, r.ids, err = parseFooter(data)
	return schema, err
}

func (r *reader) Schema() frame.Schema { return r.schema }

func (r *reader) Next() (b frame.Batch, err error) {
	defer frame.Recover(&err, unreadable)
	for r.left == 0 {
		if len(r.offsets) == 0 {
			return b, io.EOF
		}
		if err := r.readMessage(); err != nil {
			return b, fmt.Errorf("%s: %w", unreadable, err)
		}
	}
	n := min(r.left, int64(frame.BatchRows(len(r.columns))))
	r.left -= n
	for _, next := range r.columns {
		b.Arrays = append(b.Arrays, array.MakeFromData(next(int(n))))
	}
	return b, nil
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
	switch header := m.child(messageHeader); m.byte(messageKind) {
	case kindDictionary:
		return r.readDictionary(header, m.body)
	case kindBatch:
		d := newDecoder(header, m.body)
		for _, id := range r.ids {
			d.dictionaries = append(d.dictionaries, r.dictionaries[id])
		}
		r.columns, r.left = nil, d.rows
		for _, f := range r.fields {
			r.columns = append(r.columns, d.column(f.Type))
		}
		return nil
	}
	return errors.New("a message is neither a batch nor a dictionary")
}

func (r *reader) readDictionary(header table, body *io.SectionReader) (err error) {
	id := header.int64(dictionaryID)
	for i, t := range dictionaryTypes(r.fields) {
		if r.ids[i] != id {
			continue
		}
		d := newDecoder(header.child(dictionaryBatch), body)
		values := array.MakeFromData(d.column(t.ValueType)(bounded(d.rows)))
		if old := r.dictionaries[id]; old != nil && header.byte(dictionaryIsDelta) != 0 {
			values, err = array.Concatenate([]arrow.Array{old, values}, memory.DefaultAllocator)
		}
		r.dictionaries[id] = values
		return err
	}
	return errors.New("a dictionary belongs to no column")
}

// dictionaryTypes returns those among some fields, in the order of reader.ids.
func dictionaryTypes(fields []arrow.Field) (types []*arrow.DictionaryType) {
	for _, f := range fields {
		switch t := f.Type.(type) {
		case *arrow.DictionaryType:
			types = append(types, t)
		case arrow.NestedType:
			types = append(types, dictionaryTypes(t.Fields())...)
		}
	}
	return types
}

// plainer returns the type that a cursor gives for t: the same, but with no views or
// large lists, which Arrow cannot write to Parquet.
func plainer(t arrow.DataType) (arrow.DataType, error) {
	var unsupported arrow.DataType
	plain := frame.MapType(t, func(t arrow.DataType) arrow.DataType {
		switch t := t.(type) {
		case *arrow.StringViewType:
			return arrow.BinaryTypes.LargeString
		case *arrow.BinaryViewType:
			return arrow.BinaryTypes.LargeBinary
		case *arrow.LargeListType:
			return arrow.ListOfField(t.ElemField())
		case *arrow.DictionaryType:
			if _, ok := t.ValueType.(arrow.NestedType); ok {
				unsupported = t
			}
		case *arrow.ListViewType, *arrow.LargeListViewType, *arrow.RunEndEncodedType:
			unsupported = t
		}
		return t
	})
	if unsupported != nil {
		return nil, fmt.Errorf("its type, %v, is not supported; convert it to a plain one", unsupported)
	}
	return plain, nil
}
