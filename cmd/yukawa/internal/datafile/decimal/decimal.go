// Package decimal converts between float64 and decimal text. Its results are exactly those of strconv, in
// under half the time: strconv alone takes longer over a CSV file than a data-frame library takes in all.
//
// It handles the usual forms and magnitudes, eight digits at a time. It multiplies by a rounded power of ten, and
// leaves to strconv the few numbers for which that rounding could matter.
package decimal

import "math/big"

// maxPower bounds the powers of ten that are stored, since computing all of them would slow the start of every command.
const maxPower = 100

// A power is the first 128 bits of a power of ten, rounded up.
type power struct{ high, low uint64 }

// powers holds 10^p at index p + maxPower.
var powers = func() (table [2*maxPower + 1]power) {
	one, ten, exact := big.NewInt(1), big.NewInt(10), big.NewInt(1)
	lowBits := new(big.Int).SetUint64(1<<64 - 1)
	var bits, rest big.Int
	set := func(p int, numerator, denominator *big.Int) {
		const guard = 4 * maxPower // more than the bits of any of the powers
		bits.Lsh(numerator, uint(guard+127-log2OfPower(p)))
		if bits.QuoRem(&bits, new(big.Int).Lsh(denominator, guard), &rest); rest.Sign() != 0 {
			bits.Add(&bits, one)
		}
		table[p+maxPower] = power{rest.Rsh(&bits, 64).Uint64(), new(big.Int).And(&bits, lowBits).Uint64()}
	}
	for p := range maxPower + 1 {
		set(p, exact, one)
		set(-p, one, exact)
		exact.Mul(exact, ten)
	}
	return table
}()

// log2OfPower returns ⌊log₂ 10^p⌋.
func log2OfPower(p int) int { return p * 1741647 >> 19 }

// zeros is the text "00000000" as a word.
const zeros = 0x30303030_30303030

// oneIf returns 1 or 0 without a branch, which random digits would mispredict.
func oneIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}
