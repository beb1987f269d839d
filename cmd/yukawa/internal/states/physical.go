package states

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// A Screening is a formula for the screening length.
type Screening struct {
	length func(density, temperature float64) float64 // in a vacuum, from the electrons' density and temperature
	limits []caveat
}

// Screenings holds the formulas that --screening-length can name.
var Screenings = map[string]*Screening{
	"debye":        {units.DebyeLength, []caveat{degenerateElectrons, relativisticElectrons}},
	"thomas-fermi": {units.ThomasFermiLength, []caveat{relativisticElectrons}},
}

// The inputs that more than one form or file uses.
var (
	ScreeningLength = Input{
		Name: "screening_length", Meaning: "screening length λ", dimension: unit.Length, assumesBase: true, textSymbols: []string{"lambda", "λ"},
		looseNames: wholeName(`(lam|lambda|λ)(_?(d[ei]?|tf|s|scr))?|l_?d|.*(debye|screening).*`),
	}
	density = Input{
		Name: "density", Meaning: "number density n", dimension: unit.Density, assumesBase: true,
		names: [][]string{{"number_density"}, {"density"}}, textSymbols: []string{"n"}, looseNames: wholeName(`n(_?(d|dust|p))?|(dust|particle)_density`),
	}
	massDensity = Input{
		Name: "mass_density", Meaning: "mass density ρ = n·m", dimension: unit.MassDensity, assumesBase: true,
		looseNames: wholeName(`rho|ρ`), role: alternative, replaces: "density", needs: "mass",
	}
	temperature = Input{
		Name: "temperature", Meaning: "temperature T", dimension: unit.Temperature, assumesBase: true,
		names: [][]string{{"temperature"}, {"temp", "c_thermo_temp"}}, textSymbols: []string{"T", "kT"}, looseNames: wholeName(`k?_?t(_?(d|dust|p))?`),
	}
	mass = Input{Name: "mass", Meaning: "mass of a particle", dimension: unit.Mass, assumesBase: true, looseNames: wholeName(`(particle|ion|dust|grain|atomic|molar)_mass|mass_\d.*`), role: optional}
)

var wignerSeitzRadius = frame.Number("wigner_seitz_radius", "m", "a = (3/4πn)^⅓")

// The indices of the physical form's inputs.
const (
	atDensity = iota
	atMassDensity
	atVolumeFraction
	atRadius
	atTemperature
	atCharge
	atMass
	atScreeningLength
	atPermittivity
	atSalt
	atElectronDensity
	atElectronTemperature
)

// Physical is the form of SI units. With no screening, λ is an input, or comes from a salt alone.
func Physical(screening *Screening) Form {
	f := Form{
		Inputs: []Input{
			atDensity: density, atMassDensity: massDensity, atTemperature: temperature, atMass: mass, atScreeningLength: ScreeningLength,
			atVolumeFraction: volumeFraction, atRadius: sphereRadius,
			atCharge: {Name: "charge", Meaning: "charge number Z", dimension: unit.Charge, textSymbols: []string{"Q", "Z"}, looseNames: wholeName(`q(_?d)?|z_?(d|eff|bar|\*)|.*charge.*`)},
			atPermittivity: {
				Name: "permittivity", Meaning: "relative permittivity ε of the solvent", dimension: unit.Reduced("1"), role: optional,
				names:      [][]string{{"permittivity", "relative_permittivity", "dielectric_constant"}},
				looseNames: wholeName(`(eps|epsilon|varepsilon|ε|ϵ)(_?(r|rel|s|w|solvent|water|ᵣ))?|.*(permit|dielec|bjerrum).*|solvent|e_r|rel_?perm`),
			},
			atSalt: {
				Name: "salt", Meaning: "concentration of a 1:1 salt", dimension: unit.Concentration, assumesBase: true, mayBeZero: true, isRecognisedByUnit: true,
				role: alternative, replaces: ScreeningLength.Name, needs: "permittivity",
				names:      [][]string{{"salt", "salt_concentration", "ionic_strength"}},
				looseNames: wholeName(`.*(salt|ionic|electrolyte|nacl|kcl|molarity).*|c_?s`),
			},
		},
		outputs: []output{
			{ScreeningLength.Column(), "salt"},
			{dlvoCharge, sphereRadius.Name},
			{wignerSeitzRadius, ""},
			{frame.Number("energy_si", "J", "energy per particle, kinetic and excess"), ""},
			{frame.Number("u_ex_si", "J", interp.UEx.Meaning()), ""},
			{frame.Number("pressure_si", "Pa", "pressure of the particles, ideal and excess"), ""},
			{frame.Number("p_ex_si", "Pa", interp.PEx.Meaning()), ""},
			{frame.Number("sound_speed_si", "m/s", interp.SoundSpeed.Meaning()), "mass"},
		},
		needs:     []interp.Quantity{interp.UEx, interp.PEx, interp.SoundSpeed},
		reduce:    func(row []float64) (kappa, gamma float64, err error) { return reducePlasma(row, screening) },
		convert:   convertPlasma,
		caveats:   []caveat{quantumIons, touchingCores},
		remark:    fixedLengthRemark,
		isInDoubt: isRadiusInDoubt,
		checkHeadings: func(b *Binding) ([]string, error) {
			return append(radiusNotices(b), earlierLengthNotice(b)...), refuseThermoOutput(b)
		},
	}
	if screening == nil {
		f.caveats = append(f.caveats, uncountedCounterions)
		return f
	}
	f.caveats = append(f.caveats, screening.limits...)
	f.Inputs[atScreeningLength].role, f.outputs[0].needs = computed, ""
	f.Inputs[atSalt].role = optional
	// Dust is screened by ions, so their columns bear on λ too.
	const species = `(e|el|elec|electrons?|i|ions?|ₑ)(\d+|_.*)?`
	f.Inputs = append(f.Inputs,
		Input{
			Name: "electron_density", Meaning: "density of the screening electrons", dimension: unit.Density, assumesBase: true, role: optional, isRecognisedByUnit: true,
			looseNames: wholeName(`(n|dens|density)_?` + species + `|(e|electrons?|ion|plasma)_?(number_)?dens.*`),
		},
		Input{
			Name: "electron_temperature", Meaning: "temperature of the screening electrons", dimension: unit.Temperature, assumesBase: true, role: optional, isRecognisedByUnit: true,
			looseNames: wholeName(`(k_?b?_?)?(t|temp|temperature)_?` + species + `|(e|electrons?|ion)_?temp.*`),
		})
	return f
}

// densityOf returns a row's particles per m³.
func densityOf(row []float64) float64 {
	switch {
	case row[atMassDensity] != absent:
		return units.NumberDensity(row[atMassDensity], row[atMass])
	case row[atVolumeFraction] != absent:
		return units.SphereDensity(row[atVolumeFraction], row[atRadius])
	}
	return row[atDensity]
}

// electronsOf returns the density and the temperature of the electrons or counterions, for a row whose λ has a formula.
func electronsOf(row []float64) (density, temperature float64) {
	return valueOr(row[atElectronDensity], math.Abs(row[atCharge])*densityOf(row)), valueOr(row[atElectronTemperature], row[atTemperature])
}

func reducePlasma(row []float64, screening *Screening) (kappa, gamma float64, err error) {
	if err := cmp.Or(checkPlasma(row), checkSpheres(row)); err != nil {
		return math.NaN(), math.NaN(), err
	}
	p := units.Plasma{Density: densityOf(row), Temperature: row[atTemperature], Charge: row[atCharge], Mass: valueOr(row[atMass], 0), ScreeningLength: row[atScreeningLength]}
	permittivity := valueOr(row[atPermittivity], 1)
	if screening != nil {
		p.ScreeningLength = math.Sqrt(permittivity) * screening.length(electronsOf(row))
	}
	if row[atSalt] != absent {
		bySalt := units.SaltLength(row[atSalt]*units.Molar, p.Temperature, permittivity)
		p.ScreeningLength = units.CombinedLength(bySalt, valueOr(p.ScreeningLength, math.Inf(1)))
	}
	if row[atRadius] != absent {
		if p, err = asPoints(p, row[atRadius]); err != nil {
			return math.NaN(), math.NaN(), err
		}
	}
	if row[atPermittivity] != absent {
		p = p.InSolvent(permittivity)
	}
	return p.Reduce()
}

// checkPlasma catches the inputs that package units does not see, and a number that is surely in another unit.
func checkPlasma(row []float64) error {
	switch mass, charge := row[atMass], row[atCharge]; {
	case len(row) > atElectronDensity && (valueOr(row[atElectronDensity], 1) <= 0 || valueOr(row[atElectronTemperature], 1) <= 0):
		return errors.New("the density and temperature of the electrons must be positive")
	case row[atMassDensity] != absent && !(row[atMassDensity] > 0 && mass > 0):
		return errors.New("the mass density and the mass must be positive")
	case mass > 0.1:
		return fmt.Errorf("a mass of %g kg is no particle's; for atomic mass units, attach u, as in %[1]gu or a column named mass_u", mass)
	case charge != 0 && math.Abs(charge) < 1e-9:
		return fmt.Errorf("the charge %g seems to be in coulombs; give it in elementary charges, or attach C", charge)
	case valueOr(row[atPermittivity], 1) < 1:
		return fmt.Errorf("the permittivity is %g, but must be relative to the vacuum's, and so at least 1, as water's 78.5 is", row[atPermittivity])
	case valueOr(row[atSalt], 0) < 0:
		return errors.New("the concentration of salt is negative")
	}
	return nil
}

func convertPlasma(dst, row []float64, st *interp.State) {
	p := units.Plasma{Density: densityOf(row), Temperature: row[atTemperature], Charge: row[atCharge], Mass: valueOr(row[atMass], 0)}
	si, a := p.Properties(*st), units.WignerSeitzRadius(p.Density)
	p.ScreeningLength = a / st.Kappa
	dst[0], dst[1], dst[2] = p.ScreeningLength, p.WithRadius(valueOr(row[atRadius], 0)).Charge, a
	dst[3], dst[4], dst[5], dst[6], dst[7] = si.Energy, si.ExcessEnergy, si.Pressure, si.ExcessPressure, si.SoundSpeed
}

// fixedLengthRemark says what the results in SI mean where λ follows from the density and the temperature.
func fixedLengthRemark(b *Binding, outputs []int) string {
	isSI := func(k int) bool { return strings.HasSuffix(b.outputs[k].Name, "_si") }
	if b.Has(atScreeningLength) || !slices.ContainsFunc(outputs, isSI) {
		return ""
	}
	return "the results in SI are the pair potential's at that fixed screening length, with no share of the screening charges"
}

// earlierLengthNotice tells of a λ that is read from among the results of an earlier run, which do not record its formula.
func earlierLengthNotice(b *Binding) []string {
	s := b.sources[atScreeningLength]
	if next := s.column + 1; s.column < 0 || s.isNamed || next == len(b.headings) ||
		!strings.HasPrefix(b.headings[next], dlvoCharge.Name) && !strings.HasPrefix(b.headings[next], wignerSeitzRadius.Name) {
		return nil
	}
	return []string{"has a screening_length that an earlier run computed, which is taken as it stands; " +
		"to compute it again, give that run's --screening-length, or --column salt=NAME for a salt alone"}
}
