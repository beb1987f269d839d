package states

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// Binding says where each input of a form comes from.
type Binding struct {
	Form
	// Notices tells the user what was assumed or left unused. Each continues a sentence that begins with the name of the file.
	Notices []string

	request    Request
	headings   []string
	sources    []source
	numbers    *textin.Numbers // for a Parquet or Arrow column of text
	unitChecks []unitCheck
	checked    []int // the other columns that [Binding.CrossCheck] compares with the state

	// If the form could not be bound, these fields rank it against the other forms.
	err       error
	missing   []Input
	isLocated bool // every input has a flag or a column, though not all may be usable
	isPartial bool // nothing is wrong but that some inputs are missing
	found     int  // how many inputs have a flag or a column
}

func (r Request) bind(f Form, headings []string) *Binding {
	b := &Binding{Form: f, headings: headings, numbers: textin.NewNumbers(0)}
	if b.sources, b.err = r.flagSources(f); b.err != nil {
		return b
	}
	for i, in := range f.Inputs {
		if in.role != computed {
			b.addColumn(b.reassign(i, in.find(headings, r.Columns[in.Name])))
		}
	}
	for i, in := range f.Inputs {
		if in.role == required {
			b.chooseAmongAlternatives(i)
		} else if in.role == optional && !b.sources[i].isNamed && (!b.hasWhatItNeeds(i) || f.isInDoubt != nil && f.isInDoubt(b, i)) {
			b.sources[i] = noSource // and it gets a notice
		}
	}
	b.isLocated = b.missing == nil
	for i, s := range b.sources {
		if !s.isGiven {
			continue
		}
		b.found++
		b.isLocated = b.isLocated && (s.err == nil || s.column >= 0)
		b.err = cmp.Or(b.err, s.err, b.checkSource(i))
	}
	if b.isPartial = b.err == nil && b.missing != nil; b.isPartial {
		b.err = fmt.Errorf("found no column for %s; name one so, or say which with --column %s=NAME, or by number with --column %[2]s=1",
			joinNames(b.missing, func(in Input) string { return in.Name }), b.missing[0].Name)
		for _, k := range f.alternatives(f.index(b.missing[0].Name)) {
			b.err = fmt.Errorf("%w; or give %s", b.err, strings.TrimSuffix(f.Inputs[k].Name+" with "+f.Inputs[k].needs, " with "))
		}
	}
	return b
}

// addColumn makes a column the source of input i. What the user named is preferred to what was
// found by its name, and two sources of the same kind are an error.
func (b *Binding) addColumn(i int, s source) {
	switch old := b.sources[i]; {
	case !s.isGiven, old.isGiven && s.column >= 0 && s.column == old.column:
	case !old.isGiven, s.isNamed && !old.isNamed:
		b.sources[i] = s
	case old.column < 0 && old.err == nil && s.column >= 0:
		b.sources[i] = s
		b.sources[i].err = UsageError{fmt.Errorf("column %q and --%s both give %s; leave out one", b.headings[s.column], b.Inputs[i].Flag(), b.Inputs[i].Name)}
		b.sources[i].isNamed = true
	case s.column < 0 && !old.isNamed || s.column < 0 && old.column < 0:
		b.sources[i] = s // the column was not found, and s holds that error
	case s.isNamed == old.isNamed && old.column >= 0 && s.column >= 0:
		b.sources[i].err = fmt.Errorf("columns %d and %d could each be %s; rename one", old.column+1, s.column+1, b.Inputs[i].Name)
	}
}

// chooseAmongAlternatives keeps one source among the sources of required input i and its alternatives:
// the one that the user named, or else the first that has what it needs. It drops the others.
func (b *Binding) chooseAmongAlternatives(i int) {
	all := append([]int{i}, b.alternatives(i)...)
	given := slices.DeleteFunc(slices.Clone(all), func(k int) bool { return !b.sources[k].isGiven })
	if len(given) == 0 {
		b.missing = append(b.missing, b.Inputs[i])
		return
	}
	named := slices.DeleteFunc(slices.Clone(given), func(k int) bool { return !b.sources[k].isNamed })
	chosen := given[len(given)-1]
	if len(named) > 0 {
		chosen = named[0]
	} else if k := slices.IndexFunc(given, b.hasWhatItNeeds); k >= 0 {
		chosen = given[k]
	}
	if len(named) > 1 {
		b.err = UsageError{fmt.Errorf("%s and %s say the same thing; leave out one", b.Inputs[named[0]].Name, b.Inputs[named[1]].Name)}
	}
	for _, k := range all {
		if k == chosen {
			continue
		}
		b.sources[k] = noSource
		if c := b.index(b.Inputs[k].needs); c >= 0 && b.Inputs[c].role == companion {
			if b.sources[c].isNamed && chosen == i {
				b.err = UsageError{fmt.Errorf("%s goes only with %s, but %s is given as %s; leave it out, or give %[2]s",
					b.Inputs[c].Name, b.Inputs[k].Name, b.Inputs[i].Name, b.Inputs[i].Meaning)}
			}
			b.sources[c] = noSource
		}
	}
}

func (b *Binding) hasWhatItNeeds(i int) bool {
	return b.Inputs[i].needs == "" || b.Has(b.index(b.Inputs[i].needs))
}

// checkSource reports a conflict between the source of input i and the sources of the other inputs.
func (b *Binding) checkSource(i int) error {
	in, s := b.Inputs[i], b.sources[i]
	if !b.hasWhatItNeeds(i) {
		what, needed := "--"+in.Flag(), b.Inputs[b.index(in.needs)]
		if s.column >= 0 {
			what = fmt.Sprintf("column %q", b.headings[s.column])
		}
		remedy := "give it as --" + needed.Flag() + " or as a column"
		if needed.Name == "volume" {
			remedy = "add that column, or give --density"
		} else if in.Name == massDensity.Name && s.column >= 0 && !s.HasUnit {
			remedy += ", or if it counts particles, name it number_density"
		}
		return fmt.Errorf("%s is the %s, so the %s is needed too; %s", what, in.Meaning, needed.Meaning, remedy)
	}
	// Electrons may share a column with the particles, but otherwise a column gives only one input.
	for k, other := range b.sources[:i] {
		if s.column >= 0 && s.column == other.column && (in.dimension.IsReduced() || in.dimension != b.Inputs[k].dimension) {
			return fmt.Errorf("column %q cannot give both %s and another input", b.headings[s.column], in.Name)
		}
	}
	return nil
}

// Has reports whether a flag or a column gives input i.
func (b *Binding) Has(i int) bool { return b.sources[i].isGiven }

// InputColumns returns the columns that the inputs are read from.
func (b *Binding) InputColumns() (columns []int) {
	for _, s := range b.sources {
		if s.column >= 0 {
			columns = append(columns, s.column)
		}
	}
	return columns
}

// Values returns each input for a batch, in its base unit. An input that is not given has nil.
func (b *Binding) Values(batch frame.Batch) ([][]float64, error) {
	values := make([][]float64, len(b.sources))
	for i, s := range b.sources {
		if s.column < 0 {
			if s.isGiven {
				values[i] = slices.Repeat([]float64{s.value}, batch.Len())
			}
			continue
		}
		var err error
		if values[i], err = frame.Numbers(batch.Arrays[s.column], b.numbers.Parse); err != nil {
			return nil, batch.ErrorAt(len(values[i]), fmt.Errorf("%s %w", b.Inputs[i].Name, err))
		}
		if values[i] = withoutMasked(values[i], batch, s.mask); s.Factor == 1 && s.Offset == 0 {
			continue
		}
		values[i] = slices.Clone(values[i])
		for row, v := range values[i] {
			values[i][row] = s.Apply(v)
		}
	}
	return values, nil
}

// maskOf returns the column that marks the missing values of another, as astropy stores a masked column, or −1.
func maskOf(names []string, column int) int { return slices.Index(names, names[column]+".mask") }

// withoutMasked returns a column's values, with NaN in the rows that the column mask marks.
func withoutMasked(values []float64, batch frame.Batch, mask int) []float64 {
	if mask < 0 {
		return values
	}
	values = slices.Clone(values)
	for row := range values {
		if strings.EqualFold(batch.Arrays[mask].ValueStr(row), "true") {
			values[row] = math.NaN()
		}
	}
	return values
}
