package decimal

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Parse returns the value of a text such as -12.5 or 1.25E+3, whose decimal mark is given.
// If ok is false, the text may still be a number, and strconv must decide: it may have
// over 19 significant digits, be very large or small, or be nearly halfway between two floats.
func Parse(text string, mark byte) (v float64, ok bool) {
	v, length := ParsePrefix(text, mark)
	return v, length > 0 && length == len(text)
}

// ParsePrefix is Parse for the start of a text. It returns the length that it has read, or 0. It may stop
// within a long number, so the caller must check what follows.
func ParsePrefix(text string, mark byte) (v float64, length int) {
	if text == "" {
		return 0, 0
	}
	sign := oneIf(text[0] == '-')
	text = text[sign:]
	digits, exponent, end := readWords(text, mark)
	if end == 0 {
		if digits, exponent, end = readBytes(text, mark); end == 0 {
			return 0, 0
		}
	}
	if end+1 < len(text) && text[end]|0x20 == 'e' {
		isNegative, size := oneIf(text[end+1] == '-'), 0
		first := end + 1 + int(isNegative|oneIf(text[end+1] == '+'))
		for i := first; i < min(len(text), first+3) && text[i]-'0' <= 9; i++ {
			size, end = size*10+int(text[i]-'0'), i+1
		}
		exponent += size * (1 - 2*int(isNegative))
	}
	float, ok := nearest(digits, exponent)
	if !ok {
		return 0, 0
	}
	return math.Float64frombits(float | sign<<63), int(sign) + end
}

// readBytes reads up to 19 significant digits, and any mark after the first digit, as digits·10^exponent.
func readBytes(text string, mark byte) (digits uint64, exponent, end int) {
	step := 0
	for ; end < len(text) && digits < 1e18; end++ {
		if d := text[end] - '0'; d <= 9 {
			digits, exponent = digits*10+uint64(d), exponent-step
		} else if text[end] == mark && step == 0 && end > 0 {
			step = 1
		} else {
			break
		}
	}
	return digits, exponent, end
}

// readWords is readBytes for a text of 24 bytes or more, which has the mark among the first eight. Otherwise end is 0.
func readWords(text string, mark byte) (digits uint64, exponent, end int) {
	if len(text) < 24 {
		return 0, 0, 0
	}
	first, middle, last := digitsOf(text), digitsOf(text[8:]), digitsOf(text[16:])
	flags := nonDigits(first)
	point := bits.TrailingZeros64(flags) >> 3
	if text[point] != mark || point%8 == 0 {
		return 0, 0, 0
	}
	// The digits before the mark move over it, and leave a leading zero.
	before := (flags&-flags)>>7 - 1
	first = first&before<<8 | first&^(before<<8|0xff)
	if flags &= flags - 1; flags != 0 {
		end = bits.TrailingZeros64(flags) >> 3
		return joinDigits(first, end), point + 1 - end, end
	}
	inMiddle, inLast := bits.TrailingZeros64(nonDigits(middle))>>3, bits.TrailingZeros64(nonDigits(last))>>3
	inLast &= -(inMiddle >> 3) // none, unless the middle is full
	end, digits = 8+inMiddle+inLast, joinDigits(first, 8)*smallPowers[inMiddle]+joinDigits(middle, inMiddle)
	overflow, digits := bits.Mul64(digits, smallPowers[inLast])
	if overflow > 0 || digits >= 1e19 {
		return 0, 0, 0
	}
	return digits + joinDigits(last, inLast), point + 1 - end, end
}

var smallPowers = [...]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// digitsOf returns the first eight bytes of a text, with '0' to '9' turned into 0 to 9.
func digitsOf(text string) uint64 { return binary.LittleEndian.Uint64([]byte(text[:8])) ^ zeros }

// nonDigits sets the high bit of each byte that is over 9, and perhaps of the byte after one that is not ASCII.
func nonDigits(word uint64) uint64 { return (word + 0x76767676_76767676 | word) & 0x80808080_80808080 }

// joinDigits returns the number in the first count bytes of a word. It joins the digits into pairs, the pairs into fours, and the two fours.
func joinDigits(word uint64, count int) uint64 {
	word <<= uint(64 - 8*count)
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff_00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff_0000ffff
	return word * (1e4<<32 + 1) >> 32
}

// nearest returns the bits of the float nearest to digits·10^exponent, if a product of 64 bits settles it (the method of Eisel and Lemire).
func nearest(digits uint64, exponent int) (float uint64, ok bool) {
	if digits == 0 || exponent < -maxPower || exponent > maxPower {
		return 0, digits == 0
	}
	shift := bits.LeadingZeros64(digits)
	product, _ := bits.Mul64(digits<<(shift&63), powers[maxPower+exponent].high)
	isShort := 1 - product>>63
	product += product & -isShort
	// The exact product is between product−1 and product+4, and its last 11 bits are to be rounded off.
	const half = 1 << 10
	if (product+4-half)%(2*half) <= 5 {
		return 0, false
	}
	biased := uint64(1023 + 63 + log2OfPower(exponent) - shift - int(isShort)) // less 1, which the leading bit adds
	return biased<<52 + (product>>10+1)>>1, true
}
