package log

import (
	"regexp"
	"strings"
)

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
