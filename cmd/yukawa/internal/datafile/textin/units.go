package textin

import (
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
)

// This file separates units from names and rows. Options.Bind interprets the units.

// splitOutsideBrackets splits a line between spaces, but keeps together what is in brackets.
func splitOutsideBrackets(text string) (kept []string) {
	depth := 0
	for _, word := range whitespace.cells(text) {
		if depth > 0 {
			kept[len(kept)-1] += " " + word
		} else {
			kept = append(kept, strings.TrimSpace(word))
		}
		depth += strings.Count(word, "(") + strings.Count(word, "[") - strings.Count(word, ")") - strings.Count(word, "]")
	}
	if depth > 0 {
		return whitespace.cells(text)
	}
	return kept
}

// awaitsUnit reports whether the next word must be the unit of the heading so far. After
// a slash or "in" any word is, and after a scale factor any unit is.
func awaitsUnit(heading, next string) bool {
	end := heading[strings.LastIndexAny(heading, " /_")+1:]
	return strings.HasSuffix(heading, "/") || strings.HasSuffix(heading, " in") || unit.IsFactor(end) && unit.Is(next)
}

// joinUnits returns the words of a header with each unit joined to its name, as in "n/10^5 cm^-3" and "T / eV".
// Short units are joined last, since they could be the names of columns. Joining stops at width words.
func joinUnits(names []string, width int) []string {
	if width == 1 {
		return []string{strings.Join(names, " ")}
	}
	for _, continues := range []func(word, next string) bool{
		func(word, next string) bool {
			return next == "in" || strings.HasPrefix(next, "/") || awaitsUnit(word, next)
		},
		func(_, next string) bool { return len(next) > 1 && (unit.Is(next) || unit.IsFactor(next)) },
		func(_, next string) bool { return unit.Is(next) },
	} {
		if len(names) <= width {
			break
		}
		joined := []string{names[0]}
		for _, next := range names[1:] {
			if last := &joined[len(joined)-1]; continues(*last, next) {
				*last += " " + next
			} else {
				joined = append(joined, next)
			}
		}
		names = joined
	}
	return names
}

// unitsRow returns the unit of each column, if a line is a row of units, and otherwise nil.
func (l *layout) unitsRow(line string) []string {
	text, isComment := comment(line)
	if isComment {
		text = commentLabel.ReplaceAllString(text, "")
	}
	cells := l.separator.cells(text)
	if l.separator == whitespace || isComment && !hasWidth(cells, l.names) {
		cells = splitOutsideBrackets(text)
		for i := 0; i+1 < len(cells) && len(cells) > len(l.names); {
			if unit.IsFactor(cells[i]) {
				cells = slices.Replace(cells, i, i+2, cells[i]+" "+cells[i+1])
			}
			i++
		}
	}
	if len(cells) != len(l.names) && (l.separator == whitespace || !hasWidth(cells, l.names)) {
		return nil
	}
	cells = append(cells, make([]string, max(len(l.names)-len(cells), 0))...)
	isBracketed := make([]bool, len(cells))
	for k, cell := range cells {
		if cell = strings.TrimSpace(cell); len(cell) > 1 && slices.Contains([]string{"()", "[]"}, cell[:1]+cell[len(cell)-1:]) {
			cell = strings.TrimSpace(cell[1 : len(cell)-1])
			isBracketed[k] = true
		}
		cells[k] = cell
	}
	var units, factors, dashes, ones, others int
	for _, k := range l.numeric {
		switch cell := cells[k]; {
		case cell == "":
		case cell == "1":
			ones++
		case isNumber(cell) && !isBracketed[k]:
			return nil
		case unit.IsFactor(cell):
			factors++
		case strings.Trim(cell, "-–—") == "" && unit.Is(cell):
			dashes++
		case unit.Is(cell):
			units++
		default:
			others++
		}
	}
	// A comment that is not plainly units is just a comment, where a plain line would be a bad row.
	if units == 0 && (dashes == 0 && (factors == 0 || !isComment) || ones > 0) || others > units || others > 0 && units < 2 && isComment {
		return nil
	}
	return cells
}
