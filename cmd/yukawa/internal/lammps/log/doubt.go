package log

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A Doubt is something in a log, or missing from it, that may make a run differ from a plain Yukawa system in equilibrium.
type Doubt struct {
	Effect Effect
	Text   string // a clause that names it
}

// An Effect is the most that the subject of a doubt could do.
type Effect int

// The effects, from the mildest.
const (
	Slight          Effect = iota // the run can be judged
	OmitsSettings                 // it can be judged if later commands or the user give its settings
	AltersPress                   // the column Press may not be the pressure
	AltersTemp                    // nor Temp the temperature
	HidesSettings                 // the potential may not be the one that the log shows
	ChangesTheState               // the run may be of another system, or out of equilibrium
)

// maxDistinct bounds the kinds of doubt, fix and atom that are followed, and so the work for each run. No real script nears it.
const maxDistinct = 64

// raise records a doubt, in place of any earlier one on its subject.
func (s *script) raise(subject string, effect Effect, format string, args ...any) {
	if _, isRaised := s.raised[subject]; !isRaised && len(s.raised) >= maxDistinct {
		subject, effect, format, args = "others", ChangesTheState, "the log has more such commands", nil
	}
	s.raised[subject] = Doubt{effect, fmt.Sprintf(format, args...)}
}

// hasGap reports whether some of the script's commands are missing from the log.
func (s *script) hasGap() bool {
	return !s.isSetUpShown || s.raised["echo"].Text+s.raised["log"].Text != ""
}

func unknown(name string) string { return name + " is not known to be harmless" }

// doubts returns the doubts about a run that begins now, the gravest first.
func (s *script) doubts() []Doubt {
	all := slices.Concat(slices.Collect(maps.Values(s.raised)), s.fixDoubts(), s.thermoDoubts())
	if s.isSetUpShown || s.runCommand != "" { // otherwise no command is echoed, and these lines are what print printed
		for _, name := range s.unknownCommands {
			all = append(all, Doubt{ChangesTheState, unknown("the command " + name)})
		}
	}
	if !s.isSetUpShown {
		all = append(all, Doubt{HidesSettings, "the commands that set up the run are not in the log"})
	}
	if s.flow != "" && !s.fixes.has(isOverdamped|drivesFlow) && s.fixes.has(integrates) {
		effect := map[bool]Effect{true: Slight, false: ChangesTheState}[s.fixes.has(dampsFlow)]
		all = append(all, Doubt{effect, s.flow + " may have set the atoms flowing, which Temp counts as heat"})
	}
	if s.pair.isAdapted(&s.atoms) {
		all = append(all, Doubt{HidesSettings, "fix adapt changed the potential in an earlier run"})
	}
	slices.SortFunc(all, func(a, b Doubt) int { return cmp.Or(cmp.Compare(b.Effect, a.Effect), cmp.Compare(a.Text, b.Text)) })
	return slices.Compact(all)
}

// keywords yields each keyword of a command that modifies another, with its values. It ends after one that
// is not known, since it cannot tell where that one's values end.
func keywords(command string, args []string) iter.Seq2[keyword, []string] {
	return func(yield func(keyword, []string) bool) {
		for len(args) > 0 {
			name, end := args[0], 2
			switch {
			case name == "nofdotr":
				end = 1
			case (name == "format" || name == "colname") && len(args) > 1 && !slices.Contains([]string{"none", "default", "auto"}, args[1]):
				end = 3
			}
			for end < len(args) && isNumber(args[end]) {
				end++
			}
			values := args[1:min(end, len(args))]
			if len(values) == 0 {
				values = []string{""}
			}
			k := keyword{name, knownKeywords[command][name] || knownKeywords[command][name+"="+values[0]]}
			if !yield(k, values) || !k.isKnown {
				return
			}
			args = args[min(end, len(args)):]
		}
	}
}

type keyword struct {
	name    string
	isKnown bool
}

// checkKeywords raises a doubt at a keyword that is not known, and drops it once that keyword has a known value.
func (s *script) checkKeywords(command string, args []string) {
	for k := range keywords(command, args) {
		subject := command + " " + printable(k.name)
		if delete(s.raised, subject); !k.isKnown {
			s.raise(subject, ChangesTheState, "%s", unknown(subject))
		}
	}
}

var plainWord = regexp.MustCompile(`^[\w/.+-]{1,60}$`)

// printable returns a word of the log as a message can show it.
func printable(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return fmt.Sprintf("%.60q", word)
}

// hasWord reports whether a word is one of some that spaces divide.
func hasWord(words, word string) bool { return slices.Contains(strings.Fields(words), word) }
