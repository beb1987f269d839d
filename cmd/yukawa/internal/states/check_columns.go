package states

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/astropy"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// This file compares a binding with a file's other columns and its metadata.

var (
	unitsColumn = regexp.MustCompile(`(?i)^(?:(.*)[ _.])?units?$`)
	// jsonEscape matches a character as JSON spells it, which is how pandas keeps the µ of µm.
	jsonEscape = regexp.MustCompile(`\\u[0-9a-fA-F]{4}`)
	scalingKey = wholeName(`scale(_factor)?|(add_)?offset|multiplier|factor`)
)

// checkColumns looks for units that conflict in a file's schema. It also sets the binding's masks and notices.
func (b *Binding) checkColumns(s frame.Schema) error {
	for i, source := range b.sources {
		if source.column < 0 {
			continue
		}
		in, c := b.Inputs[i], s.Columns[source.column]
		b.sources[i].mask = maskOf(s.Names(), source.column)
		if source.notice != "" {
			b.Notices = append(b.Notices, source.notice)
		}
		name := in.dimension.Read(c.Name).Name
		if strings.HasSuffix(plainName(name), "_cubic") && in.nameGroups()[0][0] != in.Name+"_cubic" {
			return fmt.Errorf("column %q is defined with the spacing n^−⅓; give --spacing cubic to eval, whose results have the usual kappa and gamma", c.Name)
		}
		if source.givenUnit != "" {
			continue // the user has the last word on what the heading does not say
		}
		if k := slices.IndexFunc(c.Metadata.Keys(), scalingKey.MatchString); k >= 0 {
			return b.askForUnit(i, fmt.Sprintf("its metadata has a %s, which is not applied", c.Metadata.Keys()[k]))
		}
		for _, other := range b.headings {
			// A column of units applies to this column if it is named after it, and may apply if it is named after no other.
			if m := unitsColumn.FindStringSubmatch(other); m != nil && !source.HasUnit && (m[1] == name || b.isAssumed(i) && (m[1] == "" || !slices.Contains(b.headings, m[1]))) {
				return b.askForUnit(i, fmt.Sprintf("column %q may give units, which are not read from cells", other))
			}
		}
		b.unitChecks = append(b.unitChecks, unitCheck{i, name})
	}
	for _, key := range slices.Sorted(maps.Keys(s.Metadata)) {
		if key == "pandas" || key == astropy.ParquetKey || strings.HasPrefix(key, "yukawa.") {
			continue // these are read elsewhere, or say nothing of units
		}
		if err := b.checkMetadata(key, key+": "+s.Metadata[key]); err != nil {
			return err
		}
	}
	for _, k := range b.InputColumns() {
		for key, text := range s.Columns[k].Metadata.ToMap() {
			if strings.HasPrefix(strings.ToLower(key), "unit") || key == "meaning" {
				continue
			}
			if err := b.checkMetadata(key, s.Columns[k].Name+" "+text); err != nil {
				return err
			}
		}
	}
	b.Notices = slices.Concat(b.Notices, b.assumedUnits(), b.unusedColumns())
	if b.checkHeadings == nil {
		return nil
	}
	notices, err := b.checkHeadings(b)
	b.Notices = append(b.Notices, notices...)
	return err
}

func (b *Binding) checkMetadata(key, text string) error {
	notice, err := b.checkText(jsonEscape.ReplaceAllStringFunc(text, func(escape string) string {
		character, _ := strconv.Unquote(`"` + escape + `"`)
		return character
	}))
	if err != nil {
		return fmt.Errorf("its metadata %q: %w", key, err)
	}
	if notice != "" {
		b.Notices = append(b.Notices, "has metadata that "+notice)
	}
	return nil
}

// isAssumed reports whether input i is taken in its base unit for want of another.
func (b *Binding) isAssumed(i int) bool {
	return b.sources[i].isGiven && b.Inputs[i].assumesBase && !b.sources[i].HasUnit
}

func (b *Binding) askForUnit(i int, cause string) error {
	in, column := b.Inputs[i], b.sources[i].column
	return fmt.Errorf("%s; correct the heading %q, or %s", cause, b.headings[column], in.howToStateUnit(column))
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
			remedy := fmt.Sprintf("if it does, give --column %s=%d", in.Name, k+1)
			switch used := b.givenInPlaceOf(i); {
			case in.role == computed:
				remedy += " in place of the formula"
			case used >= 0 && b.sources[used].column < 0:
				remedy += " in place of --" + b.Inputs[used].Flag()
			case used >= 0 && b.identify != nil:
				continue // a program's columns say the same thing in several ways
			case !b.hasWhatItNeeds(i):
				remedy += " and the " + in.needs
			}
			notices = append(notices, fmt.Sprintf("has the column %q, which was not used, and may give the %s; %s", heading, in.Meaning, remedy))
			break
		}
	}
	return notices
}

// givenInPlaceOf returns the input that is given, among input i and its alternatives, or −1.
func (b *Binding) givenInPlaceOf(i int) int {
	if b.Inputs[i].role == alternative {
		i = b.index(b.Inputs[i].replaces)
	}
	for _, k := range append(b.alternatives(i), i) {
		if b.Has(k) {
			return k
		}
	}
	return -1
}
