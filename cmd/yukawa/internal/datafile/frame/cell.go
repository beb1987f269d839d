package frame

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/decimal"
)

// ResolveCategory returns the array and index that hold the value of cell i: for a category, its dictionary and its code.
func ResolveCategory(a arrow.Array, i int) (arrow.Array, int) {
	if d, ok := a.(*array.Dictionary); ok && a.IsValid(i) {
		return d.Dictionary(), d.GetValueIndex(i)
	}
	return a, i
}

// IsNull is a.IsNull(i), which Arrow gets wrong for its null type.
func IsNull(a arrow.Array, i int) bool { return a.IsNull(i) || a.DataType().ID() == arrow.NULL }

// IsNumber reports whether a type is an integer, a float or a decimal.
func IsNumber(t arrow.DataType) bool {
	id := t.ID()
	return arrow.IsInteger(id) || arrow.IsFloating(id) || arrow.IsDecimal(id)
}

// IsText reports whether a type is a string.
func IsText(t arrow.DataType) bool { return t.ID() == arrow.STRING || t.ID() == arrow.LARGE_STRING }

// Float16 returns the value of an IEEE 754 half-precision float. Arrow's own conversion gets subnormals wrong.
func Float16(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	v := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0: // subnormal
		v = math.Ldexp(fraction, -24)
	case exponent == 0x1f && fraction == 0:
		v = math.Inf(1)
	case exponent == 0x1f:
		return math.NaN()
	}
	if bits&0x8000 != 0 {
		return -v
	}
	return v
}

// AppendNumber appends v with the given significant digits. If digits is −1, it uses
// the fewest that identify a float of the given bits.
func AppendNumber(b []byte, v float64, digits, bits int) []byte {
	switch { // as C, NumPy and Polars spell them
	case math.IsInf(v, 1):
		return append(b, "inf"...)
	case math.IsInf(v, -1):
		return append(b, "-inf"...)
	case digits < 0 && bits == 64:
		return decimal.Append(b, v)
	}
	return strconv.AppendFloat(b, v, 'g', digits, bits)
}

// AppendText appends cell i with all its digits. A null is empty, a time is ISO 8601,
// bytes are hexadecimal, and a nested value is JSON.
func AppendText(b []byte, a arrow.Array, i int) []byte {
	if a, i = ResolveCategory(a, i); IsNull(a, i) {
		return b
	}
	switch a := a.(type) {
	case *array.Float64:
		return AppendNumber(b, a.Value(i), -1, 64)
	case *array.Float32:
		return AppendNumber(b, float64(a.Value(i)), -1, 32)
	case *array.Float16:
		return AppendNumber(b, Float16(a.Value(i).Uint16()), -1, 64)
	case *array.Decimal128:
		return appendDecimal(b, a.Value(i).BigInt(), a.DataType())
	case *array.Decimal256:
		return appendDecimal(b, a.Value(i).BigInt(), a.DataType())
	case *array.Timestamp:
		t := a.DataType().(*arrow.TimestampType)
		if t.TimeZone == "" {
			return a.Value(i).ToTime(t.Unit).AppendFormat(b, "2006-01-02T15:04:05.999999999")
		}
		return a.Value(i).ToTime(t.Unit).AppendFormat(b, time.RFC3339Nano)
	case interface{ Value(int) []byte }:
		return hex.AppendEncode(b, a.Value(i))
	case array.ListLike, *array.Struct:
		return AppendJSON(b, a, i)
	}
	return append(b, a.ValueStr(i)...)
}

// appendDecimal prints every digit. Arrow's own method rounds to a float.
func appendDecimal(b []byte, digits *big.Int, t arrow.DataType) []byte {
	scale := int(t.(arrow.DecimalType).GetScale())
	if scale < 0 || scale > 76 {
		return fmt.Appendf(b, "%ve%d", digits, -scale)
	}
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return append(b, new(big.Rat).SetFrac(digits, unit).FloatString(scale)...)
}

// Numbers returns the cells of an array as float64, with NaN for a null. Text goes
// through parse. On failure, the length of the result is the index of the bad cell.
func Numbers(a arrow.Array, parse func(string) (float64, error)) ([]float64, error) {
	if floats, ok := a.(*array.Float64); ok && a.NullN() == 0 {
		return floats.Float64Values(), nil
	}
	values := make([]float64, a.Len())
	for row := range values {
		var err error
		if values[row], err = number(a, row, parse); err != nil {
			return values[:row], err
		}
	}
	return values, nil
}

func number(a arrow.Array, i int, parse func(string) (float64, error)) (float64, error) {
	if a, i = ResolveCategory(a, i); IsNull(a, i) {
		return math.NaN(), nil
	}
	switch a := a.(type) {
	case *array.Float64:
		return a.Value(i), nil
	case *array.Float32:
		return float64(a.Value(i)), nil
	case *array.Float16:
		return Float16(a.Value(i).Uint16()), nil
	case *array.Int64:
		return float64(a.Value(i)), nil
	case *array.Int32:
		return float64(a.Value(i)), nil
	}
	switch t := a.DataType(); {
	case IsText(t):
		return parse(strings.TrimSpace(a.ValueStr(i)))
	case IsNumber(t):
		return strconv.ParseFloat(string(AppendText(nil, a, i)), 64)
	default:
		return 0, fmt.Errorf("is of type %v, which is not a number", t)
	}
}
