package log

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// A fix is what bears on a run of one fix command.
type fix struct {
	role
	style       string
	group       string  // if it moves atoms
	temperature string  // a number or a variable, if it holds one
	dampingTime float64 // if it damps a flow
	objection   string  // why it is not known to leave a run plain
	modifier    string  // a keyword of fix_modify that changes how it acts
	addsEnergy  bool    // by fix_modify energy
}

// A fixSet is the fixes in force. A script may make a new one for each run, so those that are alike are visited once.
type fixSet struct {
	byID   map[string]fix
	counts map[fix]int
}

func newFixSet() fixSet { return fixSet{map[string]fix{}, map[fix]int{}} }

func (set fixSet) put(id string, f fix) {
	set.remove(id)
	if set.counts[f] == 0 && len(set.counts) >= maxDistinct {
		f = fix{objection: fmt.Sprintf("over %d different fixes are in force", maxDistinct)}
	}
	set.byID[id] = f
	set.counts[f]++
}

func (set fixSet) remove(id string) {
	if f, ok := set.byID[id]; ok {
		delete(set.byID, id)
		if set.counts[f]--; set.counts[f] == 0 {
			delete(set.counts, f)
		}
	}
}

// styleWith returns the first style, in the alphabet, of the fixes that have one of some roles; or "".
func (set fixSet) styleWith(roles role) (style string) {
	for f := range set.counts {
		if f.role&roles != 0 && (style == "" || f.style < style) {
			style = f.style
		}
	}
	return style
}

func (set fixSet) has(roles role) bool { return set.styleWith(roles) != "" }

// newFix reads the arguments of a fix command, from its style on.
func newFix(group string, args []string) fix {
	name := accelerator.ReplaceAllString(args[0], "")
	style, isKnown := knownFixes[name]
	f := fix{role: style.role, style: "fix " + printable(name)}
	for role, styles := range lastingRoles {
		if styles.MatchString(name) {
			f.role |= role
		}
	}
	arg := func(i int) string { return strings.Join(args[min(i, len(args)):min(i+1, len(args))], "") } // or "" past the last
	if f.role&changesCoefficients != 0 {
		if value, _ := option(args, "reset"); isYes(value) {
			f.role &^= changesCoefficients
		} else if slices.Contains(args, "charge") {
			f.role |= changesAtoms
		}
	}
	if !isKnown {
		f.objection = unknown(f.style)
	}
	if !isKnown || style.words == "*" {
		return f
	}

	if i := slices.Index(args, "temp"); i > 0 {
		style.start, style.stop = i+1, i+2
	}
	if style.start > 0 {
		f.temperature = arg(style.start)
		if stop := arg(style.stop); isNumber(f.temperature) && number(f.temperature) != number(stop) {
			f.temperature, f.objection = "", fmt.Sprintf("%s ramps the temperature from %s to %s", f.style, f.temperature, printable(stop))
		}
	}
	if f.role&holdsPressure != 0 {
		f.objection = cmp.Or(f.objection, unevenPressure(f.style, args))
	}
	for i := len(args) - 1; i > 0; i-- {
		if i != style.start && !isNumber(args[i]) && !hasWord(style.words, args[i]) {
			f.objection = unknown(f.style + " with " + printable(args[i]))
		}
	}
	switch {
	case name == "gcmc" && number(arg(2)) != 0:
		f.role, f.objection = f.role|changesAtoms, f.style+" inserts and deletes atoms"
	case name == "gcmc" && (number(arg(3)) == 0 || number(arg(8)) == 0): // it has no moves
		f.role &^= samples
	case name == "momentum" && (group != "all" || !strings.Contains(strings.Join(args, " "), "linear 1 1 1")):
		f.role &^= dampsFlow
	case f.role&dampsFlow != 0 && style.stop > 0 && number(arg(style.stop+1)) > 0:
		f.dampingTime = number(arg(style.stop + 1))
	}
	if f.role&(integrates|samples) != 0 {
		f.group = group
	}
	return f
}

// unevenPressure returns how the target of a barostat differs from a steady pressure with no shear, or "".
func unevenPressure(style string, args []string) string {
	var pressures []float64
	for i := 1; i+2 < len(args); i++ {
		isShear := hasWord("xy xz yz", args[i])
		if !isShear && !hasWord("iso aniso tri x y z", args[i]) || args[i-1] == "couple" {
			continue
		}
		start, stop := number(args[i+1]), number(args[i+2])
		if !isShear {
			pressures = append(pressures, start)
		}
		if start != stop {
			return fmt.Sprintf("%s ramps the pressure from %g to %g", style, start, stop)
		} else if isShear && start != 0 || !isShear && start != pressures[0] {
			return style + " holds a stress that differs with direction"
		}
	}
	return ""
}

// modifyFix applies fix_modify.
func (s *script) modifyFix(id string, args []string) {
	f, ok := s.fixes.byID[id]
	if !ok {
		return
	}
	for k, values := range keywords("fix_modify", args) {
		switch {
		case k.name == "energy":
			f.addsEnergy = isYes(values[0])
		case !k.isKnown, (k.name == "temp" || k.name == "press") && !s.isPlain(values[0], k.name):
			f.modifier = printable(k.name)
		}
		if k.name == "temp" && s.computes[values[0]].style != "temp" { // the thermostat may now spare a flow
			f.role &^= dampsFlow
		}
	}
	s.fixes.put(id, f)
}

// fixDoubts returns the doubts that the fixes in force raise, each by itself and all together.
func (s *script) fixDoubts() (doubts []Doubt) {
	add := func(applies bool, effect Effect, format string, args ...any) {
		if applies {
			doubts = append(doubts, Doubt{effect, fmt.Sprintf(format, args...)})
		}
	}
	var integrated, sampled float64 // shares of the atoms
	var groups []string
	hasObjection := false
	for f, count := range s.fixes.counts {
		hasObjection = hasObjection || f.objection != ""
		add(f.objection != "", ChangesTheState, "%s", f.objection)
		add(f.addsEnergy, Slight, "fix_modify energy adds the energy of %s to PotEng and TotEng, though not to E_pair", f.style)
		add(f.modifier != "", Slight, "fix_modify %s changes how %s acts", f.modifier, f.style)
		_, isSteady := s.valueOf(f.temperature)
		add(f.temperature != "" && !isSteady, ChangesTheState, "%s takes its temperature from %s, which may be a ramp", f.style, printable(f.temperature))
		if share := float64(count) * s.atoms.share(f.group); f.role&integrates != 0 {
			integrated += share
		} else if f.role&samples != 0 {
			sampled += share
		}
		if f.group != "" {
			groups = append(groups, fmt.Sprintf("%s moves the group %s", f.style, printable(f.group)))
		}
	}
	if t := s.targetTemperatures(); len(t) > 1 {
		add(true, ChangesTheState, "its thermostats hold different temperatures, from %g to %g", t[0], t[len(t)-1])
	}
	const rounding = 1e-12
	slices.Sort(groups)
	movers := strings.Join(slices.Compact(groups), " and ")
	switch {
	case integrated > 1+rounding || s.isIntegratedTwice:
		add(true, ChangesTheState, "some atoms are moved twice in each step%s", strings.TrimSuffix(", as "+movers, ", as "))
	case movers != "":
		add(max(integrated, sampled) < 1-rounding, ChangesTheState, "%s, which the log does not show to hold every atom", movers)
	default: // the fix that moves them may be unknown, or in a part of the script that the log lacks
		add(!hasObjection && !s.hasGap() && (s.isStill || s.raised["read_restart"].Text == ""), ChangesTheState, "no fix moves the atoms")
	}
	return doubts
}

// targetTemperatures returns the different temperatures that the log shows the fixes to hold, in order.
func (s *script) targetTemperatures() []float64 {
	all := map[float64]bool{}
	for f := range s.fixes.counts {
		if t, _ := s.valueOf(f.temperature); !math.IsNaN(t) {
			all[t] = true
		}
	}
	return slices.Sorted(maps.Keys(all))
}

// heatBath returns the fix that gives a run its temperature, if the velocities do not; or "".
func (set fixSet) heatBath() string {
	if set.has(integrates) {
		return set.styleWith(isOverdamped)
	}
	return set.styleWith(samples)
}

// stopsFlow reports whether the fixes bring a flow to rest within some time, which is 0 if it is not known.
func (set fixSet) stopsFlow(time float64) bool {
	const dampingTimes = 5
	for f := range set.counts {
		if f.role&dampsFlow != 0 && time >= dampingTimes*f.dampingTime {
			return true
		}
	}
	return false
}
