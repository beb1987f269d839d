package decimal

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"
)

// Append is strconv.AppendFloat(dst, v, 'g', -1, 64). It may overwrite the spare capacity of dst.
func Append(dst []byte, v float64) []byte {
	const room = 32
	dst = slices.Grow(dst, 1+room)
	digits, exponent, ok := shortest(v)
	if !ok {
		return strconv.AppendFloat(dst, v, 'g', -1, 64)
	}
	// Pad to 17 digits: the first, whose power of ten is exponent, and two words of eight.
	if digits < 1e16 {
		exponent--
	}
	digits, exponent = digits*(1+9*oneIf(digits < 1e16)), exponent+16
	first, nine := digits/1e16, digits/1e8
	high, low := eightDigits(uint32(nine-first*1e8)), eightDigits(uint32(digits-nine*1e8))
	count := 9 + (bits.Len64(low)+7)>>3 // without trailing zeros
	if low == 0 {
		count = 1 + (bits.Len64(high)+7)>>3
	}
	first, high, low = first|'0', high|zeros, low|zeros

	dst[:len(dst)+1][len(dst)] = '-' // which the text overwrites, if v is positive
	start := len(dst) + int(math.Float64bits(v)>>63)
	text := (*[room]byte)(dst[start : start+room])
	if at := 1 - exponent; at > 1 && at <= 5 { // 0.00123
		binary.LittleEndian.PutUint64(text[:], zeros)
		text[1], text[at] = '.', byte(first)
		binary.LittleEndian.PutUint64(text[at+1:], high)
		binary.LittleEndian.PutUint64(text[at+9:], low)
		return dst[:start+at+count]
	}
	hasExponent, point := uint(exponent) > 5, 1
	if !hasExponent {
		point += exponent & 7
	}
	text[0] = byte(first)
	binary.LittleEndian.PutUint64(text[1:], high)
	text[point] = '.'
	binary.LittleEndian.PutUint64(text[point+1:], high>>(8*(point-1)&63))
	binary.LittleEndian.PutUint64(text[10:], low)
	end := count + 1
	if count <= point {
		end = point
	}
	if hasExponent {
		size := byte(max(exponent, -exponent))
		text[end], text[end+1], text[end+2], text[end+3] = 'e', "+-"[oneIf(exponent < 0)], '0'+size/10, '0'+size%10
		end += 4
	}
	return dst[:start+end]
}

// shortest returns the decimal digits·10^exponent that rounds to |v| and has the most trailing zeros, or the nearest of
// several. It has 16 or 17 digits. ok is false for a very large or small v, for 0 and NaN, and where the choice is too close to call.
func shortest(v float64) (digits uint64, exponent int, ok bool) {
	// |v| = c·2^q. The exponent is ⌊log₁₀ 2^q⌋, so floats are from 1 to 10 apart in units of 10^exponent.
	c, q := math.Float64bits(v)&(1<<52-1)|1<<52, int(math.Float64bits(v)>>52&0x7ff)-1075
	exponent = q * 1262611 >> 22
	if exponent < -maxPower+1 || exponent > maxPower-17 { // or the printed exponent could have three digits
		return 0, 0, false
	}
	scale, shift := &powers[maxPower-exponent], uint(q+log2OfPower(-exponent)+1)&63
	carried, _ := bits.Mul64(scale.low, c<<shift)
	whole, fraction := bits.Mul64(scale.high, c<<shift)
	fraction, carry := bits.Add64(fraction, carried, 0)
	whole += carry

	// All within reach of |v| rounds to it. That includes the nearest integer, and at most one multiple of ten.
	// These distances have 60 bits after the point, and are exact to within the margin.
	const margin = 4
	tens := whole / 10 * 10
	below, reach := (whole-tens)<<60|fraction>>4, scale.high>>((5-shift)&63)
	above := 10<<60 - below
	digits = whole + fraction>>63
	if below < reach {
		digits = tens
	}
	if above < reach {
		digits = tens + 10
	}
	isClose := min(below, above)-reach+margin <= 2*margin || fraction-1<<63+margin <= 2*margin
	return digits, exponent, !isClose && (c != 1<<52 || below == 0) // a power of two reaches only half as far down
}

// eightDigits returns the digits of n < 10⁸, one in each byte and the first in the lowest.
func eightDigits(n uint32) uint64 { return uint64(fourDigits[n/1e4]) | uint64(fourDigits[n%1e4])<<32 }

var fourDigits = func() (table [1e4]uint32) {
	for n := range uint32(len(table)) {
		table[n] = n/1000 | n/100%10<<8 | n/10%10<<16 | n%10<<24
	}
	return table
}()
