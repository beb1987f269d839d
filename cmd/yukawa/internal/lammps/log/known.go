package log

import (
	"regexp"
	"strings"
)

// This file lists what is known to leave a run a plain Yukawa system in equilibrium. Anything else raises a [Doubt].

// knownCommands holds the commands. Those that bear on a run are followed by [script.readCommand].
var knownCommands = wordSet(`
	clear echo if include jump label log next partition plugin quit shell timer variable

	atom_modify atom_style balance boundary box comm_modify comm_style dimension newton package processors suffix units
	change_box create_atoms create_box delete_atoms displace_atoms group labelmap lattice mass molecule region replicate
	read_data read_dump read_restart reset_atom_ids reset_atoms reset_ids reset_mol_ids set velocity

	dielectric neigh_modify neighbor pair_coeff pair_modify pair_style special_bonds
	angle_coeff angle_style bond_coeff bond_style dihedral_coeff dihedral_style improper_coeff improper_style kspace_modify kspace_style

	fix fix_modify min_modify min_style minimize rerun reset_timestep run run_style timestep unfix

	compute compute_modify dump dump_modify info pair_write print restart thermo thermo_modify thermo_style uncompute undump
	write_coeff write_data write_dump write_restart`)

// knownKeywords holds the keywords of the commands that modify others. One with a value is known with that value alone.
var knownKeywords = map[string]map[string]bool{
	"compute_modify": wordSet("dynamic dynamic/dof extra extra/dof"),
	"fix_modify":     wordSet("bodyforces colname dynamic/dof energy press respa temp virial=no"),
	"neigh_modify":   wordSet("binsize check cluster collection/interval collection/type delay every exclude=none include=all once=no one page"),
	"pair_modify":    wordSet("compute=yes mix neigh/trim nofdotr pair shift tabinner tabinner/disp table table/disp tail"),
	"thermo_modify":  wordSet("colname every flush format line lost lost/bond norm press temp triclinic/general warn"),
}

// A role is a set of things that a fix does.
type role uint

const (
	integrates   role = 1 << iota // it moves its atoms at each time step
	samples                       // it moves its atoms by Monte Carlo
	isOverdamped                  // its velocities are only displacements over the time step
	dampsFlow                     // it brings the centre of mass to rest
	holdsPressure
	setsTimestep
	prints

	// These outlast the fix.
	changesBox
	changesAtoms // their types or charges
	changesCoefficients
	drivesFlow
)

// A fixStyle describes a style of fix. Its arguments are counted from 1, after the style.
type fixStyle struct {
	role
	start, stop int    // the arguments that give its temperature, or 0; the keyword temp takes their place
	words       string // all that its arguments may hold, besides numbers and a variable for the temperature; "*" is anything
}

const (
	pressureWords = "iso aniso tri x y z xy xz yz couple none xyz dilate all flip yes no "
	hooverWords   = pressureWords + "temp tchain pchain mtk tloop ploop nreset drag ptemp scalexy scaleyz scalexz fixedpoint"
)

// knownFixes holds the styles of fix, without the suffix of an accelerator.
var knownFixes = byWord(map[string]fixStyle{
	"ave/atom ave/chunk ave/correlate ave/correlate/long ave/grid ave/histo ave/histo/weight ave/moments ave/spatial ave/time": {words: "*"},
	"balance halt nonaffine/displacement numdiff numdiff/virial pair phonon property/atom store/force store/state vector":      {words: "*"},
	"box/relax recenter widom": {words: "*"},
	"print":                    {role: prints, words: "*"},
	"dt/reset":                 {role: setsTimestep, words: "*"},
	"momentum":                 {role: dampsFlow, words: "linear angular rescale"},

	"nve nve/sphere nvk":                 {role: integrates},
	"nvt nvt/sphere":                     {role: integrates, words: hooverWords},
	"nph nph/sphere npt npt/sphere":      {role: integrates | holdsPressure, words: hooverWords},
	"press/berendsen":                    {role: holdsPressure, words: pressureWords + "modulus"},
	"press/langevin":                     {role: holdsPressure, words: pressureWords + "temp friction"},
	"temp/berendsen temp/csld temp/csvr": {start: 1, stop: 2},
	"temp/rescale":                       {start: 2, stop: 3},
	"langevin":                           {role: dampsFlow, start: 1, stop: 2, words: "angmom gjf vfull vhalf omega scale tally zero yes no"},
	"gjf":                                {role: integrates | dampsFlow, start: 1, stop: 2, words: "vel vfull vhalf method"},
	"gld":                                {role: integrates, start: 1, stop: 2, words: "pprony frozen zero yes no"},
	"ffl":                                {role: integrates, start: 2, stop: 3, words: "rescale no_flip hard soft"},

	"brownian brownian/asphere brownian/sphere": {
		role: integrates | isOverdamped, start: 1, stop: 1,
		words: "rng uniform gaussian gamma_t gamma_r gamma_t_eigen gamma_r_eigen dipole rotation_temp planar_rotation",
	},
	"gcmc": {role: samples, start: 6, stop: 6, words: "full_energy mcmoves charge fugacity_coeff pressure tfac_insert max min"},
	"hmc":  {start: 3, stop: 3, words: "resample mom yes no"},
	"tfmc": {role: samples, start: 2, stop: 2, words: "com rot"},
})

// lastingRoles tells by its style what a fix leaves changed once it is removed, whether the style is known or not.
var lastingRoles = map[role]*regexp.Regexp{
	changesBox:          regexp.MustCompile(`^(rigid/)?np[th]|^(deform|press/|box/relax|msst|qbmsst|bocs)`),
	changesAtoms:        regexp.MustCompile(`^(append/atoms|deposit|pour|set|sgcmc|bond/|charge/|qeq/)|/swap$`),
	changesCoefficients: regexp.MustCompile(`^adapt`),
	drivesFlow:          regexp.MustCompile(`^(addforce|aveforce|efield|flow/gauss|gravity|move)$`),
}

// plainComputes holds the styles of the computes that, over all atoms, equal LAMMPS's own Temp.
var plainComputes = wordSet("temp temp/com")

func wordSet(words string) map[string]bool { return byWord(map[string]bool{words: true}) }

// byWord returns a map with an entry for each word of each key.
func byWord[T any](byWords map[string]T) map[string]T {
	all := map[string]T{}
	for words, value := range byWords {
		for word := range strings.FieldsSeq(words) {
			all[word] = value
		}
	}
	return all
}
