package arrowio

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/table/arrowguard"
)

// A cursor returns the next n values of a column, as an array. It panics if they are invalid.
type cursor func(n int) arrow.ArrayData

// A decoder hands a batch's nodes and buffers to its columns, in the order of Arrow's
// columnar format.
type decoder struct {
	rows                     int64
	body                     *io.SectionReader
	nodes, buffers, variadic []byte
	compression              int
	dictionaries             []arrow.Array

	// What the column being read has taken so far, for its values and for the offsets of its lists.
	valueBytes, listBytes frame.Budget
}

func newDecoder(batch arrowguard.Table, body *io.SectionReader) *decoder {
	d := &decoder{
		rows: batch.Int(batchLength, 8), body: body, compression: uncompressed,
		nodes: batch.Vector(batchNodes, 16), buffers: batch.Vector(batchBuffers, 16), variadic: batch.Vector(batchVariadic, 8),
	}
	if batch.Field(batchCompression) != nil {
		d.compression = int(batch.Child(batchCompression).Int(0, 1))
	}
	if len(d.nodes) > 0 && int64(binary.LittleEndian.Uint64(d.nodes)) != d.rows || d.rows < 0 {
		panic("a batch and its first column differ in length")
	}
	return d
}

// pop removes an int64 from the front of a flatbuffer vector.
func pop(list *[]byte) int64 {
	if len(*list) < 8 {
		panic("a batch has fewer parts than its schema needs")
	}
	v := int64(binary.LittleEndian.Uint64(*list))
	*list = (*list)[8:]
	return v
}

func (d *decoder) buffer() *buffer {
	offset, size := pop(&d.buffers), pop(&d.buffers)
	if offset < 0 || size < 0 || offset > d.body.Size() || size > d.body.Size()-offset {
		panic("a buffer is outside its batch")
	}
	return newBuffer(io.NewSectionReader(d.body, offset, size), d.compression)
}

// contents is the buffers and children of an array, without its validity bitmap.
type contents struct {
	buffers  [][]byte
	children []arrow.ArrayData
}

func (d *decoder) column(t arrow.DataType) cursor {
	left, nulls := pop(&d.nodes), pop(&d.nodes)
	if t.ID() == arrow.NULL {
		return func(n int) arrow.ArrayData {
			d.valueBytes.Spend(int64(n), frame.MinValueSize)
			return array.NewNull(n).Data()
		}
	}
	validity := d.buffer()
	next := d.contents(t)
	var valueSize int64 // not counting text or children
	if fixed, ok := t.(arrow.FixedWidthDataType); ok {
		valueSize = max(int64(fixed.Bytes()), frame.MinValueSize)
	} else if !arrow.IsNested(t.ID()) {
		valueSize = frame.MinValueSize
	}
	var dictionary arrow.Array
	if t.ID() == arrow.DICTIONARY {
		dictionary, d.dictionaries = d.dictionaries[0], d.dictionaries[1:]
	}
	return func(n int) arrow.ArrayData {
		if left -= int64(n); left < 0 {
			panic("a column is shorter than its batch")
		}
		d.valueBytes.Spend(int64(n), valueSize)
		var bitmap []byte
		if nulls != 0 {
			bitmap = validity.bits(n)
		}
		c := next(n, bitmap)
		data := frame.Data(plainType(t), n, bitmap, c.children, c.buffers...)
		if t.ID() == arrow.DICTIONARY {
			setDictionary(data, dictionary)
		}
		return data
	}
}

// contents returns the reader of a type's contents. The reader takes the validity bitmap, or nil if nothing is null.
func (d *decoder) contents(t arrow.DataType) func(n int, bitmap []byte) contents {
	switch t := t.(type) {
	case *arrow.BooleanType:
		values := d.buffer()
		return func(n int, _ []byte) contents { return contents{buffers: [][]byte{values.bits(n)}} }
	case arrow.FixedWidthDataType: // a dictionary's indices too
		values := d.buffer()
		return func(n int, _ []byte) contents {
			return contents{buffers: [][]byte{values.take(int64(n) * int64(t.Bytes()))}}
		}
	case arrow.BinaryViewDataType:
		return d.views()
	case arrow.BinaryDataType:
		width := t.Layout().Buffers[1].ByteWidth
		next, text := d.offsets(width, width), d.buffer()
		return func(n int, _ []byte) contents {
			skip, length, offsets := next(n)
			d.valueBytes.Spend(1, skip+max(length-int64(n)*frame.MinValueSize, 0))
			text.take(skip)
			return contents{buffers: [][]byte{offsets, text.take(length)}}
		}
	case *arrow.FixedSizeListType:
		items := d.column(t.Elem())
		return func(n int, _ []byte) contents {
			return contents{children: []arrow.ArrayData{items(itemCount(int64(n) * int64(t.Len())))}}
		}
	case arrow.ListLikeType:
		next, items := d.offsets(t.Layout().Buffers[1].ByteWidth, arrow.Int32SizeBytes), d.column(t.Elem())
		return func(n int, _ []byte) contents {
			d.listBytes.Spend(int64(n), int64(arrow.Int32SizeBytes))
			skip, length, offsets := next(n)
			if skip > 0 { // a second call at every level would double the time with each
				items(itemCount(skip))
			}
			return contents{[][]byte{offsets}, []arrow.ArrayData{items(itemCount(length))}}
		}
	case *arrow.StructType:
		var members []cursor
		for _, f := range t.Fields() {
			members = append(members, d.column(f.Type))
		}
		return func(n int, _ []byte) (c contents) {
			for _, next := range members {
				c.children = append(c.children, next(n))
			}
			return c
		}
	}
	panic(fmt.Sprintf("the type %v is not supported", t))
}

// itemCount returns n as an int, and panics if so many values cannot be within the limit.
func itemCount(n int64) int {
	new(frame.Budget).Spend(n, frame.MinValueSize)
	return int(n)
}

// offsets returns a reader of the offsets of n strings or lists. It gives the number of items
// before the first of them and within them all, and n + 1 offsets that begin at zero.
// The widths are the bytes of an offset in the file and in the result.
func (d *decoder) offsets(stored, width int) func(n int) (skip, length int64, offsets []byte) {
	b, last := d.buffer(), int64(-1)
	decode := func(data []byte) int64 {
		if stored == 4 {
			return int64(int32(binary.LittleEndian.Uint32(data)))
		}
		return int64(binary.LittleEndian.Uint64(data))
	}
	return func(n int) (skip, length int64, offsets []byte) {
		if last < 0 && n > 0 {
			last = decode(b.take(int64(stored)))
			skip = last
		}
		start, data := last, b.take(int64(n)*int64(stored))
		offsets = make([]byte, (n+1)*width)
		for i := range n {
			end := decode(data[i*stored:])
			if end < last || last < 0 {
				panic("its offsets go backwards")
			}
			// The high half of a wide offset stays zero, since the caller refuses such a length.
			binary.LittleEndian.PutUint32(offsets[(i+1)*width:], uint32(end-start))
			last = end
		}
		return skip, last - start, offsets
	}
}

// views reads string views as large strings. A view may point anywhere in a data buffer,
// so each data buffer is read whole, and kept until they add up to frame.MaxBuffer.
func (d *decoder) views() func(n int, bitmap []byte) contents {
	const size, inline = 16, 12
	views, count := d.buffer(), pop(&d.variadic)
	if count < 0 || count > int64(len(d.buffers)/size) {
		panic("a batch has fewer buffers than its views need")
	}
	dataDecoder := *d
	dataBuffers := d.buffers[:count*size]
	d.buffers = d.buffers[count*size:]
	loaded, loadedBytes := map[uint32][]byte{}, 0
	dataBuffer := func(index uint32) []byte {
		if _, ok := loaded[index]; !ok {
			if loadedBytes > frame.MaxBuffer {
				loaded, loadedBytes = map[uint32][]byte{}, 0
			}
			dataDecoder.buffers = dataBuffers[int64(index)*size:]
			b := dataDecoder.buffer()
			loaded[index] = b.take(b.left)
			loadedBytes += len(loaded[index]) + 1
		}
		return loaded[index]
	}
	return func(n int, bitmap []byte) contents {
		all, ends := views.take(int64(n)*size), make([]int64, n+1)
		for i := range n { // many views may share their text, so it is counted before it is copied
			if ends[i+1] = ends[i]; bitmap == nil || bitutil.BitIsSet(bitmap, i) {
				ends[i+1] += int64(binary.LittleEndian.Uint32(all[i*size:]))
			}
		}
		d.valueBytes.Spend(1, max(ends[n]-int64(n)*frame.MinValueSize, 0))
		var text []byte
		for i := range n {
			switch view, length := all[i*size:][:size], ends[i+1]-ends[i]; {
			case length <= inline:
				text = append(text, view[4:][:length]...)
			default:
				data := dataBuffer(binary.LittleEndian.Uint32(view[8:]))
				text = append(text, data[binary.LittleEndian.Uint32(view[12:]):len(data):len(data)][:length]...)
			}
		}
		return contents{buffers: [][]byte{arrow.Int64Traits.CastToBytes(ends), text}}
	}
}

// setDictionary attaches a dictionary to an array of indices, and checks that each index is within it.
func setDictionary(data *array.Data, values arrow.Array) {
	t := data.DataType().(*arrow.DictionaryType)
	if values == nil {
		values = array.MakeArrayOfNull(memory.DefaultAllocator, t.ValueType, 0)
	}
	if !arrow.TypeEqual(values.DataType(), t.ValueType) {
		panic("a dictionary is not of its column's type")
	}
	data.SetDictionary(values.Data())
	indices := array.NewDictionaryData(data)
	for i := range indices.Len() {
		if k := indices.GetValueIndex(i); indices.IsValid(i) && (k < 0 || k >= values.Len()) {
			panic("an index is outside its dictionary")
		}
	}
}
