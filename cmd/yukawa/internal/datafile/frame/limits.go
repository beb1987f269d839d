package frame

import (
	"fmt"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// Limits of a user's file, far above the sizes of ordinary data. docs/data.md states them.
const (
	MaxColumns  = 1 << 14  // a nested column counts once for each of its leaves
	MaxDepth    = 32       // lists, structs and maps around a value
	MaxMetadata = 64 << 20 // bytes of a footer or a message
	MaxBuffer   = 1 << 28  // bytes of a page, a dictionary, or a column of one batch

	// MaxLevels bounds the depth of a schema as it is stored, where a list or a map may take two levels.
	MaxLevels = 2 * MaxDepth
	// MinValueSize is the least that a value counts toward MaxBuffer, since even an empty one takes memory.
	MinValueSize = 4
)

// The errors for a file that is past a limit. All but the first follow the name of a column.
var (
	ErrTooWide  = fmt.Errorf("it has more than the limit of %d columns; write it again with fewer", MaxColumns)
	ErrTooDeep  = fmt.Errorf("it is nested deeper than the limit of %d; flatten it, or leave it out", MaxDepth)
	ErrTooLarge = fmt.Errorf("its dictionary, or its values in one batch of rows, are over the limit of %d MiB; leave it out", MaxBuffer>>20)
)

// InColumn adds the name of a column to an error.
func InColumn(name string, err error) error { return fmt.Errorf("column %q: %w", name, err) }

// Unsupported returns the error for a column of a type that cannot be read.
func Unsupported(name string, kind any) error {
	return InColumn(name, fmt.Errorf("its type is not supported (%v); cast it to a plain type, such as a number or a string, or leave it out", kind))
}

// CheckDepth returns an error that names a column that is nested deeper than MaxDepth.
func (s Schema) CheckDepth() error {
	for _, c := range s.Columns {
		if depth(c.Type) > MaxDepth {
			return InColumn(c.Name, ErrTooDeep)
		}
	}
	return nil
}

func depth(t arrow.DataType) (deepest int) {
	if m, ok := t.(*arrow.MapType); ok {
		t = m.Elem() // a map and the struct of its entries are one level
	}
	if nested, ok := t.(arrow.NestedType); ok {
		for _, f := range nested.Fields() {
			deepest = max(deepest, depth(f.Type))
		}
		deepest++
	}
	return deepest
}

// A Budget counts the bytes of one column of a batch, before they are allocated.
type Budget int64

// Spend counts n values of the given size. It panics with ErrTooLarge once the total is over MaxBuffer.
func (b *Budget) Spend(n, size int64) {
	if n < 0 || size < 0 || n > 0 && size > (MaxBuffer-int64(*b))/n {
		panic(ErrTooLarge)
	}
	*b += Budget(n * size)
}

// CheckExpanded returns an error if a column would be over MaxBuffer once each of its categories is replaced by its value.
func CheckExpanded(name string, a arrow.Array) (err error) {
	defer Recover(&err, fmt.Sprintf("column %q", name))
	new(Budget).spendExpanded(a)
	return nil
}

func (b *Budget) spendExpanded(a arrow.Array) {
	switch a := a.(type) {
	case array.ListLike:
		b.spendExpanded(a.ListValues())
	case *array.Struct:
		for k := range a.NumField() {
			b.spendExpanded(a.Field(k))
		}
	case *array.Dictionary:
		switch values := a.Dictionary().(type) {
		case array.BinaryLike:
			for i := range a.Len() {
				if a.IsValid(i) {
					b.Spend(1, int64(values.ValueLen(a.GetValueIndex(i))))
				}
			}
		case *array.FixedSizeBinary: // the only other values that can be long
			b.Spend(int64(a.Len()), int64(values.DataType().(*arrow.FixedSizeBinaryType).ByteWidth))
		}
	}
}
