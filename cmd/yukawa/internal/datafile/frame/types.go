package frame

import "github.com/apache/arrow/go/v17/arrow"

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

// ArrayType returns the type of an array that holds a column of type t and has the given children.
// It differs from t only in having lists in place of maps and large lists; see [Batch].
func ArrayType(t arrow.DataType, children []arrow.ArrayData) arrow.DataType {
	switch t := t.(type) {
	case *arrow.FixedSizeListType:
		return arrow.FixedSizeListOf(t.Len(), children[0].DataType())
	case arrow.ListLikeType:
		return arrow.ListOf(children[0].DataType())
	case *arrow.StructType:
		fields := t.Fields()
		for i, child := range children {
			fields[i].Type = child.DataType()
		}
		return arrow.StructOf(fields...)
	}
	return t
}
