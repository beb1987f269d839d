package main

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// The last three are lj by default, and two styles that LAMMPS does not have.
var lammpsStyles = []string{"lj", "real", "metal", "si", "cgs", "electron", "micro", "nano", "", "METAL", "metals"}

// conditions holds the arguments of every conversion.
type conditions struct {
	plasma                                    units.Plasma
	permittivity, massDensity, concentration  float64
	radius, volumeFraction, otherLength       float64
	givenKappa, givenGamma                    float64
	run                                       units.LAMMPS
	lammpsTemp, lammpsMassDensity, lammpsMass float64
}

type input struct {
	name  string
	value *float64
}

func (c *conditions) inputs() []input {
	return []input{
		{"density", &c.plasma.Density}, {"temperature", &c.plasma.Temperature}, {"charge", &c.plasma.Charge},
		{"screening_length", &c.plasma.ScreeningLength}, {"mass", &c.plasma.Mass},
		{"permittivity", &c.permittivity}, {"mass_density", &c.massDensity}, {"concentration", &c.concentration},
		{"radius", &c.radius}, {"volume_fraction", &c.volumeFraction}, {"other_length", &c.otherLength},
		{"given_kappa", &c.givenKappa}, {"given_gamma", &c.givenGamma},
		{"lammps_a", &c.run.A}, {"lammps_kappa", &c.run.Kappa}, {"lammps_density", &c.run.Density},
		{"lammps_kt", &c.run.KT}, {"lammps_cutoff", &c.run.Cutoff},
		{"lammps_temp", &c.lammpsTemp}, {"lammps_mass_density", &c.lammpsMassDensity}, {"lammps_mass", &c.lammpsMass},
	}
}

type column struct {
	name  string
	value any
}

// row returns the arguments, and then Go's results.
func (c conditions) row(tab *interp.Table) []column {
	row := []column{{"lammps_units", c.run.Units}}
	for _, in := range c.inputs() {
		row = append(row, column{in.name, *in.value})
	}
	p := c.plasma.InSolvent(c.permittivity)
	kappa, gamma, plasmaErr := p.Reduce()
	si := p.Properties(tab.At(kappa, gamma))
	spheres := c.plasma.WithRadius(c.radius).InSolvent(c.permittivity)
	_, spheresGamma, spheresErr := spheres.Reduce()
	suspension := c.plasma.InSuspension(c.radius, c.concentration, c.permittivity)
	suspensionKappa, suspensionGamma, suspensionErr := suspension.Reduce()
	fromKappa, fromGamma := units.FromCubic(c.givenKappa, c.givenGamma)
	toKappa, toGamma := units.ToCubic(c.givenKappa, c.givenGamma)
	runKappa, runGamma, runErr := c.run.Reduce()
	thermo := c.run.Predict(tab.At(runKappa, runGamma))
	return append(row, []column{
		{"plasma_error", errorNumber(plasmaErr)}, {"kappa", kappa}, {"gamma", gamma},
		{"energy", si.Energy}, {"excess_energy", si.ExcessEnergy},
		{"pressure", si.Pressure}, {"excess_pressure", si.ExcessPressure}, {"sound_speed", si.SoundSpeed},
		{"wigner_seitz_radius", nanUnlessPositive(units.WignerSeitzRadius(p.Density))},
		{"number_density", units.NumberDensity(c.massDensity, p.Mass)},
		{"debye_length", units.DebyeLength(p.Density, p.Temperature)},
		{"thomas_fermi_length", units.ThomasFermiLength(p.Density, p.Temperature)},
		{"salt_length", units.SaltLength(c.concentration, p.Temperature, c.permittivity)},
		{"combined_length", units.CombinedLength(p.ScreeningLength, c.otherLength)},
		{"sphere_density", units.SphereDensity(c.volumeFraction, c.radius)},
		{"spheres_error", errorNumber(spheresErr)}, {"spheres_gamma", spheresGamma},
		{"suspension_error", errorNumber(suspensionErr)}, {"suspension_length", suspension.ScreeningLength},
		{"suspension_kappa", suspensionKappa}, {"suspension_gamma", suspensionGamma},
		{"kappa_from_cubic", nanIfNegative(fromKappa)}, {"gamma_from_cubic", nanIfNegative(fromGamma)},
		{"kappa_to_cubic", nanIfNegative(toKappa)}, {"gamma_to_cubic", nanIfNegative(toGamma)},
		{"run_error", errorNumber(runErr)}, {"run_kappa", runKappa}, {"run_gamma", runGamma},
		{"pe", thermo.PE}, {"press", thermo.Press},
		{"pe_with_tail", thermo.PEWithTail}, {"press_with_tail", thermo.PressWithTail},
		{"kt_of_temp", nanUnlessPositive(c.run.WithTemp(c.lammpsTemp).KT)},
		{"density_of_mass_density", nanUnlessPositive(c.run.WithMassDensity(c.lammpsMassDensity, c.lammpsMass).Density)},
	}...)
}

// Go passes some numbers that are not physical on, for Reduce or a look-up to refuse. C gives NaN at once.
func nanIfNegative(v float64) float64 {
	if v < 0 {
		return math.NaN()
	}
	return v
}

func nanUnlessPositive(v float64) float64 {
	if v <= 0 || math.IsInf(v, 1) {
		return math.NaN()
	}
	return v
}

// errorNumber returns yukawa.h's number for an error of Reduce, from YUKAWA_ERROR_DENSITY to YUKAWA_ERROR_CUTOFF.
func errorNumber(err error) int {
	if err == nil {
		return 0
	}
	for start, number := range map[string]int{
		"the density": 17, "the temperature": 18, "the kT": 18, "the charge": 19, "the screening length": 20, "the mass": 21,
		"unknown LAMMPS units": 22, "the coefficient A": 23, "the LAMMPS kappa": 24, "the cutoff": 25,
	} {
		if strings.HasPrefix(err.Error(), start) {
			return number
		}
	}
	panic("yukawa.h has no number for the error: " + err.Error())
}

// randomConditions returns a plasma and a run whose state is in the grid, or a little outside it.
func randomConditions(r *rand.Rand, grid interp.Grid, style string) (c conditions) {
	between := func(least, most float64) float64 { return least * math.Pow(most/least, r.Float64()) }
	kappa := grid.Kappa.Min + 1.05*r.Float64()*(grid.Kappa.Max-grid.Kappa.Min)
	gamma := between(grid.Gamma.Min/2, 2*grid.Gamma.Max)
	c.givenKappa, c.givenGamma = kappa, gamma

	c.plasma = units.Plasma{Density: between(1e6, 1e38), Temperature: between(1e-3, 1e9), Charge: 1, Mass: between(1, 1e14) * units.Dalton}
	if r.IntN(2) == 0 { // warm dense matter, where electrons turn from classical to degenerate
		c.plasma.Density, c.plasma.Temperature = between(1e27, 1e31), between(1e3, 1e6)
	}
	c.permittivity = []float64{1, between(1, 100)}[r.IntN(2)]
	c.massDensity, c.concentration = c.plasma.Density*c.plasma.Mass, between(1e-9, 1)*units.Molar
	c.plasma.ScreeningLength = units.WignerSeitzRadius(c.plasma.Density) / kappa
	_, gammaOfUnitCharge, _ := c.plasma.InSolvent(c.permittivity).Reduce()
	c.plasma.Charge = math.Copysign(math.Sqrt(gamma/gammaOfUnitCharge), r.Float64()-0.5)
	c.volumeFraction, c.otherLength = between(1e-6, 1), between(0.01, 100)*c.plasma.ScreeningLength // a few are beyond close packing
	c.radius = math.Cbrt(c.volumeFraction) * units.WignerSeitzRadius(c.plasma.Density)

	c.lammpsTemp, c.lammpsMassDensity, c.lammpsMass = between(0.1, 1e5), between(1e-3, 1e3), between(1e-26, 1e3)
	c.run = units.LAMMPS{Units: style}.WithTemp(c.lammpsTemp).WithMassDensity(c.lammpsMassDensity, c.lammpsMass)
	if c.run.KT == 0 { // the style is unknown, and is to be the only fault
		c.run.KT, c.run.Density = 1, 1
	}
	a := units.WignerSeitzRadius(c.run.Density)
	c.run.A, c.run.Kappa, c.run.Cutoff = gamma*a*c.run.KT, kappa/a, between(1, 20)*a
	return c
}

// allConditions returns random conditions; then each edge case in each argument; then several edge cases at once.
func allConditions(tab *interp.Table) (all []conditions) {
	r, grid := rand.New(rand.NewPCG(7, 8)), tab.Info().Grid
	for i := range 2200 {
		all = append(all, randomConditions(r, grid, lammpsStyles[i%len(lammpsStyles)]))
	}
	// 1e-50 and 1e50 end the range of magnitudes that yukawa.h supports.
	edges := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), -1, 1e-50, 1e50}
	knownStyles := lammpsStyles[:slices.Index(lammpsStyles, "")]
	for i := range new(conditions).inputs() {
		for _, edge := range edges {
			for _, style := range knownStyles {
				c := randomConditions(r, grid, style)
				*c.inputs()[i].value = edge
				all = append(all, c)
			}
		}
	}
	for i := range 550 {
		c := randomConditions(r, grid, lammpsStyles[i%len(lammpsStyles)])
		for _, in := range c.inputs() {
			if r.IntN(3) == 0 {
				*in.value = edges[r.IntN(len(edges))]
			}
		}
		all = append(all, c)
	}
	return all
}

func encodeUnits(tab *interp.Table) []byte {
	var text bytes.Buffer
	for i, c := range allConditions(tab) {
		var names, values []string
		for _, col := range c.row(tab) {
			names, values = append(names, col.name), append(values, fmt.Sprint(col.value))
		}
		if i == 0 {
			fmt.Fprintln(&text, strings.Join(names, ","))
		}
		fmt.Fprintln(&text, strings.Join(values, ","))
	}
	return text.Bytes()
}
