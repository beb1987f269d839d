package frame

import (
	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

// MapType returns t with f applied to each type within it, and then to itself.
func MapType(t arrow.DataType, f func(arrow.DataType) arrow.DataType) arrow.DataType {
	field := func(field arrow.Field) arrow.Field {
		field.Type = MapType(field.Type, f)
		return field
	}
	switch t := t.(type) {
	case *arrow.DictionaryType:
		return f(&arrow.DictionaryType{IndexType: t.IndexType, ValueType: MapType(t.ValueType, f), Ordered: t.Ordered})
	case *arrow.ListType:
		return f(arrow.ListOfField(field(t.ElemField())))
	case *arrow.LargeListType:
		return f(arrow.LargeListOfField(field(t.ElemField())))
	case *arrow.FixedSizeListType:
		return f(arrow.FixedSizeListOfField(t.Len(), field(t.ElemField())))
	case *arrow.MapType:
		return f(arrow.MapOf(MapType(t.KeyType(), f), MapType(t.ItemType(), f)))
	case *arrow.StructType:
		fields := t.Fields()
		for i := range fields {
			fields[i] = field(fields[i])
		}
		return f(arrow.StructOf(fields...))
	}
	return f(t)
}

// Data returns the data of an array for a column of type t. validity is nil if nothing is null.
// Its type is made from the children's types, with a list in place of a map or a large list; see [Batch].
func Data(t arrow.DataType, length int, validity []byte, children []arrow.ArrayData, contents ...[]byte) *array.Data {
	switch nested := t.(type) {
	case *arrow.FixedSizeListType:
		t = arrow.FixedSizeListOf(nested.Len(), children[0].DataType())
	case arrow.ListLikeType:
		t = arrow.ListOf(children[0].DataType())
	case *arrow.StructType:
		fields := nested.Fields()
		for i, child := range children {
			fields[i].Type = child.DataType()
		}
		t = arrow.StructOf(fields...)
	}
	buffers, nulls := []*memory.Buffer{nil}, 0
	if validity != nil {
		buffers[0], nulls = memory.NewBufferBytes(validity), length-bitutil.CountSetBits(validity, 0, length)
	}
	for _, b := range contents {
		buffers = append(buffers, memory.NewBufferBytes(b))
	}
	return array.NewData(t, length, buffers, children, nulls, 0)
}

// DictionaryTypes returns the dictionary types within t, in the order of its fields.
func DictionaryTypes(t arrow.DataType) (types []*arrow.DictionaryType) {
	switch t := t.(type) {
	case *arrow.DictionaryType:
		types = append(types, t)
	case arrow.NestedType:
		for _, f := range t.Fields() {
			types = append(types, DictionaryTypes(f.Type)...)
		}
	}
	return types
}
