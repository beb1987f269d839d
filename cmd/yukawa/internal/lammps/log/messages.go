package log

import (
	"regexp"
	"slices"
	"strings"
)

var (
	boxMessage   = regexp.MustCompile(`^(Created )?(?:orthogonal |triclinic |restricted triclinic )?box = \((\S+) (\S+) (\S+)\) to \((\S+) (\S+) (\S+)\)`)
	atomsMessage = regexp.MustCompile(`^(?:(Created) )?(\d+) atoms$|^Deleted \d+ atoms, new total = (\d+)$|^(\d+) atoms after read$`)
	countMessage = regexp.MustCompile(`^(\d+) (?:atoms in group (\S+)|settings made for (type|charge)|(bonds))$`)
	styleMessage = regexp.MustCompile(`^\(\d+\) pair ([^\s,]+), perpetual|^restoring pair style (\S+) from restart`)
)

// readMessage takes in a line, and reports whether it is one of LAMMPS's messages about the system.
func (s *script) readMessage(text string, line int) bool {
	if m := boxMessage.FindStringSubmatch(text); m != nil {
		s.volume = (number(m[5]) - number(m[2])) * (number(m[6]) - number(m[3])) * (number(m[7]) - number(m[4]))
		if m[1] != "" {
			s.atoms.count, s.box = 0, line
		}
	} else if m := atomsMessage.FindStringSubmatch(text); m != nil {
		if count := number(m[2] + m[3] + m[4]); m[1] == "" {
			s.atoms.count = count
		} else {
			s.atoms.count, s.atoms.created = s.atoms.count+count, s.atoms.created+count
		}
	} else if m := countMessage.FindStringSubmatch(text); m != nil {
		switch count := number(m[1]); {
		case m[2] != "":
			s.atoms.countGroup(m[2], count)
		case m[3] != "" && count == s.atoms.count && s.atoms.lastSet != nil:
			s.atoms.set(s.atoms.lastSet, true)
		case m[4] != "" && count > 0:
			s.raise("bonds", ChangesTheState, "its atoms have bonds")
		}
	} else if m := styleMessage.FindStringSubmatch(text); m != nil {
		s.pair.notice(m[1] + m[2])
	} else if text == "Neighbor list info ..." { // it lists the styles anew
		s.pair.foreign = ""
	} else if style, ok := strings.CutPrefix(text, "Unit style"); ok { // only on the screen
		s.units = strings.Trim(style, " :")
	} else if strings.HasPrefix(text, "stencil: ") && strings.Contains(text, "/2d") {
		s.is2D = true
	} else {
		return strings.HasPrefix(text, "fix style: ") || strings.HasPrefix(text, "set ") && strings.Contains(text, " OpenMP thread") // these begin as commands do
	}
	return true
}

// readWarning takes in one of LAMMPS's warnings.
func (s *script) readWarning(text string) {
	s.isStill = s.isStill || strings.Contains(text, "atoms won't move")
	s.isIntegratedTwice = s.isIntegratedTwice || strings.Contains(text, "time integrated more than once")
}

var commandName = regexp.MustCompile(`^[a-z][\w/]*$`)

// messageOpenings holds the first words of the messages that have no other sign of being one.
var messageOpenings = wordSet("compiled dynamic generated max pair reading restoring scanning storing update using will")

// looksLikeCommand tells the words of a command from a message's. Most messages begin with a capital or a number, or have a colon or an equals sign.
func looksLikeCommand(words []string) bool {
	return commandName.MatchString(words[0]) && !messageOpenings[words[0]] &&
		!slices.ContainsFunc(words, func(word string) bool { return word == "=" || word == "..." || strings.HasSuffix(word, ":") })
}
