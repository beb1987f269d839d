// Package unit reads the units and scale factors that people write: after a number, in the
// name of a column, or in a comment. What could be read in two ways is an error.
package unit

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Dimension is the kind of unit that an input takes, and the base unit that it is converted to.
type Dimension struct {
	Base string // "" or "1" for a pure number

	size     size   // of the base
	examples string // for messages; empty if there is nothing to convert to, but for a scale factor
}

// The dimensions of the inputs.
var (
	Density       = convertible("m^-3", "m^-3, cm^-3, mm^-3, um^-3, nm^-3 or A^-3")
	MassDensity   = convertible("kg/m^3", "kg/m^3 or g/cm^3")
	Concentration = convertible("mol/L", "mol/L, mmol/L, umol/L, M, mM or uM")
	Temperature   = convertible("K", "K, eV, meV, keV, mK, °C or J")
	Charge        = convertible("e", "e or C")
	Length        = convertible("m", "m, cm, mm, um, nm, A, pm or bohr")
	Wavenumber    = convertible("m^-1", "m^-1, nm^-1 or A^-1")
	Volume        = convertible("m^3", "m^3, cm^3, um^3, nm^3 or A^3")
	Mass          = convertible("kg", "kg, g, u or g/mol")
	// PairCoefficient is energy × length, as Q² is in Gaussian units.
	PairCoefficient = convertible("eV A", "eV A or J m")
)

func convertible(base, examples string) Dimension {
	e, _ := parseExpression(base)
	return Dimension{base, e.possibleSizes(false)[0], examples}
}

// Reduced returns the dimension of a number that cannot be converted: a pure one, or one in a unit such as kT.
func Reduced(base string) Dimension { return Dimension{Base: base, size: one} }

// IsReduced reports whether the dimension is from [Reduced].
func (d Dimension) IsReduced() bool { return d.examples == "" }

// UsualUnits returns the units that numbers of the dimension most often have.
func (d Dimension) UsualUnits() []string { return strings.Fields(listMarks.Replace(d.examples)) }

var listMarks = strings.NewReplacer(",", "", " or ", " ")

// In returns the dimension with another base, which must be one of its units.
func (d Dimension) In(base string) Dimension {
	e, _ := parseExpression(base)
	d.Base, d.size = base, d.matching(e.possibleSizes(false))[0]
	return d
}

// matching returns the distinct sizes that have the dimension.
func (d Dimension) matching(sizes []size) []size {
	return slices.Compact(slices.DeleteFunc(sizes, func(s size) bool { return s.powers != d.size.powers }))
}

// A Conversion takes a number to the base unit of its dimension.
type Conversion struct {
	Factor, Offset float64
	HasUnit        bool // and not just a scale factor, or nothing
}

// Identity is the conversion of a number that has no unit.
var Identity = Conversion{Factor: 1}

// Apply converts a number.
func (c Conversion) Apply(v float64) float64 {
	if c.Offset == 0 {
		return v * c.Factor // which keeps the sign of a zero
	}
	return v*c.Factor + c.Offset
}

// Agrees reports whether two conversions give the same numbers, but for rounding.
func (c Conversion) Agrees(other Conversion) bool {
	return math.Abs(c.Factor/other.Factor-1) < 1e-8 && c.Offset == other.Offset
}

// noUnit is the ways to say that a number is pure.
var noUnit = []string{"1", "-", "--", "–", "—", "dimensionless", "unitless", "none", "a/λ", "a/lambda"}

func isNoUnit(text string) bool { return slices.Contains(noUnit, strings.ToLower(text)) }

// Parse returns the conversion from a unit such as "eV" or "10^5 cm^-3".
func (d Dimension) Parse(text string) (Conversion, error) {
	c, _, err := d.parse(text)
	return c, err
}

func (d Dimension) parse(text string) (_ Conversion, e expression, _ error) {
	text = strings.TrimSpace(text)
	isCount := d.IsReduced() || d == Charge // of elementary charges
	if text == "" || isCount && isNoUnit(text) || d.IsReduced() && strings.EqualFold(plainText(strings.ReplaceAll(text, " ", "")), plainText(d.Base)) {
		return Identity, e, nil
	}
	e, ok := parseExpression(text)
	if ok && e.terms == nil && e.hasFactor {
		return d.conversion(e.factor.times(d.size, 1), false), e, nil
	}
	if d.IsReduced() {
		return Identity, e, fmt.Errorf("it takes no unit, but has %q", text)
	}
	var sizes []size
	if ok && e.terms != nil {
		if sizes = d.matching(e.possibleSizes(false)); len(sizes) == 0 {
			sizes = d.matching(e.possibleSizes(true))
		}
	}
	switch {
	case len(sizes) == 0:
		return Identity, e, fmt.Errorf("unknown unit %q; use %s", text, d.examples)
	case math.IsNaN(sizes[0].mantissa):
		return Identity, e, ambiguousUnit{fmt.Errorf("unknown unit %q; use %s, after any factor such as 1e6", text, d.examples)}
	case len(sizes) > 1:
		return Identity, e, ambiguousUnit{fmt.Errorf("the unit %q can be read in two ways; write it in the right letter case, as in %s", text, d.examples)}
	}
	return d.conversion(sizes[0], true), e, nil
}

// ambiguousUnit is the error for a unit that is of the right dimension, but could mean two things.
type ambiguousUnit struct{ error }

func (d Dimension) conversion(s size, hasUnit bool) Conversion {
	factor := s.mantissa / d.size.mantissa * math.Pow10(s.decade-d.size.decade)
	return Conversion{factor, s.offset / (d.size.mantissa * math.Pow10(d.size.decade)), hasUnit}
}

// Is reports whether text is a unit of any dimension, or a way to say that there is none.
func Is(text string) bool {
	if isNoUnit(text) {
		return text != "1" && !strings.EqualFold(text, "none") // which could be a value, and a missing one
	}
	e, ok := parseExpression(text)
	return ok && e.isUnit() || slices.Contains([]string{"kT", "nkT", "n·kT", "Q²/a"}, text)
}

// IsFactor reports whether text is a scale factor alone, such as 1000, 1e5 or 2.5×10⁵.
func IsFactor(text string) bool {
	e, ok := parseExpression(text)
	return ok && e.terms == nil && (e.hasFactor || strings.HasPrefix(text, "1"))
}
