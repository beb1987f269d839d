package states

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
	"github.com/yukawa-eos/yukawa/gen/cutoff"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// LAMMPSStyles lists the styles of LAMMPS's units command.
var LAMMPSStyles = []string{"lj", "real", "metal", "si", "cgs", "electron", "micro", "nano"}

// styleUnits holds the units of each style but lj, which has none. LAMMPS's manual gives them.
var styleUnits = map[string]struct{ distance, energy, mass, density string }{
	"real":     {"A", "kcal/mol", "g/mol", "g/cm^3"},
	"metal":    {"A", "eV", "g/mol", "g/cm^3"},
	"si":       {"m", "J", "kg", "kg/m^3"},
	"cgs":      {"cm", "erg", "g", "g/cm^3"},
	"electron": {"bohr", "hartree", "u", "u/bohr^3"},
	"micro":    {"um", "fJ", "pg", "pg/um^3"},
	"nano":     {"nm", "1e-21 J", "ag", "ag/nm^3"},
}

// The places of the LAMMPS form's inputs.
const (
	runA = iota
	runKappa
	runDensity
	runAtoms
	runVolume
	runMassDensity
	runMass
	runKT
	runTemp
	runCutoff
)

// lammpsInputs returns the inputs of a run, each with the style's own unit as its base.
func lammpsInputs(style string) []Input {
	u, hasUnits := styleUnits[style]
	in := func(d unit.Dimension, base string) unit.Dimension {
		if !hasUnits {
			return unit.Reduced("")
		}
		return d.In(base)
	}
	return []Input{
		runA:     {Name: "lammps_a", Meaning: "coefficient A of pair_coeff", dimension: in(unit.PairCoefficient, u.distance+" "+u.energy)},
		runKappa: {Name: "lammps_kappa", Meaning: "kappa of pair_style, which is 1/λ", dimension: in(unit.Wavenumber, u.distance+"^-1")},
		runDensity: {
			Name: "density", Meaning: "atoms per volume", dimension: in(unit.Density, u.distance+"^-3"),
			names: [][]string{{"number_density"}, {"density"}},
		},
		runAtoms: {
			Name: "atoms", Meaning: "number of atoms", dimension: unit.Reduced(""), role: alternative, replaces: "density", needs: "volume",
		},
		runVolume: {
			Name: "volume", Meaning: "volume of the box", dimension: in(unit.Volume, u.distance+"^3"), role: companion, names: [][]string{{"volume"}, {"vol"}},
		},
		runMassDensity: {
			Name: massDensity.Name, Meaning: "mass density (LAMMPS's Density)", dimension: in(unit.MassDensity, u.density),
			role: alternative, replaces: "density", needs: "mass",
		},
		runMass: {Name: mass.Name, Meaning: "mass of an atom", dimension: in(unit.Mass, u.mass), role: companion},
		runKT:   {Name: "kt", Meaning: "kT, in the run's unit of energy", dimension: in(unit.Temperature, u.energy)},
		runTemp: {
			Name: temperature.Name, Meaning: "temperature (LAMMPS's Temp)", dimension: in(unit.Temperature, "K"), names: temperature.names, textSymbols: temperature.textSymbols[:1],
			role: alternative, replaces: "kt",
		},
		runCutoff: {Name: "cutoff", Meaning: "cutoff of pair_style", dimension: in(unit.Length, u.distance)},
	}
}

// LAMMPS is the form of a run of pair_style yukawa, in a style of units. An empty style is lj, which the user did not name.
// If isExact is set, the part beyond the cutoff comes from the structure of the phase, and otherwise from g(r) = 1.
func LAMMPS(named string, isExact bool) Form {
	style := cmp.Or(named, "lj")
	run := func(row []float64) units.LAMMPS {
		l := units.LAMMPS{A: row[runA], Kappa: row[runKappa], Density: row[runDensity], KT: row[runKT], Cutoff: row[runCutoff], Units: style}
		if row[runTemp] != absent {
			l = l.WithTemp(row[runTemp])
		}
		if row[runAtoms] != absent {
			l.Density = row[runAtoms] / row[runVolume]
		} else if row[runMassDensity] != absent {
			l = l.WithMassDensity(row[runMassDensity], row[runMass])
		}
		return l
	}
	radius := func(row []float64, st *interp.State) float64 { return row[runCutoff] * row[runKappa] / st.Kappa } // in a
	isCutShort := func(row []float64, st *interp.State) bool {
		r := radius(row, st)
		return r < 3 || pairPotential(st, r) > 1
	}
	var tails cutoff.Cache
	return Form{
		Inputs: lammpsInputs(style),
		reduce: func(row []float64) (kappa, gamma float64, err error) { return run(row).Reduce() },
		outputs: []output{
			{frame.Number("lammps_pe", style, "pe per atom, with no tail; by default only units lj prints pe per atom"), ""},
			{frame.Number("lammps_press", style, "press, as LAMMPS prints it: with no tail"), ""},
			{frame.Number("lammps_pe_with_tail", style, "pe per atom, for an infinite cutoff"), ""},
			{frame.Number("lammps_press_with_tail", style, "press, for an infinite cutoff"), ""},
		},
		needs: []interp.Quantity{interp.UEx, interp.PEx},
		convert: func(dst, row []float64, st *interp.State) {
			p := run(row).Predict(*st)
			if isExact && !math.IsNaN(st.UEx) {
				tail := tails.Beyond(st.Phase, st.Kappa, st.Gamma, radius(row, st))
				within := run(row).Predict(interp.State{UEx: st.UEx - tail.Energy, PEx: st.PEx - tail.Pressure})
				p.PE, p.Press = within.PEWithTail, within.PressWithTail
			}
			copy(dst, []float64{p.PE, p.Press, p.PEWithTail, p.PressWithTail})
		},
		caveats: []caveat{
			{text: "cut off within 3a, or where the potential is over kT, so lammps_pe and lammps_press are rough", applies: isCutShort},
			{
				text: "a crystal cut off where the potential is over 0.001 kT, so lammps_pe and lammps_press, whose tail is a fluid's, may be off by 1%; --exact sums the lattice, as yukawa compare does",
				applies: func(row []float64, st *interp.State) bool { // a crystal's g(r) never settles to 1
					return !isExact && st.Phase != interp.Fluid && pairPotential(st, radius(row, st)) > 1e-3 && !isCutShort(row, st)
				},
			},
		},
		identify:      identifyThermo,
		checkHeadings: func(b *Binding) ([]string, error) { return thermoNotices(b, named), nil },
		checkFreeText: func(text string) error {
			if said := unitsCommand.FindStringSubmatch(text); said != nil && said[1] != style {
				return fmt.Errorf("it gives LAMMPS's units as %s, but they are taken as %s; give --lammps-units %[1]s", said[1], style)
			}
			return nil
		},
	}
}

var (
	unitsCommand = regexp.MustCompile(`\b[Uu]nits?(?: style)?[\s:=]+(` + strings.Join(LAMMPSStyles, "|") + `)\b`)

	// These match the headings of LAMMPS's thermo output, and the keywords of thermo_style that ask for them.
	thermoEnergy  = wholeName(`poteng|toteng|e_pair|e_vdwl|pe|etotal|epair|evdwl|thermo_pe`)
	thermoKeyword = wholeName(`temp|press|atoms|vol|volume|kineng|ke|enthalpy|thermo_.*`)
	// onlyThermo matches the headings that no other program's table would have.
	onlyThermo = regexp.MustCompile(`^(Step|PotEng|KinEng|TotEng|E_pair)$`)
)

// scriptPrefix matches the start of the name of a variable, a compute or a fix, as fix ave/time prints it.
var scriptPrefix = regexp.MustCompile(`^[vcf]_`)

// identifyThermo tells LAMMPS's own columns from the user's. One that is given for kT and named as a temperature is
// a temperature. One that is given for the density is LAMMPS's mass density if the user gave a mass, or on two of
// three signs: LAMMPS's spelling, another thermo column, and no kT.
func identifyThermo(b *Binding, input, column int) string {
	name := scriptPrefix.ReplaceAllString(unit.Reduced("").Read(b.headings[column]).Name, "")
	if input == runKT && strings.Contains(strings.ToLower(name), "temp") {
		return temperature.Name
	}
	signs := 0
	for _, sign := range []bool{
		name == "Density",
		slices.ContainsFunc(b.headings, func(heading string) bool {
			heading = scriptPrefix.ReplaceAllString(heading, "")
			return thermoEnergy.MatchString(heading) || thermoKeyword.MatchString(heading) || name == "Density" && onlyThermo.MatchString(heading)
		}),
		!b.sources[runKT].isNamed && !slices.ContainsFunc(b.headings, func(heading string) bool { return b.Inputs[runKT].isNamed(heading, []string{"kt"}) }),
	} {
		if sign {
			signs++
		}
	}
	if input == runDensity && plainName(name) != "number_density" && (b.sources[runMass].isNamed || strings.EqualFold(name, "density") && signs >= 2) {
		return massDensity.Name
	}
	return ""
}

// thermoNotices tells of what a run's columns do not say about themselves.
func thermoNotices(b *Binding, style string) (notices []string) {
	heading := func(input int) string {
		if s := b.sources[input]; s.column >= 0 && !s.HasUnit {
			return b.headings[s.column]
		}
		return ""
	}
	isOwnKT := plainName(heading(runKT)) == "kt"
	if h := heading(runDensity); h != "" && plainName(h) != "number_density" && (!isOwnKT || h == "Density") {
		notices = append(notices, fmt.Sprintf("has the column %q, which is taken as atoms per volume; if it is LAMMPS's density, which is a mass density, give --mass", h))
	}
	if h := heading(runMassDensity); h != "" && h != "Density" && plainName(h) != massDensity.Name {
		notices = append(notices, fmt.Sprintf("has the column %q, which is taken as a mass density, as LAMMPS's is; if it counts atoms, name it number_density", h))
	}
	if h := heading(runKT); h != "" && !isOwnKT && styleUnits[style].energy != "" {
		notices = append(notices, fmt.Sprintf("has the column %q, which is taken as kT in %s; if it is in kelvins, give it as --column temperature=%d", h, styleUnits[style].energy, b.sources[runKT].column+1))
	}
	switch energy := slices.IndexFunc(b.headings, thermoEnergy.MatchString); {
	case style == "" && (heading(runTemp)+heading(runMassDensity) != "" || slices.Contains(b.headings, "lammps_press")):
		notices = append(notices, "does not say LAMMPS's units, so taking lj; for another style, give --lammps-units")
	case style != "" && style != "lj" && energy >= 0:
		notices = append(notices, fmt.Sprintf("has %s, which units %s prints as the total unless the run has thermo_modify norm yes; lammps_pe is per atom", b.headings[energy], style))
	}
	return notices
}

// refuseThermoOutput keeps the physical form from taking LAMMPS's Density for m^-3, or its Temp for kelvins.
func refuseThermoOutput(b *Binding) error {
	isBare := func(s source) bool {
		return s.column >= 0 && !s.HasUnit && (b.headings[s.column] == "Density" || b.headings[s.column] == "Temp")
	}
	if slices.ContainsFunc(b.headings, onlyThermo.MatchString) && slices.ContainsFunc(b.sources, isBare) {
		return errors.New("it is LAMMPS's thermo output, whose Density is a mass density and whose units are the run's; " +
			"give --lammps-units and the run's other flags, or give the units, as in --column 'density=Density [g/cm^3]' --column 'temperature=Temp [K]'")
	}
	return nil
}
