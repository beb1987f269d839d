package states

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
)

// A source is where an input comes from: a column, a flag's value, or nowhere.
type source struct {
	column int // −1 for none
	unit.Conversion
	value float64 // if there is no column

	isGiven   bool
	isNamed   bool   // by the user, with a flag or with --column
	givenUnit string // what --column added to the column's name
	mask      int    // the column that marks its missing values, or −1
	err       error  // why the column cannot be used
	notice    string
}

var noSource = source{column: -1, mask: -1, Conversion: unit.Identity, value: absent}

// find returns the input's column: the one that the user asked for, or else the one with its name.
func (in Input) find(headings []string, asked string) source {
	s := noSource
	matches, givenUnit := in.candidates(headings, asked)
	s.isNamed, s.givenUnit, s.isGiven = asked != "", givenUnit, asked != "" || matches != nil
	switch {
	case len(matches) == 1:
		return in.readUnit(s, headings, matches[0])
	case len(matches) > 1:
		s.err = fmt.Errorf("columns %d and %d could each be %s; rename one, or choose with --column %[3]s=%[1]d", matches[0]+1, matches[1]+1, in.Name)
	case asked != "":
		s.err = fmt.Errorf("found no column %q, which --column gives for %s", asked, in.Name)
	}
	return s
}

var bracketed = regexp.MustCompile(`^(.*\S)\s*(?:\((.*)\)|\[(.*)\])$`)

// candidates returns the columns that match best, and any unit that the user added to the name asked for.
func (in Input) candidates(headings []string, asked string) (matches []int, givenUnit string) {
	where := func(match func(heading string) bool) bool {
		for i, heading := range headings {
			if match(strings.TrimSpace(heading)) {
				matches = append(matches, i)
			}
		}
		return matches != nil
	}
	if asked == "" {
		for _, names := range in.nameGroups() {
			if where(func(heading string) bool { return in.isNamed(heading, names) }) {
				break
			}
		}
		return matches, ""
	}
	if where(func(heading string) bool { return heading == asked }) ||
		where(func(heading string) bool { return plainName(heading) == plainName(asked) }) ||
		where(func(heading string) bool { return strings.HasPrefix(heading, asked+" [") }) ||
		where(func(heading string) bool { return in.isNamed(heading, []string{plainName(asked)}) }) {
		return matches, ""
	}
	if n, err := strconv.Atoi(asked); err == nil && n >= 1 && n <= len(headings) {
		return []int{n - 1}, ""
	}
	if parts := bracketed.FindStringSubmatch(asked); parts != nil {
		matches, _ = in.candidates(headings, parts[1])
		return matches, parts[2] + parts[3]
	}
	return nil, ""
}

// readUnit returns s with a column, and with the conversion that its heading and the user give.
func (in Input) readUnit(s source, headings []string, column int) source {
	heading := headings[column]
	own := in.dimension.Read(heading)
	s.column, s.Conversion, s.err, s.notice = column, own.Conversion, own.Err, ""
	switch {
	case errors.Is(own.Err, unit.ErrLogarithm):
	case s.givenUnit != "" && own.Err == nil && own.HasUnitOrFactor():
		both := in.dimension.Read(heading + " [" + s.givenUnit + "]")
		if s.Conversion, s.err = both.Conversion, both.Err; s.err != nil {
			s.err = fmt.Errorf("with %s from --column, %w", s.givenUnit, s.err)
		}
	case s.givenUnit != "":
		if s.Conversion, s.err = in.dimension.Parse(s.givenUnit); own.Err != nil {
			s.notice = fmt.Sprintf("has the column %q, which is taken in %s as --column says, whatever its heading says", heading, s.givenUnit)
		}
	case own.Err == nil:
	case !in.dimension.IsReduced() || own.MayBeScaled:
		s.err = fmt.Errorf("%w; or, if it holds the %s itself, %s", own.Err, in.Name, in.howToStateUnit(column))
	case s.isNamed:
		s.err, s.notice = nil, fmt.Sprintf("has the column %q, which is taken as it is, though %s takes no unit", heading, in.Name)
	default:
		s.err = fmt.Errorf("%w; to take it as it is, give --column %s=%d", own.Err, in.Name, column+1)
	}
	if s.err != nil {
		s.err = fmt.Errorf("column %q: %w", heading, s.err)
	}
	return s
}

// howToStateUnit names no unit itself, since a guess that was pasted would give a wrong number.
func (in Input) howToStateUnit(column int) string {
	if in.dimension.IsReduced() {
		return fmt.Sprintf("state what multiplies its numbers, 1 for nothing, with --column '%s=%d [FACTOR]'", in.Name, column+1)
	}
	return fmt.Sprintf("state its unit, with --column '%s=%d [UNIT]'", in.Name, column+1)
}

// alternatives returns the inputs that may stand in for input i.
func (f Form) alternatives(i int) (places []int) {
	for k, in := range f.Inputs {
		if in.role == alternative && in.replaces == f.Inputs[i].Name {
			places = append(places, k)
		}
	}
	return places
}

// reassign returns the input that the column found for input i really holds, and its source. A
// density in g/cm³ is a mass density, and Temp is a temperature even if the user gave it for kt.
func (b *Binding) reassign(i int, s source) (int, source) {
	f, headings := b.Form, b.headings
	if s.column < 0 {
		return i, s
	}
	for _, k := range f.alternatives(i) {
		in := f.Inputs[k]
		other := in.readUnit(s, headings, s.column)
		byUnit := other.err == nil && other.HasUnit && (s.err != nil || s.notice != "" && other.notice == "")
		byName := in.isNamed(headings[s.column], slices.Concat(in.nameGroups()...)) || f.identify != nil && f.identify(b, i, s.column) == in.Name
		keepsByUnit := s.err == nil && s.HasUnit && (other.err != nil || other.notice != "") // a unit says more than a name does
		if byUnit || byName && !keepsByUnit {
			return k, other
		}
	}
	return i, s
}
