package log

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A script is the state that a log's commands and messages have set so far.
type script struct {
	quotedText
	pair           pair
	thermo         thermoStyle
	fixes          map[string][]string // the style and arguments of each, by its ID
	masses         map[string]float64  // by the types as the mass command gives them
	commandCaveats map[string]string   // by the command that raised each

	units, boundary    string
	lattice, createdOn string // the latest lattice, and the one on which atoms were created
	atoms, volume      float64
	timestep           float64
	types, box         int
	isFromStart, is2D  bool // isFromStart is set if the log began with LAMMPS, and not by a log command

	runCommand   string // run, minimize or rerun
	runLine      int
	isRunInParts bool // by the keyword every
}

// defaultTimestep holds the time step that each style of units begins with.
var defaultTimestep = map[string]float64{
	"lj": 0.005, "real": 1, "metal": 0.001, "si": 1e-8, "cgs": 1e-8, "electron": 0.001, "micro": 2, "nano": 0.00045,
}

func newScript() script {
	return script{thermo: newThermoStyle([]string{"one"}), fixes: map[string][]string{}, masses: map[string]float64{}, commandCaveats: map[string]string{}}
}

// read takes in a line that is no thermo output.
func (s *script) read(text string, line int) {
	if !s.readMessage(text, line) {
		if w := words(text); len(w) > 1 && w[1] != "CPU" { // some commands report their time as "read_data CPU = 0.1 seconds"
			s.readCommand(w[0], w[1:], line)
		} else if len(w) == 1 && w[0] == "clear" {
			*s = newScript()
			s.isFromStart = true
		}
	}
}

func (s *script) readCommand(name string, args []string, line int) {
	switch name {
	case "print":
		if !isSilent(args[1:]) {
			s.expect(args[0])
		}
	case "units":
		s.units, s.timestep = args[0], 0
	case "dimension":
		s.is2D = args[0] == "2"
	case "boundary":
		s.boundary = strings.Join(args, " ")
	case "change_box":
		if i := slices.Index(args, "boundary"); i >= 0 && i+3 < len(args) {
			s.boundary = strings.Join(args[i+1:i+4], " ")
		}
	case "create_box", "read_data":
		s.types, _ = strconv.Atoi(args[0])
		if s.isFromStart {
			s.units = cmp.Or(s.units, "lj")
			s.timestep = cmp.Or(s.timestep, defaultTimestep[s.units])
		}
	case "timestep":
		s.timestep = number(args[0])
	case "lattice":
		s.lattice = args[0]
	case "create_atoms":
		if s.createdOn = ""; len(args) > 1 && (args[1] == "box" || args[1] == "region") {
			s.createdOn = s.lattice
		}
	case "read_dump":
		s.createdOn = ""
		if value, _ := option(args, "box"); value == "" || isYes(value) {
			s.volume = 0 // until a message gives it
		}
	case "mass":
		s.masses[args[0]] = number(args[len(args)-1])
	case "pair_style":
		s.pair.setStyle(args)
	case "pair_coeff":
		s.pair.setCoefficients(args, s.types)
	case "pair_modify":
		if value, ok := option(args, "shift"); ok {
			s.pair.isShifted = isYes(value)
		}
	case "thermo_style":
		s.thermo = newThermoStyle(args)
	case "thermo_modify":
		s.thermo.modify(args)
	case "fix":
		if len(args) > 2 {
			s.fixes[args[0]] = args[2:]
		}
	case "fix_modify":
		if value, _ := option(args, "energy"); isYes(value) {
			s.commandCaveats["fix "+args[0]] = fmt.Sprintf("fix_modify adds the energy of the fix %.40q to PotEng and TotEng, though not to E_pair", args[0])
		} else if value != "" {
			delete(s.commandCaveats, "fix "+args[0])
		}
	case "unfix":
		delete(s.fixes, args[0])
		delete(s.commandCaveats, "fix "+args[0])
	case "run", "minimize", "rerun":
		s.runCommand, s.runLine, s.isRunInParts = name, line, name == "run" && slices.Contains(args, "every")
	case "bond_style", "kspace_style":
		if delete(s.commandCaveats, name); args[0] != "none" && args[0] != "zero" {
			s.commandCaveats[name] = fmt.Sprintf("%s %.40q adds forces that the model lacks", name, args[0])
		}
	case "neigh_modify":
		if value, ok := option(args, "exclude"); value == "none" {
			delete(s.commandCaveats, name)
		} else if ok {
			s.commandCaveats[name] = "neigh_modify exclude leaves out some pairs"
		}
	case "echo":
		if args[0] == "none" || args[0] == "screen" {
			s.commandCaveats[name] = "after echo " + args[0] + ", the log does not show commands that may have changed the run"
		}
	}
}

// afterRun takes in what a run changed.
func (s *script) afterRun(b *block) {
	if s.atoms = b.Atoms; s.hasFix(volumeFix) {
		s.volume = 0
	}
	if v := b.lastVolume(); v > 0 && math.Abs(s.volume/v-1) > 1e-4 {
		s.volume = v
	}
}

// system returns the settings of a run that begins now.
func (s *script) system() System {
	system := System{
		Potential: s.pair.potential(s.types), Units: s.units, Norm: s.thermo.norm, Atoms: s.atoms,
		Mass: commonValue(slices.Collect(maps.Values(s.masses))), ThermostatTemp: s.thermostatTemp(), Lattice: s.createdOn, Box: s.box,
	}
	if !s.hasFix(volumeFix) && !math.IsNaN(s.volume) {
		system.Volume = s.volume
	}
	switch {
	case s.is2D:
		system.Unsupported = "it is in two dimensions, and the models are for three"
	case s.pair.style != "" && s.pair.style != "yukawa":
		system.Unsupported = fmt.Sprintf("it has the pair style %.40q, and the models are for pair_style yukawa alone", s.pair.style)
	case s.pair.cutoff > 0 && s.pair.kappa == 0:
		system.Unsupported = "its kappa is 0, and a Coulomb potential that is cut off is no Yukawa system"
	case strings.Trim(s.boundary, "p ") != "":
		system.Unsupported = fmt.Sprintf("it has the boundary %.40q, and the models are for a bulk that is periodic in all three directions", s.boundary)
	case s.runCommand == "rerun":
		system.Unsupported = "it is a rerun, whose atoms moved under forces that the log does not show"
	}
	return system
}

// commonValue returns the positive value that all of some values have, or 0.
func commonValue(values []float64) float64 {
	if len(values) > 0 && values[0] > 0 && slices.Min(values) == slices.Max(values) {
		return values[0]
	}
	return 0
}

// caveats returns what may make a run that begins now differ from the bulk in equilibrium.
func (s *script) caveats() []string {
	caveats := slices.Collect(maps.Values(s.commandCaveats))
	for _, fix := range s.fixes {
		if perturbingFix.MatchString(fix[0]) {
			caveats = append(caveats, fmt.Sprintf("fix %.40q changes the forces or the motion", fix[0]))
		}
	}
	if t := s.thermo.temperature; t != "" && t != "thermo_temp" {
		caveats = append(caveats, fmt.Sprintf("its Temp is from the compute %.40q, which is taken to cover all the thermal motion", t))
	}
	slices.Sort(caveats)
	return slices.Compact(caveats)
}

var (
	boxMessage   = regexp.MustCompile(`^(Created )?(?:orthogonal |triclinic |restricted triclinic )?box = \((\S+) (\S+) (\S+)\) to \((\S+) (\S+) (\S+)\)`)
	atomsMessage = regexp.MustCompile(`^(?:(Created) )?(\d+) atoms$|^Deleted \d+ atoms, new total = (\d+)$|^(\d+) atoms after read$`)
	styleMessage = regexp.MustCompile(`^\(1\) pair ([^\s,]+), perpetual|^restoring pair style (\S+) from restart`)
)

// readMessage takes in a line, and reports whether it is one of LAMMPS's messages about the system.
func (s *script) readMessage(text string, line int) bool {
	if m := boxMessage.FindStringSubmatch(text); m != nil {
		s.volume = (number(m[5]) - number(m[2])) * (number(m[6]) - number(m[3])) * (number(m[7]) - number(m[4]))
		if m[1] != "" {
			s.atoms, s.box = 0, line
		}
	} else if m := atomsMessage.FindStringSubmatch(text); m != nil {
		if m[1] == "" {
			s.atoms = 0
		}
		s.atoms += number(m[2] + m[3] + m[4])
	} else if m := styleMessage.FindStringSubmatch(text); m != nil {
		if s.pair.style == "" || m[2] != "" {
			s.pair.style = accelerator.ReplaceAllString(m[1]+m[2], "")
		}
	} else if style, ok := strings.CutPrefix(text, "Unit style"); ok { // only on the screen
		s.units = strings.Trim(style, " :")
	} else if strings.HasPrefix(text, "stencil: ") && strings.Contains(text, "/2d") {
		s.is2D = true
	} else {
		return false
	}
	return true
}

// These match the styles of fixes.
var (
	printFix      = regexp.MustCompile(`^print$`)
	timestepFix   = regexp.MustCompile(`^dt/reset`)
	volumeFix     = regexp.MustCompile(`^(rigid/)?np[th]|^(deform|press/|box/relax|msst)`)
	thermostatFix = regexp.MustCompile(`^(langevin|gjf|temp/)|^n[vp]t`)
	perturbingFix = regexp.MustCompile(`^(adapt|addforce|aveforce|brownian|setforce|planeforce|lineforce|freeze|gravity|efield|spring|indent|wall/|rigid|shake|rattle|move|viscous|nvt/sllod|nve/limit)`)
)

func (s *script) hasFix(style *regexp.Regexp) bool {
	for _, fix := range s.fixes {
		if style.MatchString(fix[0]) {
			return true
		}
	}
	return false
}

// thermostatTemp returns the one temperature that every thermostat holds, or 0.
func (s *script) thermostatTemp() float64 {
	var temperatures []float64
	for _, fix := range s.fixes {
		first := 1 + max(slices.Index(fix, "temp"), 0)
		if strings.HasPrefix(fix[0], "temp/rescale") {
			first++
		}
		if thermostatFix.MatchString(fix[0]) && first+1 < len(fix) {
			temperatures = append(temperatures, number(fix[first]), number(fix[first+1]))
		}
	}
	return commonValue(temperatures)
}
