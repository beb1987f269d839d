package states

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
)

// This file compares a binding with a file's free text: titles, comments and second headers.

// setting matches a name that a text gives a number, as in "permittivity = 78.5".
var setting = regexp.MustCompile(`(\pL[\pL\d_]*)["']? *[:=] *[-+.]?\d`)

// anyColumn holds the words that give a unit without naming its column, as in "now in K".
var anyColumn = []string{"now", "here", "below", "all"}

// A unitCheck is an input whose unit free text may contradict.
type unitCheck struct {
	input int
	name  string // of its column, less the unit
}

// checkText returns an error if a text gives a column another unit than it is read in, and
// a notice if it gives a value to an input that is left out.
func (b *Binding) checkText(text string) (notice string, err error) {
	if b.checkFreeText != nil {
		if err := b.checkFreeText(text); err != nil {
			return "", err
		}
	}
	// A line with the names of all the columns is meant as a header, even if it does not fit.
	words := strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(" \t,;|#([/", c) })
	namesAll := len(b.unitChecks) > 1 && !slices.ContainsFunc(b.unitChecks, func(r unitCheck) bool { return !slices.Contains(words, r.name) })
	for _, r := range b.unitChecks {
		in := b.Inputs[r.input]
		mentions := in.dimension.MentionsOf(text, slices.Concat([]string{r.name, in.Name}, in.textSymbols, anyColumn)...)
		if b.isAssumed(r.input) {
			// Where no line fits as the header, this one may be the intended header.
			mentions = append(mentions, in.dimension.Mentions(text, strings.HasPrefix(r.name, frame.UnnamedPrefix))...)
		} else if namesAll && in.assumesBase && in.role != optional {
			// Two columns may share a dimension, so one unit that agrees is enough.
			if all := in.dimension.Mentions(text, false); !slices.ContainsFunc(all, func(m unit.Mention) bool { return m.Agrees(b.sources[r.input].Conversion) }) {
				mentions = append(mentions, all...)
			}
		}
		for _, m := range mentions {
			if !m.Agrees(b.sources[r.input].Conversion) {
				return "", b.askForUnit(r.input, fmt.Sprintf("it gives the unit or factor %q, which the header does not", m.Text))
			}
		}
	}
	for i, in := range b.Inputs {
		if b.Has(i) || in.role != optional || in.Name == mass.Name {
			continue
		}
		for _, m := range setting.FindAllStringSubmatch(text, -1) {
			if in.resembles(m[1]) {
				return fmt.Sprintf("gives a value of %q, which was not used, and may be the %s; to use it, give --%s", m[1], in.Meaning, in.Flag()), nil
			}
		}
	}
	return "", nil
}

// CheckFreeText returns an error if a line that is neither the header nor a row changes what the numbers mean.
// If the line could be a header, cells has its text for each column. isLater is set for a line among the rows.
// A notice continues a sentence that begins with the number of the line.
func (b *Binding) CheckFreeText(text string, cells []string, isLater bool) (notice string, err error) {
	const remedy = "; give the two parts one at a time"
	if cells != nil && isLater && b.isReordered(cells) {
		return "", fmt.Errorf("a second header gives the columns in another order%s", remedy)
	}
	for i, s := range b.sources {
		if s.column < 0 || s.column >= len(cells) { // a folder's name may give the last columns
			continue
		}
		d := b.Inputs[i].dimension
		first, second := d.Read(b.headings[s.column]), d.Read(cells[s.column])
		isSameName := plainName(first.Name) == plainName(second.Name)
		isScaledName := second.Err != nil && second.MayBeScaled && !strings.ContainsAny(second.Name, " =:") // and no remark such as n = 1e5
		switch {
		case cells[s.column] == b.headings[s.column], second.Err == nil && second.HasUnitOrFactor() && second.Agrees(s.Conversion):
		case isLater && (second.HasUnitOrFactor() || isSameName && (second.Err != nil || !second.Agrees(first.Conversion)) || isScaledName):
			return "", fmt.Errorf("a second header changes %q to %q%s", b.headings[s.column], cells[s.column], remedy)
		case (second.HasUnitOrFactor() || unit.IsFactor(cells[s.column])) && s.givenUnit == "":
			return "", b.askForUnit(i, fmt.Sprintf("it has %q, which the header does not", cells[s.column]))
		}
	}
	return b.checkText(text)
}

// isReordered reports whether a second header has the inputs in other columns than the first has.
func (b *Binding) isReordered(cells []string) bool {
	cells = slices.Concat(cells, b.headings[len(cells):])
	if other := b.request.bestBinding(cells); other.isLocated && !slices.Equal(other.InputColumns(), b.InputColumns()) {
		return true
	}
	// Columns that were chosen by number can only be followed by their names.
	isMoved := false
	for _, r := range b.unitChecks {
		at := slices.IndexFunc(cells, func(cell string) bool { return b.Inputs[r.input].isNamed(cell, []string{plainName(r.name)}) })
		if at < 0 {
			return false
		}
		isMoved = isMoved || !b.Inputs[r.input].isNamed(cells[b.sources[r.input].column], []string{plainName(r.name)})
	}
	return isMoved
}
