package parquetio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/apache/arrow/go/v17/arrow/compute"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// Parquet stores a nested column as its leaves, with two levels for each value. The definition
// level counts the nullable or repeated ancestors that are present, and the repetition level
// tells in which of the enclosing lists the value is a further item, or is 0 for a new row.
//
// This file converts between the levels and Arrow's arrays. pqarrow's own conversion takes twice
// as long for each level of nested maps, and reads structs on goroutines, where a panic is fatal.

// A leaf is some rows of one of Parquet's columns.
type leaf struct {
	values                 arrow.Array // with a null for each value that is missing from the innermost list
	definition, repetition []int16
}

var errTooFew = errors.New("it is damaged, and has too few values") // Arrow ends a column quietly at a bad page

// assemble returns the array of a field from its leaves, and the first leaf.
func assemble(f pqarrow.SchemaField, read func(pqarrow.SchemaField) leaf) (arrow.ArrayData, leaf) {
	if len(f.Children) == 0 {
		l := read(f)
		return l.values.Data(), l
	}
	var first leaf
	children := make([]arrow.ArrayData, len(f.Children))
	for i, child := range f.Children {
		var l leaf
		if children[i], l = assemble(child, read); i == 0 {
			first = l
		}
	}
	t, info := f.Field.Type, f.LevelInfo
	if info.DefLevel == 0 { // a struct that is always there, once in each row
		return frame.Data(t, children[0].Len(), nil, withLength(children, children[0].Len())), first
	}
	// A list is present at one level below its items. A struct has one item, even if it is null.
	isList, present, repeats := t.ID() != arrow.STRUCT, info.DefLevel, info.RepLevel
	if isList {
		present, repeats = present-1, repeats-1
	}
	validity, offsets, items := make([]byte, len(first.definition)/8+1), []int32{}, int32(0)
	for i, definition := range first.definition {
		repetition := int16(0)
		if first.repetition != nil {
			repetition = first.repetition[i]
		}
		if definition < info.RepeatedAncestorDefLevel || repetition > info.RepLevel {
			continue // it stands for an empty list above this field, or is a further item of a list below
		}
		if repetition <= repeats {
			bitutil.SetBitTo(validity, len(offsets), definition >= present)
			offsets = append(offsets, items)
		}
		if !isList || definition >= info.DefLevel {
			items++
		}
	}
	var contents [][]byte
	if isList {
		contents = append(contents, arrow.Int32Traits.CastToBytes(append(offsets, items)))
	}
	return frame.Data(t, len(offsets), validity, withLength(children, int(items)), contents...), first
}

// withLength returns arrays, and panics unless each has the given length.
func withLength(arrays []arrow.ArrayData, length int) []arrow.ArrayData {
	if slices.ContainsFunc(arrays, func(a arrow.ArrayData) bool { return a.Len() != length }) {
		panic(errTooFew)
	}
	return arrays
}

// A slot is a value on its way down from a row to a leaf.
type slot struct {
	index                  int32 // in the current array, or else isNull or isAbsent
	definition, repetition int16
}

const (
	isNull   = -1 // the value or a struct around it is null, so the leaf has a null
	isAbsent = -2 // a list around it is null or empty, so the leaf has nothing
)

// shred returns the leaves of a column, which is stored with the type of f.
func shred(f arrow.Field, a arrow.Array) (_ []leaf, err error) {
	if !f.Nullable { // a column without nulls has no levels
		return []leaf{{values: a}}, nil
	}
	if a.NullN() == 0 && !arrow.IsNested(f.Type.ID()) && arrow.TypeEqual(f.Type, a.DataType()) { // the usual case needs no slots
		return []leaf{{values: a, definition: slices.Repeat([]int16{1}, a.Len())}}, nil
	}
	if err := frame.CheckExpanded(f.Name, a); err != nil {
		return nil, err
	}
	defer frame.Recover(&err, fmt.Sprintf("column %q", f.Name))
	slots := make([]slot, a.Len())
	for i := range slots {
		slots[i].index = int32(i)
	}
	return appendLeaves(nil, f, a, slots, 0), nil
}

// appendLeaves appends the leaves under a field that is within so many lists.
func appendLeaves(leaves []leaf, f arrow.Field, a arrow.Array, parents []slot, lists int16) []leaf {
	slots := make([]slot, len(parents))
	for i, s := range parents {
		switch {
		case s.index < 0:
		case frame.IsNull(frame.ResolveCategory(a, int(s.index))):
			if s.index = isNull; !f.Nullable {
				panic("it has a null where its type allows none")
			}
		case f.Nullable:
			s.definition++
		}
		slots[i] = s
	}
	switch t := f.Type.(type) {
	case *arrow.StructType:
		for k, member := range t.Fields() {
			leaves = appendLeaves(leaves, member, a.(*array.Struct).Field(k), slots, lists)
		}
		return leaves
	case arrow.ListLikeType:
		item := arrow.Field{Type: t.Elem(), Nullable: t.ID() != arrow.MAP} // as pqarrow.ToParquet declares it
		return appendLeaves(leaves, item, a.(array.ListLike).ListValues(), itemSlots(a.(array.ListLike), slots, lists+1), lists+1)
	}
	return append(leaves, newLeaf(f.Type, a, slots))
}

// itemSlots replaces the slot of each list by a slot for each of its items.
func itemSlots(a array.ListLike, slots []slot, repetition int16) (items []slot) {
	for _, s := range slots {
		var from, to int64
		if s.index >= 0 {
			from, to = a.ValueOffsets(int(s.index))
		}
		if from == to {
			items = append(items, slot{isAbsent, s.definition, s.repetition})
		}
		for k := from; k < to; k++ {
			items = append(items, slot{int32(k), s.definition + 1, s.repetition})
			s.repetition = repetition
		}
	}
	return items
}

// newLeaf returns the values of a that the slots name, as type t.
func newLeaf(t arrow.DataType, a arrow.Array, slots []slot) leaf {
	l := leaf{definition: make([]int16, len(slots)), repetition: make([]int16, len(slots))}
	isWhole := len(slots) == a.Len() // the slots are the values of a, in order
	for i, s := range slots {
		l.definition[i], l.repetition[i] = s.definition, s.repetition
		isWhole = isWhole && (int(s.index) == i || s.index == isNull && a.IsNull(i))
	}
	if !isWhole {
		indices := array.NewInt32Builder(memory.DefaultAllocator)
		for _, s := range slots {
			if s.index >= 0 {
				indices.Append(s.index)
			} else if s.index == isNull {
				indices.AppendNull()
			}
		}
		a = take(a, indices.NewArray())
	}
	if d, ok := a.(*array.Dictionary); ok {
		a = take(d.Dictionary(), d.Indices())
	}
	l.values = retype(a, t)
	return l
}

// take returns a[i] for each index i.
func take(a, indices arrow.Array) arrow.Array {
	if d, ok := a.(*array.Dictionary); ok {
		return array.NewDictionaryArray(d.DataType(), take(d.Indices(), indices), d.Dictionary())
	}
	if a.Len() == 0 {
		return array.MakeArrayOfNull(memory.DefaultAllocator, a.DataType(), indices.Len())
	}
	values, err := compute.TakeArray(context.Background(), a, indices)
	if err != nil {
		panic(err)
	}
	return values
}

// retype returns the same values as another type of the same layout.
func retype(a arrow.Array, t arrow.DataType) arrow.Array {
	d := a.Data()
	return array.MakeFromData(array.NewData(t, d.Len(), d.Buffers(), d.Children(), d.NullN(), d.Offset()))
}
