package states

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/interp/units"
)

// A dimension is the units in which an input may come.
type dimension struct {
	base   string
	scales map[string]float64 // to the base, by the spelling that spell gives
}

var (
	density     = dimension{"m^-3", map[string]float64{"m^-3": 1, "cm^-3": 1e6, "mm^-3": 1e9, "um^-3": 1e18, "nm^-3": 1e27, "A^-3": 1e30}}
	temperature = dimension{"K", map[string]float64{"K": 1, "mK": 1e-3, "eV": units.ElectronVolt, "meV": 1e-3 * units.ElectronVolt, "keV": 1e3 * units.ElectronVolt}}
	charge      = dimension{"e", map[string]float64{"e": 1}}
	length      = dimension{"m", map[string]float64{"m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "nm": 1e-9, "A": 1e-10, "pm": 1e-12, "bohr": 5.29177210903e-11}}
	mass        = dimension{"kg", map[string]float64{"kg": 1, "g": 1e-3, "u": units.Dalton}}
)

var (
	typography = strings.NewReplacer(" ", "", "^", "", "**", "", "{", "", "}", "", "⁻", "-", "−", "-", "³", "3", "µ", "u", "μ", "u", "Å", "A", "\u212b", "A")
	perVolume  = regexp.MustCompile(`^(?:1?/|per_?)?([a-zA]+?)-?3$`)
	synonyms   = map[string]string{
		"k": "K", "kelvin": "K", "ev": "eV", "kev": "keV", "angstrom": "A", "micron": "um", "amu": "u", "da": "u", "/cc": "cm^-3", "1/cc": "cm^-3", "cc": "cm^-3",
	}
)

// spell returns the one spelling of a unit: "cm^-3" for "/cm3" or "cm⁻³".
func spell(unit string) string {
	unit = typography.Replace(unit)
	if synonym, ok := synonyms[strings.ToLower(unit)]; ok {
		return synonym
	}
	return perVolume.ReplaceAllString(unit, "$1^-3")
}

// scale returns the size of a unit in the base. An input with no dimension takes no unit.
func (d dimension) scale(unit string) (float64, error) {
	switch scale, ok := d.scales[spell(unit)]; {
	case ok:
		return scale, nil
	case unit == "" || d.base == "" && slices.Contains([]string{"1", "-", "dimensionless", "a/λ"}, unit):
		return 1, nil
	case d.base == "":
		return 0, fmt.Errorf("it takes no unit, but has %q", unit)
	}
	return 0, fmt.Errorf("unknown unit %q; use %s", unit, strings.Join(slices.Sorted(maps.Keys(d.scales)), ", "))
}

var amount = regexp.MustCompile(`^([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|(?i:inf(?:inity)?|nan))) *([^\d.,].*|1/.*)?$`)

// Parse returns an amount such as "300" or "10eV" in the input's base unit.
func (in Input) Parse(text string) (float64, error) {
	parts := amount.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return 0, fmt.Errorf("%q is not a number; write it like 1234.5 or 1.2e3", text)
	}
	v, _ := strconv.ParseFloat(parts[1], 64) // one out of range is infinite, and refused later
	scale, err := in.dimension.scale(parts[2])
	return v * scale, err
}

var bracketed = regexp.MustCompile(`^(.*\S)\s*(?:\((.*)\)|\[(.*)\])$`)

// splitUnit divides the name of a column such as "T (eV)", "n [cm^-3]" or "T_eV". A
// suffix counts only if it is a unit of the dimension.
func (d dimension) splitUnit(name string) (bare, unit string) {
	name = strings.TrimSpace(name)
	if parts := bracketed.FindStringSubmatch(name); parts != nil {
		return parts[1], strings.TrimSpace(parts[2] + parts[3])
	}
	for i, c := range name {
		if (c == '_' || c == ' ' || c == '/') && len(name)-i < 16 && d.scales[spell(name[i+1:])] != 0 {
			return name[:i], name[i+1:]
		}
	}
	return name, ""
}
