package unit

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/yukawa-eos/yukawa/interp/units"
)

// powers holds the exponents of the basic dimensions. An energy counts as a temperature.
type powers struct{ length, mass, temperature, charge, amount int }

// A size is mantissa·10^decade metres, kilograms, kelvins, elementary charges or moles,
// to some powers. The decade is kept apart so that cm^-3 is exactly 10⁶ m^-3.
type size struct {
	mantissa float64 // NaN for a symbol that is known, but must be refused
	decade   int
	offset   float64 // the kelvins at a scale's zero
	powers
}

func (s size) times(other size, power int) size {
	return size{s.mantissa * math.Pow(other.mantissa, float64(power)), s.decade + power*other.decade, s.offset + other.offset, powers{
		s.length + power*other.length, s.mass + power*other.mass, s.temperature + power*other.temperature,
		s.charge + power*other.charge, s.amount + power*other.amount,
	}}
}

var one = size{mantissa: 1}

// prefixes gives the decade of each prefix, and its long form.
var prefixes = map[string]struct {
	decade int
	word   string
}{
	"G": {9, "giga"}, "M": {6, "mega"}, "k": {3, "kilo"}, "d": {-1, "deci"}, "c": {-2, "centi"}, "m": {-3, "milli"},
	"u": {-6, "micro"}, "n": {-9, "nano"}, "p": {-12, "pico"}, "f": {-15, "femto"}, "a": {-18, "atto"},
}

// symbols gives the meanings of each symbol as it is written, and anyCase the meanings in any
// letter case. A symbol with several meanings, such as C, is told by the dimension that is wanted.
var symbols, anyCase = func() (exact, folded map[string][]size) {
	const (
		coulomb = 1 / 1.602176634e-19          // in elementary charges
		joule   = coulomb * units.ElectronVolt // in kelvins
		hartree = 27.211386245988 * units.ElectronVolt
	)
	length, mass, temperature, charge := powers{length: 1}, powers{mass: 1}, powers{temperature: 1}, powers{charge: 1}
	exact, folded = map[string][]size{}, map[string][]size{}
	add := func(name string, s size) {
		exact[name] = append(exact[name], s)
		if utf8.RuneCountInString(name) > 1 { // a is the Wigner-Seitz radius, where A is an ångström
			folded[strings.ToLower(name)] = append(folded[strings.ToLower(name)], s)
		}
	}
	for _, u := range []struct {
		symbols, words, prefixes string
		size
	}{
		{"m", "meter metre", "kdcmunpf", size{1, 0, 0, length}},
		{"M", "", "", size{1, 0, 0, length}},
		{"", "micron", "", size{1, -6, 0, length}},
		{"Å å A AA Ang", "angstrom ångström", "", size{1, -10, 0, length}},
		{"", "bohr", "", size{5.29177210903, -11, 0, length}},
		{"", "inch inche", "", size{2.54, -2, 0, length}},
		{"L l", "liter litre", "dmu", size{1, -3, 0, powers{length: 3}}},
		{"cc", "", "", size{1, -6, 0, powers{length: 3}}},
		{"g", "gram", "kmunpfa", size{1, -3, 0, mass}},
		{"G", "", "", size{1, -3, 0, mass}},
		{"u U amu", "", "", size{units.Dalton, 0, 0, mass}},
		{"Da", "dalton", "k", size{units.Dalton, 0, 0, mass}},
		{"K", "kelvin", "kmun", size{1, 0, 0, temperature}},
		{"k °K degK", "", "", size{1, 0, 0, temperature}},
		{"C °C degC", "celsius", "", size{1, 0, 273.15, temperature}},
		{"eV", "electronvolt", "GMkmu", size{units.ElectronVolt, 0, 0, temperature}},
		{"J", "joule", "kfa", size{joule, 0, 0, temperature}},
		{"", "erg", "", size{joule, -7, 0, temperature}},
		{"kcal", "", "", size{4.184 * joule, 3, 0, temperature}},
		{"Ha Eh", "hartree", "", size{hartree, 0, 0, temperature}},
		{"Ry", "rydberg", "", size{hartree / 2, 0, 0, temperature}},
		{"e", "electron", "k", size{1, 0, 0, charge}},
		{"E", "", "", size{1, 0, 0, charge}},
		{"C", "coulomb", "npfa", size{coulomb, 0, 0, charge}},
		{"statC esu Fr", "", "", size{coulomb / 2997924580, 0, 0, charge}},
		{"mol", "mole", "mun", size{1, 0, 0, powers{amount: 1}}},
		{"mol", "mole", "mun", size{units.Molar, -3, 0, powers{}}}, // Avogadro's number, as in g/mol
		{"M", "molar", "mun", size{1, 3, 0, powers{length: -3, amount: 1}}},
		// MK may be mK in capitals, and the c of T_c may be Celsius or a subscript. Fahrenheit is here so that T_F does not pass for kelvins.
		{"MK c j F °F degF", "fahrenheit", "", size{math.NaN(), 0, 0, temperature}},
	} {
		for _, letter := range append([]string{""}, strings.Split(u.prefixes, "")...) { // first with no prefix
			scaled := u.size
			scaled.decade += prefixes[letter].decade
			for symbol := range strings.FieldsSeq(u.symbols) {
				add(letter+symbol, scaled)
			}
			for word := range strings.FieldsSeq(u.words) {
				add(prefixes[letter].word+word, scaled)
				add(prefixes[letter].word+word+"s", scaled)
			}
		}
	}
	// These are hardly ever meant as mega, but that is what they say.
	exact["Mm"], exact["Mg"] = []size{{math.NaN(), 0, 0, length}}, []size{{math.NaN(), 0, 0, mass}}
	return exact, folded
}()
