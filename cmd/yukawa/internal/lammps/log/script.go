package log

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A script is the state that a log's commands and messages have set so far.
type script struct {
	quotedText
	pair      pair
	thermo    thermoStyle
	atoms     population
	fixes     fixSet
	computes  map[string]compute
	constants map[string]float64 // the variables that stay the same during a run; NaN if the log does not give the value

	raised          map[string]Doubt // by their subjects
	unknownCommands []string
	flow            string // the command that may have set the atoms flowing

	units, boundary    string
	lattice, createdOn string // the latest lattice, and the one on which atoms were created
	volume, timestep   float64
	dielectric         float64
	box                int
	isFromStart, is2D  bool // isFromStart is set if the log began with LAMMPS, and not by a log command
	isSetUpShown       bool // the log has the command that made the box
	isMuted            bool // by echo, as far as the log shows
	isAtRest           bool // no atom has been given a velocity

	runCommand                 string // run, minimize or rerun
	runLine                    int
	isRunInParts               bool // by the keyword every
	isStarting                 bool // its thermo output has not begun
	isStill, isIntegratedTwice bool // by LAMMPS's warnings about that run
}

// defaultTimestep holds the time step that each style of units begins with.
var defaultTimestep = map[string]float64{
	"lj": 0.005, "real": 1, "metal": 0.001, "si": 1e-8, "cgs": 1e-8, "electron": 0.001, "micro": 2, "nano": 0.00045,
}

func newScript() script {
	return script{
		thermo: newThermoStyle([]string{"one"}), computes: defaultComputes(), constants: map[string]float64{}, raised: map[string]Doubt{}, dielectric: 1,
		atoms: newPopulation(), fixes: newFixSet(),
	}
}

// read takes in a line that is no thermo output. During a run, it may be from fix print, or a message.
func (s *script) read(text string, line int, isDuringRun bool) {
	if s.readMessage(text, line) || (isDuringRun || s.isStarting) && s.fixes.has(prints) {
		return
	}
	switch w := words(text); {
	case len(w) == 0 || len(w) > 1 && w[1] == "CPU": // some commands report their time as "read_data CPU = 0.1 seconds"
	case len(w) == 1 && w[0] == "clear":
		variables := s.constants
		*s = newScript()
		s.isFromStart, s.constants = true, variables
	case knownCommands[w[0]]:
		if s.isMuted = false; len(w) > 1 {
			s.readCommand(w[0], w[1:], line)
		}
	case isDuringRun || s.isStarting || s.isMuted || !looksLikeCommand(w): // LAMMPS reads no command from the start of a run to its end
	case !slices.Contains(s.unknownCommands, printable(w[0])) && len(s.unknownCommands) < maxDistinct:
		s.unknownCommands = append(s.unknownCommands, printable(w[0]))
	}
}

func (s *script) readCommand(name string, args []string, line int) {
	s.readBoxCommand(name, args)
	s.readAtomsCommand(name, args)
	switch name {
	case "print":
		if !isSilent(args[1:]) {
			s.expect(args[0])
		}
	case "echo":
		if s.isMuted = args[0] == "none" || args[0] == "screen"; s.isMuted {
			s.raise(name, HidesSettings, "the log lacks the commands after echo %s", args[0])
		}
	case "log":
		s.raise(name, HidesSettings, "the log lacks the commands after log %s", printable(args[0]))
	case "variable":
		s.setVariable(args)
	case "timestep":
		s.timestep = number(args[0])

	case "pair_style":
		s.pair.setStyle(args)
	case "pair_coeff":
		s.pair.setCoefficients(args, &s.atoms)
	case "pair_modify":
		s.checkKeywords(name, args)
		if value, ok := option(args, "shift"); ok {
			s.pair.isShifted = isYes(value)
		}
	case "dielectric":
		s.dielectric = number(args[0])
	case "neigh_modify":
		s.checkKeywords(name, args)
	case "angle_style", "bond_style", "dihedral_style", "improper_style", "kspace_style":
		if delete(s.raised, name); args[0] != "none" && args[0] != "zero" {
			s.raise(name, ChangesTheState, "%s %s adds forces that the model lacks", name, printable(args[0]))
		}

	case "thermo_style":
		s.thermo = newThermoStyle(args)
	case "thermo_modify":
		s.checkKeywords(name, args)
		s.thermo.modify(args)
	case "compute":
		s.setCompute(args)
	case "compute_modify":
		s.checkKeywords(name, args[1:])
		s.modifyCompute(args[0], args[1:])

	case "fix":
		if len(args) > 2 {
			s.fixes.put(args[0], newFix(args[1], args[2:]))
		}
	case "fix_modify":
		s.modifyFix(args[0], args[1:])
	case "unfix":
		s.fixes.remove(args[0])
	case "run", "minimize", "rerun":
		if name == "rerun" || isNumber(args[0]) {
			s.runCommand, s.runLine, s.isRunInParts = name, line, name == "run" && slices.Contains(args, "every")
			s.isStarting = true
		}
	}
}

// readBoxCommand takes in a command, if it is about the units or the box.
func (s *script) readBoxCommand(name string, args []string) {
	switch name {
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
		if name == "create_box" { // a log that is appended to may not show that LAMMPS began again
			s.atoms, s.fixes = newPopulation(), newFixSet()
			s.atoms.types, _ = strconv.Atoi(args[0])
		} else {
			s.atoms.forget()
		}
		s.isSetUpShown, s.isAtRest = true, name == "create_box"
		if s.isFromStart {
			s.units = cmp.Or(s.units, "lj")
			s.timestep = cmp.Or(s.timestep, defaultTimestep[s.units])
		}
	case "read_restart":
		s.isSetUpShown, s.pair, s.timestep, s.atoms, s.fixes = true, pair{}, 0, newPopulation(), newFixSet()
		s.atoms.forget()
		s.raise(name, OmitsSettings, "the log lacks the settings that read_restart restored")
	case "lattice":
		s.lattice = args[0]
	case "read_dump":
		s.createdOn, s.isAtRest = "", false
		if value, _ := option(args, "box"); value == "" || isYes(value) {
			s.volume = 0 // until a message gives it
		}
		if slices.Contains(args, "q") || slices.Contains(args, "add") {
			s.atoms.forget()
		}
	}
}

// readAtomsCommand takes in a command, if it is about the atoms.
func (s *script) readAtomsCommand(name string, args []string) {
	if len(args) < 2 {
		return
	}
	switch name {
	case "create_atoms":
		s.atoms.create(args)
		if s.createdOn = ""; args[1] == "box" || args[1] == "region" {
			s.createdOn = s.lattice
		}
	case "delete_atoms":
		if types := s.atoms.typesOf(args[1]); args[0] == "group" && types != nil {
			s.atoms.keepTypes(types, false)
		}
	case "labelmap":
		for i := 1; args[0] == "atom" && i+1 < len(args); i += 2 {
			s.atoms.labels[args[i+1]], _ = strconv.Atoi(args[i])
		}
	case "mass":
		for kind, last := s.atoms.typeRange(args[0]); kind <= last; kind++ {
			s.atoms.masses[kind] = number(args[1])
		}
	case "group":
		if s.atoms.lastGroup = args; hasWord("clear delete dynamic", args[1]) {
			delete(s.atoms.groups, args[0])
		}
	case "set":
		s.atoms.set(args, false)
		for _, component := range []string{"vx", "vy", "vz"} {
			if value, ok := option(args[2:], component); ok && number(value) != 0 {
				s.flow, s.isAtRest = "set "+component, false
			}
		}
	case "velocity":
		s.setVelocities(args)
	}
}

// setVelocities applies the velocity command.
func (s *script) setVelocities(args []string) {
	sum, _ := option(args, "sum")
	components := args[2:min(5, len(args))]
	isPushed := slices.ContainsFunc(components, func(v string) bool { return v != "NULL" && number(v) != 0 })
	switch style := args[1]; {
	case style == "set" && isPushed, !hasWord("create scale set zero", style):
		s.flow = "velocity " + printable(style)
	case s.atoms.share(args[0]) != 1 || isYes(sum):
	case style == "create", style == "set" && !slices.Contains(components, "NULL"), style == "zero" && slices.Contains(components, "linear"):
		s.flow = ""
	}
	s.isAtRest = s.isAtRest && s.flow == "" && args[1] != "create"
}

var identifier = regexp.MustCompile(`\b[A-Za-z_]\w*`)

// setVariable applies the variable command. A formula is constant if it has only numbers, constants and plain functions.
func (s *script) setVariable(args []string) {
	if delete(s.constants, args[0]); len(args) < 3 || !hasWord("equal index loop string world", args[1]) {
		return
	}
	for _, word := range identifier.FindAllString(decimal.ReplaceAllString(args[2], "0"), -1) {
		if _, isConstant := s.valueOf(word); !isConstant && !hasWord("PI sqrt exp ln log abs", word) {
			return
		}
	}
	if s.constants[args[0]] = math.NaN(); args[1] == "equal" {
		s.constants[args[0]] = number(args[2])
	}
}

var decimal = regexp.MustCompile(`\b\d+\.?\d*[eE][-+]?\d+`)

// valueOf returns the value of a number or a variable, or NaN if the log does not give it, and whether it is constant.
func (s *script) valueOf(word string) (value float64, isConstant bool) {
	name, isVariable := strings.CutPrefix(word, "v_")
	if value, ok := s.constants[name]; ok && isVariable {
		return value, true
	}
	return number(word), isNumber(word)
}

// afterRun takes in what a run changed.
func (s *script) afterRun(b *block) {
	if s.atoms.count = b.Atoms; s.fixes.has(changesBox) {
		s.volume = 0
	}
	if v := b.lastVolume(); v > 0 && math.Abs(s.volume/v-1) > 1e-4 {
		s.volume = v
	}
	if s.fixes.has(changesCoefficients) {
		s.pair.adapt(&s.atoms)
	}
	if s.fixes.has(changesAtoms) {
		s.atoms.forget()
	}
	if !b.isMinimization && b.Steps > 0 {
		s.isAtRest = b.IsAtRest
		if s.fixes.stopsFlow(b.Steps * b.Timestep) {
			s.flow = ""
		}
		if style := s.fixes.styleWith(drivesFlow); style != "" {
			s.flow = style + " in an earlier run"
		}
	}
}

// system returns the settings of a run that begins now.
func (s *script) system() System {
	system := System{
		Units: s.units, Norm: s.thermo.norm, Atoms: s.atoms.count, Mass: s.atoms.mass(), Lattice: s.createdOn, Box: s.box,
		HeatBath: s.fixes.heatBath(), AddedFreedom: s.computes[s.thermo.tempCompute].addedFreedom,
	}
	system.IsAtRest = s.isAtRest && !s.hasGap() && s.fixes.has(samples) && !s.fixes.has(integrates)
	system.Potential, system.Unsupported = s.pair.potential(&s.atoms, qqr2e[s.units]/s.dielectric)
	if t := s.targetTemperatures(); len(t) == 1 && t[0] > 0 {
		system.ThermostatTemp = t[0]
	}
	if !s.fixes.has(changesBox) && !math.IsNaN(s.volume) {
		system.Volume = s.volume
	}
	switch {
	case s.is2D:
		system.Unsupported = "it is in two dimensions, and the models are for three"
	case system.Unsupported != "":
	case strings.Trim(s.boundary, "p ") != "":
		system.Unsupported = "it has the boundary " + printable(s.boundary) + ", and the models are for a bulk that is periodic in all three directions"
	case s.runCommand == "rerun":
		system.Unsupported = "it is a rerun, whose atoms moved under forces that the log does not show"
	}
	return system
}
