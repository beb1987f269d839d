// Package states turns rows of a user's numbers into states, and adds the results.
//
// A [Form] is one way to give a state, as a list of inputs. A [Request] holds the forms that a command
// takes and what the user's flags say. Its [Binding] to a file tells where each input comes from and
// in which unit, and [Evaluate] adds the results to the rows.
package states

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
)

// Input is a number that a flag or a column gives.
type Input struct {
	Name, Meaning string

	dimension unit.Dimension
	// names lists the names of the input's column, in lower case, if there are others than Name. A
	// name from an earlier group is preferred; two columns from one group are an error.
	names [][]string
	// looseNames matches the other names that such a column often has. They are too loose to act
	// on, so a column that matches one and is not used gets a notice.
	looseNames *regexp.Regexp
	// textSymbols holds the symbols by which a comment may give its unit, as in "T in eV".
	textSymbols []string

	role     role
	replaces string // for an alternative, the required input that it stands in for
	needs    string // another input, without which this one is of no use

	isRecognisedByUnit bool // any unused column with a unit of its dimension gets a notice
	mayBeZero          bool // as the value of a flag; other optional inputs must be positive
	assumesBase        bool // with no unit, its base unit is a guess, which the user is told of
}

// A role says when a form uses an input.
type role int

const (
	required    role = iota
	optional         // it is absent unless given
	alternative      // it may be given in place of a required input
	companion        // it is used only with an alternative that needs it
	computed         // it is never read, though a file may seem to give it
)

// absent is the value of an input that is not given. It is a sentinel that no real cell holds.
const absent = -math.MaxFloat64

// valueOr returns v, unless it is absent.
func valueOr(v, otherwise float64) float64 {
	if v == absent {
		return otherwise
	}
	return v
}

// wholeName compiles a pattern that must match a whole name in any letter case.
func wholeName(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?i)^(` + pattern + `)$`) }

// Optional returns the input as one that may be absent.
func (in Input) Optional() Input {
	in.role = optional
	return in
}

// Flag returns the name of the input's flag.
func (in Input) Flag() string { return strings.ReplaceAll(in.Name, "_", "-") }

// Column describes the input, in its base unit.
func (in Input) Column() frame.Column { return frame.Number(in.Name, in.dimension.Base, in.Meaning) }

var amount = regexp.MustCompile(`^([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|(?i:inf(?:inity)?|nan))) *([^\d.,].*|1 ?/.*)?$`)

// Parse returns an amount such as "300" or "10eV" in the input's base unit.
func (in Input) Parse(text string) (float64, error) {
	v, _, err := in.parse(text)
	return v, err
}

func (in Input) parse(text string) (v float64, hasUnit bool, err error) {
	parts := amount.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil || strings.HasPrefix(parts[2], "-") {
		return 0, false, fmt.Errorf("%q is not a number; write it like 1234.5 or 1.2e3", text)
	}
	v, _ = strconv.ParseFloat(parts[1], 64) // one out of range is infinite, and refused later
	c, err := in.dimension.Parse(parts[2])
	return c.Apply(v), c.HasUnit, err
}

var spacing = strings.NewReplacer(" ", "_", "-", "_")

// plainName returns a name in lower case, with underscores between its words.
func plainName(name string) string { return strings.ToLower(spacing.Replace(strings.TrimSpace(name))) }

func (in Input) nameGroups() [][]string {
	if in.names == nil {
		return [][]string{{in.Name}}
	}
	return in.names
}

// isNamed reports whether a heading, less its unit, is one of some names.
func (in Input) isNamed(heading string, names []string) bool {
	plain := plainName(heading)
	return slices.ContainsFunc(names, func(name string) bool {
		return strings.HasPrefix(plain, name) && (plain == name || plainName(in.dimension.Read(heading).Name) == name)
	})
}

// isLength reports whether a heading has a unit of length that is written as one, in lower case.
func isLength(heading string) bool {
	return unit.Length.Read(heading).HasUnit && !strings.Contains(heading, "M")
}

// resembles reports whether a heading has one of the input's names or usual symbols.
func (in Input) resembles(heading string) bool {
	label := in.dimension.Read(heading)
	name, _, _ := strings.Cut(label.Name, "/")
	// The nm of a radius is no nanomolar, and a name with _si is one of this command's results.
	if in.isRecognisedByUnit && label.HasUnit && !isLength(heading) && !strings.HasSuffix(name, "_si") {
		return true
	}
	return in.isNamed(heading, slices.Concat(in.nameGroups()...)) || in.looseNames != nil && in.looseNames.MatchString(strings.ReplaceAll(plainName(name), `\`, ""))
}
