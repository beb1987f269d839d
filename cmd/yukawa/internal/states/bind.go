package states

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// Request is what the user has said of the inputs, by their names.
type Request struct {
	Forms   []Form            // in order of preference
	Values  map[string]string // from flags, for every row
	Columns map[string]string // the name or number of a column, and perhaps its unit
}

func (f Form) has(name string) bool {
	return slices.ContainsFunc(f.Inputs, func(in Input) bool { return in.Name == name })
}

// Narrow keeps the forms that have every input that the user named, and take its value.
func (r *Request) Narrow() error {
	named := slices.Concat(slices.Sorted(maps.Keys(r.Values)), slices.Sorted(maps.Keys(r.Columns)))
	var kept []Form
	var valueErr error
	for _, f := range r.Forms {
		if slices.ContainsFunc(named, func(name string) bool { return !f.has(name) }) {
			continue
		}
		if err := r.checkValues(f); err != nil {
			valueErr = cmp.Or(valueErr, err)
			continue
		}
		kept = append(kept, f)
	}
	if kept == nil {
		var ways []string
		for _, f := range r.Forms {
			ways = append(ways, list(f.Inputs, func(in Input) string { return in.Name }))
		}
		return cmp.Or(valueErr, fmt.Errorf("cannot give a state by %s; give %s", strings.Join(named, ", "), strings.Join(ways, "; or ")))
	}
	r.Forms = kept
	return nil
}

func (r *Request) checkValues(f Form) error {
	for _, in := range f.Inputs {
		text, isGiven := r.Values[in.Name]
		if _, isColumn := r.Columns[in.Name]; isGiven && isColumn {
			return fmt.Errorf("%s has both a value and a column; give one", in.Name)
		}
		if v, err := in.Parse(text); isGiven && err != nil {
			return fmt.Errorf("--%s: %w", in.Flag(), err)
		} else if isGiven && in.isOptional && !(v > 0) {
			return fmt.Errorf("--%s must be positive", in.Flag())
		}
	}
	return nil
}

// Single returns the one row that the flags give, and removes them from the request.
func (r *Request) Single() (frame.Reader, error) {
	var missing []Input
	for _, f := range r.Forms {
		var s frame.Schema
		var lists [][]float64
		var lacks []Input
		for _, in := range f.Inputs {
			if text, ok := r.Values[in.Name]; ok {
				v, _ := in.Parse(text) // Narrow has checked it
				s.Columns, lists = append(s.Columns, in.Column()), append(lists, []float64{v})
			} else if !in.isOptional {
				lacks = append(lacks, in)
			}
		}
		if lacks == nil {
			*r = Request{Forms: []Form{f}}
			return frame.Product(s, lists...), nil
		}
		if missing == nil {
			missing = lacks
		}
	}
	return nil, fmt.Errorf("give %s, or a file of states", list(missing, func(in Input) string { return "--" + in.Flag() }))
}

func list(inputs []Input, name func(Input) string) string {
	var text string
	for i, in := range inputs {
		switch {
		case i > 0 && i == len(inputs)-1:
			text += " and "
		case i > 0:
			text += ", "
		}
		text += name(in)
	}
	return text
}

// Binding says where each input of a form comes from.
type Binding struct {
	Form
	sources []source
	numbers *textin.Numbers // for a Parquet or Arrow column of text
}

// A source is a column, which is multiplied by factor, or else factor itself.
type source struct {
	column  int // −1 for none
	factor  float64
	unit    string // as the user gave it for the column
	isGiven bool
}

// A Conflict is the error for an input that a flag and a column both give.
type Conflict struct{ error }

// Bind returns the first form whose inputs the flags and the columns supply. Failing that,
// the error is that of the form that came closest.
func (r Request) Bind(names []string) (*Binding, error) {
	var closest error
	most := -1
	for _, f := range r.Forms {
		b, found, err := r.bind(f, names)
		if err == nil {
			return b, nil
		}
		if found > most {
			closest, most = err, found
		}
	}
	return nil, closest
}

// Labels returns the names to bind: each column's, with any unit from its metadata.
func Labels(s frame.Schema) []string {
	labels := s.Names()
	for i, c := range s.Columns {
		if unit, _ := c.Metadata.GetValue("unit"); unit != "" && !bracketed.MatchString(c.Name) {
			labels[i] += " [" + unit + "]"
		}
	}
	return labels
}

// Find is Bind, as textin asks for it.
func (r Request) Find(names []string) ([]int, error) {
	b, err := r.Bind(names)
	if err != nil {
		return nil, err
	}
	return b.InputColumns(), nil
}

// InputColumns returns the columns that the inputs are read from.
func (b *Binding) InputColumns() (columns []int) {
	for _, s := range b.sources {
		if s.column >= 0 {
			columns = append(columns, s.column)
		}
	}
	return columns
}

func (r Request) bind(f Form, names []string) (b *Binding, found int, err error) {
	b = &Binding{Form: f, numbers: textin.NewNumbers(0)}
	var missing []Input
	for _, in := range f.Inputs {
		s, findErr := in.find(names, r.Columns[in.Name])
		text, isGiven := r.Values[in.Name]
		switch {
		case findErr != nil:
			err = cmp.Or(err, findErr)
		case isGiven && s.isGiven:
			err = cmp.Or[error](err, Conflict{fmt.Errorf("column %q and --%s both give %s; leave out one", names[s.column], in.Flag(), in.Name)})
		case isGiven:
			s.factor, _ = in.Parse(text) // Narrow has checked it
			s.isGiven = true
		case s.isGiven && slices.ContainsFunc(b.sources, func(other source) bool { return other.column == s.column }) && in.dimension.base == "":
			err = cmp.Or(err, fmt.Errorf("column %q cannot give both %s and another input", names[s.column], in.Name))
		case !s.isGiven && !in.isOptional:
			missing = append(missing, in)
		case !s.isGiven:
			s.factor = absent
		}
		if b.sources = append(b.sources, s); s.isGiven || findErr != nil {
			found++
		}
	}
	if err == nil && missing != nil {
		err = fmt.Errorf("found no column for %s; name one so, or say which with --column %s=NAME, or by number with --column %[2]s=1",
			list(missing, func(in Input) string { return in.Name }), missing[0].Name)
	}
	return b, found, err
}

var spacing = strings.NewReplacer(" ", "_", "-", "_")

func sameName(a, b string) bool { return strings.EqualFold(spacing.Replace(a), spacing.Replace(b)) }

// find returns the input's column: the one that the user asked for, or else that of its name.
func (in Input) find(names []string, asked string) (source, error) {
	matches, unit := in.candidates(names, asked)
	switch {
	case len(matches) == 0 && asked != "":
		return source{column: -1}, fmt.Errorf("found no column %q, which --column gives for %s", asked, in.Name)
	case len(matches) == 0:
		return source{column: -1}, nil
	case len(matches) > 1:
		return source{column: -1}, fmt.Errorf("columns %d and %d could each be %s; rename one, or choose with --column %[3]s=%[1]d", matches[0]+1, matches[1]+1, in.Name)
	}
	s := source{column: matches[0], unit: unit, isGiven: true}
	if _, own := in.dimension.splitUnit(names[s.column]); unit == "" && (asked == "" || in.dimension.base != "") {
		s.unit = own
	}
	var err error
	if s.factor, err = in.dimension.scale(s.unit); err != nil && spell(s.unit) != spell(in.unit) {
		if in.dimension.base == "" && asked == "" {
			err = fmt.Errorf("%w; to take it as it is, give --column %s=%d", err, in.Name, s.column+1)
		}
		return s, fmt.Errorf("column %q: %w", names[s.column], err)
	}
	s.factor = cmp.Or(s.factor, 1) // in its own unit, such as kT
	return s, nil
}

// candidates returns the columns that match best, and any unit that the user added to the name asked for.
func (in Input) candidates(names []string, asked string) (matches []int, unit string) {
	where := func(match func(name string) bool) bool {
		for i, name := range names {
			if match(strings.TrimSpace(name)) {
				matches = append(matches, i)
			}
		}
		return matches != nil
	}
	bare := func(name string) string { name, _ = in.dimension.splitUnit(name); return name }
	if asked == "" {
		where(func(name string) bool {
			return sameName(bare(name), in.Name) || in.alias != "" && sameName(bare(name), in.alias)
		})
		return matches, ""
	}
	if where(func(name string) bool { return name == asked }) || where(func(name string) bool { return sameName(name, asked) }) ||
		where(func(name string) bool { return sameName(bare(name), asked) }) {
		return matches, ""
	}
	if n, err := strconv.Atoi(asked); err == nil && n >= 1 && n <= len(names) {
		return []int{n - 1}, ""
	}
	if parts := bracketed.FindStringSubmatch(asked); parts != nil {
		matches, _ = in.candidates(names, parts[1])
		return matches, parts[2] + parts[3]
	}
	return nil, ""
}

// Has reports whether a flag or a column gives input i.
func (b *Binding) Has(i int) bool { return b.sources[i].isGiven }

// Assumptions names the columns that are taken in SI because they give no unit.
func (b *Binding) Assumptions(s frame.Schema) (assumed []string) {
	for i, source := range b.sources {
		if d := b.Inputs[i].dimension; source.column >= 0 && source.unit == "" && len(d.scales) > 1 {
			assumed = append(assumed, s.Columns[source.column].Name+" in "+d.base)
		}
	}
	return assumed
}

// A CellError is the error for a cell that is not a number.
type CellError struct {
	Row int // within its batch
	error
}

// Values returns each input for a batch, in its base unit.
func (b *Binding) Values(batch frame.Batch) ([][]float64, error) {
	values := make([][]float64, len(b.sources))
	for i, s := range b.sources {
		if s.column < 0 {
			values[i] = slices.Repeat([]float64{s.factor}, batch.Len())
			continue
		}
		var err error
		if values[i], err = frame.Numbers(batch.Arrays[s.column], b.numbers.Parse); err != nil {
			return nil, CellError{len(values[i]), fmt.Errorf("%s %w", b.Inputs[i].Name, err)}
		}
		if s.factor != 1 {
			values[i] = slices.Clone(values[i])
			for row := range values[i] {
				values[i][row] *= s.factor
			}
		}
	}
	return values, nil
}
