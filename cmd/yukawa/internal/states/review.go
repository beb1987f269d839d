package states

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
)

// This file compares a binding with all else that a file says: its other columns, its
// metadata, and its titles and comments.

var (
	unitsColumn = regexp.MustCompile(`(?i)(^|[ _.])units?($|[ _.])`)
	scalingKey  = symbols(`scale(_factor)?|(add_)?offset|multiplier|factor`)
)

// review completes a binding from a file's schema, and sets its notices.
func (b *Binding) review(s frame.Schema) error {
	for i, source := range b.sources {
		if source.column < 0 {
			continue
		}
		in, c := b.Inputs[i], s.Columns[source.column]
		b.sources[i].mask = slices.Index(s.Names(), c.Name+".mask") // as astropy stores a masked column
		if source.notice != "" {
			b.Notices = append(b.Notices, source.notice)
		}
		if source.givenUnit != "" {
			continue // the user has the last word on what the heading does not say
		}
		if k := slices.IndexFunc(c.Metadata.Keys(), scalingKey.MatchString); k >= 0 {
			return b.askForUnit(i, fmt.Sprintf("its metadata has a %s, which is not applied", c.Metadata.Keys()[k]))
		}
		if k := slices.IndexFunc(s.Names(), unitsColumn.MatchString); k >= 0 && k != source.column && b.isAssumed(i) {
			return b.askForUnit(i, fmt.Sprintf("column %q may give units, which are not read from cells", s.Columns[k].Name))
		}
		name := in.dimension.Read(c.Name).Name
		b.remarks = append(b.remarks, remarkCheck{i, name, in.dimension.MentionsOf(name, in.Name)})
	}
	for _, key := range slices.Sorted(maps.Keys(s.Metadata)) {
		if key == "pandas" || key == "table_meta_yaml" || strings.HasPrefix(key, "yukawa.") {
			continue // these are read, or say nothing of units
		}
		if err := b.checkText(s.Metadata[key]); err != nil {
			return fmt.Errorf("its metadata %q: %w", key, err)
		}
	}
	b.Notices = slices.Concat(b.Notices, b.assumedUnits(), b.unusedColumns())
	if b.inspect == nil {
		return nil
	}
	notices, err := b.inspect(b)
	b.Notices = append(b.Notices, notices...)
	return err
}

// isAssumed reports whether input i is taken in its base unit for want of another.
func (b *Binding) isAssumed(i int) bool {
	return b.sources[i].isGiven && b.Inputs[i].assumesBase && !b.sources[i].HasUnit
}

func (b *Binding) askForUnit(i int, cause string) error {
	in, column := b.Inputs[i], b.sources[i].column
	return fmt.Errorf("%s; put the unit of %q in its heading alone, or state it, as in --column '%s=%d [%s]'", cause, b.headings[column], in.Name, column+1, in.exampleUnit())
}

// assumedUnits names the columns that give no unit. It names a flag too, if its field seldom uses the base unit.
func (b *Binding) assumedUnits() []string {
	var assumed []string
	for i, s := range b.sources {
		switch in := b.Inputs[i]; {
		case !b.isAssumed(i):
		case s.column >= 0:
			assumed = append(assumed, b.headings[s.column]+" in "+in.dimension.Base)
		case in.needs != "":
			assumed = append(assumed, "--"+in.Flag()+" in "+in.dimension.Base)
		}
	}
	if assumed == nil {
		return nil
	}
	return []string{"gives no unit, so taking " + strings.Join(assumed, ", ")}
}

// unusedColumns names the columns that seem to hold an input which no column was read for.
func (b *Binding) unusedColumns() (notices []string) {
	used := b.InputColumns()
	for k, heading := range b.headings {
		if slices.Contains(used, k) || strings.Contains(heading, ".mask") {
			continue
		}
		for i, in := range b.Inputs {
			if b.sources[i].column >= 0 || in.role == companion || !in.resembles(heading) {
				continue
			}
			remedy := fmt.Sprintf("to use it, give --column %s=%d", in.Name, k+1)
			if in.role == computed {
				remedy += " in place of the formula"
			} else if b.sources[i].isGiven {
				remedy += " in place of --" + in.Flag()
			}
			notices = append(notices, fmt.Sprintf("has the column %q, which was not used, and may be the %s; %s", heading, in.Meaning, remedy))
			break
		}
	}
	return notices
}

// A remarkCheck finds what free text says of the unit of one input's column.
type remarkCheck struct {
	input    int
	name     string // of the column, less its unit
	mentions func(text string) []unit.Mention
}

// checkText returns an error if a text gives a column another unit than it is read in.
func (b *Binding) checkText(text string) error {
	if b.checkRemark != nil {
		if err := b.checkRemark(text); err != nil {
			return err
		}
	}
	for _, r := range b.remarks {
		mentions := r.mentions(text)
		if b.isAssumed(r.input) {
			// Where no line fits as the header, this one may be meant as it.
			mentions = append(mentions, b.Inputs[r.input].dimension.Mentions(text, strings.HasPrefix(r.name, "column_"))...)
		}
		for _, m := range mentions {
			if !m.Agrees(b.sources[r.input].Conversion) {
				return b.askForUnit(r.input, fmt.Sprintf("it speaks of %q, which the header does not", m.Text))
			}
		}
	}
	return nil
}

// CheckRemark returns an error if a line that is neither the header nor a row changes what the numbers mean.
// If the line could be a header, cells has its text for each column. isLater is set for a line among the rows.
func (b *Binding) CheckRemark(text string, cells []string, isLater bool) error {
	const remedy = "; give the two parts one at a time"
	if cells != nil && isLater && b.isReordered(cells) {
		return fmt.Errorf("a second header gives the columns in another order%s", remedy)
	}
	for i, s := range b.sources {
		if s.column < 0 || cells == nil {
			continue
		}
		d := b.Inputs[i].dimension
		first, second := d.Read(b.headings[s.column]), d.Read(cells[s.column])
		isSameName := plainName(first.Name) == plainName(second.Name)
		switch {
		case cells[s.column] == b.headings[s.column], second.Err == nil && second.States() && second.Agrees(s.Conversion):
		case isLater && (second.States() || isSameName && (second.Err != nil || !second.Agrees(first.Conversion)) || second.Err != nil && second.MayBeScaled):
			return fmt.Errorf("a second header changes %q to %q%s", b.headings[s.column], cells[s.column], remedy)
		case second.States() && s.givenUnit == "":
			return b.askForUnit(i, fmt.Sprintf("it has %q, which the header does not", cells[s.column]))
		}
	}
	return b.checkText(text)
}

// isReordered reports whether a second header has the inputs in other columns than the first has.
func (b *Binding) isReordered(cells []string) bool {
	if other := b.request.best(cells); other.isLocated && !slices.Equal(other.InputColumns(), b.InputColumns()) {
		return true
	}
	// Columns that were chosen by number can only be followed by their names.
	isMoved := false
	for _, r := range b.remarks {
		at := slices.IndexFunc(cells, func(cell string) bool { return b.Inputs[r.input].isNamed(cell, []string{plainName(r.name)}) })
		if at < 0 {
			return false
		}
		isMoved = isMoved || !b.Inputs[r.input].isNamed(cells[b.sources[r.input].column], []string{plainName(r.name)})
	}
	return isMoved
}
