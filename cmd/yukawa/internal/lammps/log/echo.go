package log

import "strings"

// LAMMPS echoes a command with its continuation lines joined, and again after substituting each variable.

// words splits an echoed command as LAMMPS does. It returns nil if a variable is yet to be substituted.
func words(line string) (all []string) {
	for {
		line = strings.TrimLeft(line, " \t")
		if line == "" || line[0] == '#' {
			return all
		}
		if line[0] == '"' || line[0] == '\'' {
			word, rest, _ := strings.Cut(line[1:], line[:1])
			all, line = append(all, word), rest
			continue
		}
		end := strings.IndexAny(line+" ", " \t#")
		if strings.Contains(line[:end], "$") {
			return nil
		}
		all, line = append(all, line[:end]), line[end:]
	}
}

// quotedText follows the text that may look like commands and is not: what stands in triple quotes, what print prints, and notices.
type quotedText struct {
	isInside, isPrint bool     // inside triple quotes, and whether they are a print command's
	printed           []string // the start of each line that print is about to print
	isInNotice        bool     // between the two rules that enclose citations, or what info prints
}

// expect notes a line that print will print, once it has substituted the variables.
func (q *quotedText) expect(text string) {
	const maxLines = 1000
	if text = strings.TrimSpace(text); text != "" && len(q.printed) < maxLines {
		start, _, _ := strings.Cut(text, "$")
		q.printed = append(q.printed, start)
	}
}

// isQuoted takes in a line, and reports whether it is such text.
func (q *quotedText) isQuoted(text string) bool {
	const triple = `"""`
	before, after, _ := strings.Cut(text, triple)
	switch hasTriple := strings.Count(text, triple)%2 == 1; {
	case strings.HasPrefix(text, "CITE-CITE-") || strings.HasPrefix(text, "Info-Info-"):
		q.isInNotice = !q.isInNotice
	case q.isInNotice:
	case q.isInside:
		if q.isInside = !hasTriple; q.isPrint {
			q.expect(before)
		}
		if isSilent(strings.Fields(after)) {
			q.printed = nil
		}
	case len(q.printed) > 0 && strings.HasPrefix(text, q.printed[0]):
		q.printed = q.printed[1:]
	case hasTriple && !strings.Contains(before, "#"):
		q.isInside, q.isPrint, q.printed = true, strings.HasPrefix(text, "print"), nil
		if q.isPrint {
			q.expect(after)
		}
		return q.isPrint // the first line of any other command names it
	default:
		q.printed = nil
		return false
	}
	return true
}

// isSilent reports whether the options of print, or of fix print, keep its text out of the log.
func isSilent(options []string) bool {
	value, ok := option(options, "screen")
	return ok && !isYes(value)
}

// option returns the word after a keyword.
func option(args []string, keyword string) (value string, ok bool) {
	for i := range len(args) - 1 {
		if args[i] == keyword {
			value, ok = args[i+1], true
		}
	}
	return value, ok
}
