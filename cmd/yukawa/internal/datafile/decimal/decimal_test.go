package decimal_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/decimal"
)

// samples calls check on the hard cases, and on seeded random floats.
func samples(rounds int, check func(float64)) {
	around := func(v float64) {
		for _, v := range []float64{v, -v, math.Nextafter(v, 0), math.Nextafter(v, math.Inf(1))} {
			check(v)
		}
	}
	for _, v := range []float64{0, math.NaN(), math.Inf(1), math.MaxFloat64} {
		around(v)
	}
	for p := -1074; p < 1024; p++ {
		around(math.Ldexp(1, p))
	}
	for p := -110; p <= 110; p++ {
		for _, digits := range []string{"1", "5", "12", "123456", "1234567", "100000001", "1000000001", "999999999999999"} {
			v, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(p), 64)
			around(v)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range rounds {
		check(math.Float64frombits(random.Uint64()))
		check(math.Ldexp(1+random.Float64(), random.IntN(560)-280))
		around(math.Ldexp(float64(random.Uint64()>>random.IntN(64)), random.IntN(80)-60)) // few bits make ties
		around(float64(random.Uint64()>>random.IntN(64)) / math.Pow10(random.IntN(23)))   // few digits
	}
}

func TestAppendMatchesStrconv(t *testing.T) {
	samples(100_000, func(v float64) {
		if got, want := decimal.Append([]byte("x"), v), strconv.AppendFloat([]byte("x"), v, 'g', -1, 64); string(got) != string(want) {
			t.Fatalf("%b is printed as %s, want %s", v, got, want)
		}
	})
}

// checkParse fails if what is read of a text differs from strconv's value. It tries the text alone, and at the start of a long line.
func checkParse(t *testing.T, text string) {
	for _, text := range []string{text, text + ",1.5,12345678901234567890123"} {
		got, length := decimal.ParsePrefix(text, '.')
		if want, err := strconv.ParseFloat(text[:length], 64); length > 0 && (err != nil || math.Float64bits(got) != math.Float64bits(want)) {
			t.Fatalf("%q of %q is read as %b, want %b (%v)", text[:length], text, got, want, err)
		}
	}
}

func TestParseMatchesStrconv(t *testing.T) {
	precision := 0
	samples(10_000, func(v float64) {
		precision = (precision + 1) % 23
		checkParse(t, strconv.FormatFloat(v, 'g', -1, 64))
		checkParse(t, strconv.FormatFloat(v, 'E', precision, 64))
		if size := math.Abs(v); size > 1e-100 && size < 1e100 {
			checkParse(t, strconv.FormatFloat(v, 'f', precision, 64))
			halfway := new(big.Float).SetPrec(64).Add(big.NewFloat(v), big.NewFloat(math.Nextafter(v, 0)))
			checkParse(t, halfway.SetMantExp(halfway, -1).Text('e', 16+precision%3))
		}
	})
}

func TestParseMatchesStrconvWithAnyByteChanged(t *testing.T) {
	for _, text := range []string{"1.5e3", "-12.345678901234567", "1234567.12345678", "12345678.12345678", "0.0001234567890123456789", "1.234567890123456789e-05"} {
		for i := range len(text) {
			for c := range 256 {
				checkParse(t, text[:i]+string([]byte{byte(c)})+text[i+1:])
			}
		}
	}
}

func TestParseReadsUsualForms(t *testing.T) {
	for text, want := range map[string]float64{
		"0": 0, "7": 7, "-2.5": -2.5, "3.": 3, "1e5": 1e5, "1.5E-007": 1.5e-7, "159040.54511782722": 159040.54511782722,
		"0.00012345678901234567": 0.00012345678901234567, "9.424451484728979977e+00": 9.42445148472898,
	} {
		for _, mark := range []string{".", ","} {
			text := strings.Replace(text, ".", mark, 1)
			if got, ok := decimal.Parse(text, mark[0]); !ok || got != want {
				t.Errorf("%s is read as %v, %v", text, got, ok)
			}
			if got, length := decimal.ParsePrefix(text+";12345678901234567890123", mark[0]); length != len(text) || got != want {
				t.Errorf("%d bytes of %s in a line are read, as %v", length, text, got)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range strings.Fields(`- . -. e5 1e 1e+ 1e+-1 1e1.5 1..2 1.2.3 --1 1,5 1_0 0x10 1.2345678: 1.2345678/ 1.234567é 1e999 -0 -0.0e999
		9007199254740993 18446744073709551616 0.00000000000000000000000 000000000000000000000001 1.00000000000000000000001 12345678. 1.234567e`) {
		f.Add(text)
	}
	f.Fuzz(checkParse)
}

func BenchmarkAgainstStrconv(b *testing.B) {
	const n = 1 << 16
	random, values, texts, lines := rand.New(rand.NewPCG(1, 2)), make([]float64, n), make([]string, n), make([]string, n)
	for i := range values {
		values[i] = math.Exp2(34*random.Float64() - 10)
		texts[i] = strconv.FormatFloat(values[i], 'f', -1, 64)
		lines[i] = texts[i] + ",12345678"
	}
	buffer := make([]byte, 0, 64)
	for name, convert := range map[string]func(i int){
		"Append":      func(i int) { decimal.Append(buffer, values[i]) },
		"AppendFloat": func(i int) { strconv.AppendFloat(buffer, values[i], 'g', -1, 64) },
		"ParsePrefix": func(i int) { decimal.ParsePrefix(lines[i], '.') },
		"ParseFloat":  func(i int) { _, _ = strconv.ParseFloat(texts[i], 64) },
	} {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				convert(i % n)
			}
		})
	}
}
