package states

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// Request is the forms that a command takes, and what the user has said of their inputs, by name.
type Request struct {
	Forms   []Form            // in order of preference
	Values  map[string]string // from flags, for every row
	Columns map[string]string // the name or number of a column, and perhaps its unit
}

// A UsageError is the error for flags that do not go with each other, or with the file.
type UsageError struct{ error }

// KeepMatchingForms keeps the forms that have every input that the user named, and that accept its value.
func (r *Request) KeepMatchingForms() error {
	named := slices.Concat(slices.Sorted(maps.Keys(r.Values)), slices.Sorted(maps.Keys(r.Columns)))
	var kept []Form
	var valueErr error
	for _, f := range r.Forms {
		if slices.ContainsFunc(named, func(name string) bool { return f.index(name) < 0 }) {
			continue
		}
		if _, err := r.flagSources(f); err != nil {
			valueErr = cmp.Or(valueErr, err)
			continue
		}
		kept = append(kept, f)
	}
	if kept == nil {
		var ways []string
		for _, f := range r.Forms {
			inputs := slices.DeleteFunc(slices.Clone(f.Inputs), func(in Input) bool { return in.role != required })
			ways = append(ways, joinNames(inputs, func(in Input) string { return in.Name }))
		}
		return cmp.Or(valueErr, fmt.Errorf("cannot give a state by %s; give %s", strings.Join(named, ", "), strings.Join(ways, "; or ")))
	}
	r.Forms = kept
	return nil
}

// PreferFormsWith moves to the front the forms that give the most of some results, for a file that has several forms.
func (r *Request) PreferFormsWith(results []string) {
	others := func(f Form) int {
		return len(slices.DeleteFunc(slices.Clone(results), func(name string) bool {
			return slices.ContainsFunc(f.outputs, func(o output) bool { return o.Name == name })
		}))
	}
	slices.SortStableFunc(r.Forms, func(f, g Form) int { return others(f) - others(g) })
}

// flagSources returns a source for each input of a form, with the values that the flags give.
func (r Request) flagSources(f Form) ([]source, error) {
	sources := slices.Repeat([]source{noSource}, len(f.Inputs))
	for i, in := range f.Inputs {
		text, isGiven := r.Values[in.Name]
		if !isGiven {
			continue
		}
		v, hasUnit, err := in.parse(text)
		for _, k := range f.alternatives(i) { // the unit tells which is meant, as in --density 2.7g/cm3
			if other, _, otherErr := f.Inputs[k].parse(text); err != nil && otherErr == nil {
				i, v, hasUnit, err = k, other, true, nil
			}
		}
		switch _, isColumn := r.Columns[in.Name]; {
		case isColumn:
			return nil, fmt.Errorf("%s has both a value and a column; give one", in.Name)
		case err != nil:
			return nil, fmt.Errorf("--%s: %w", in.Flag(), err)
		case sources[i].isGiven:
			return nil, fmt.Errorf("two flags give %s; leave out one", f.Inputs[i].Name)
		case in.role != required && !(v > 0 || v == 0 && in.mayBeZero):
			return nil, fmt.Errorf("--%s must be positive", in.Flag())
		}
		sources[i].value, sources[i].HasUnit, sources[i].isGiven, sources[i].isNamed = v, hasUnit, true, true
	}
	return sources, nil
}

// RowFromFlags returns the one row that the flags give, and its binding.
func (r Request) RowFromFlags() (frame.Reader, *Binding, error) {
	var firstErr error
	for _, f := range r.Forms {
		b := r.bind(f, nil)
		if b.missing != nil {
			b.err = fmt.Errorf("give %s, or a file of states", joinNames(b.missing, func(in Input) string { return "--" + in.Flag() }))
		}
		if firstErr = cmp.Or(firstErr, b.err); b.err != nil {
			continue
		}
		b.Notices = b.assumedUnits()
		var schema frame.Schema
		var values [][]float64
		for i, s := range b.sources {
			if s.isGiven {
				b.sources[i].column = len(values)
				schema.Columns, values = append(schema.Columns, f.Inputs[i].Column()), append(values, []float64{s.value})
			}
		}
		return frame.Product(schema, values...), b, nil
	}
	return nil, nil, firstErr
}

// joinNames joins the names of some inputs, as in "a, b and c".
func joinNames(inputs []Input, name func(Input) string) string {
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

// bestBinding returns the binding of the first form whose inputs the flags and the columns supply. Failing
// that, it returns the binding that came closest, with its error.
func (r Request) bestBinding(headings []string) *Binding {
	var closest *Binding
	for _, f := range r.Forms {
		b := r.bind(f, headings)
		if b.err == nil {
			return b
		}
		if closest == nil || b.isLocated && !closest.isLocated || b.isLocated == closest.isLocated && b.found > closest.found {
			closest = b
		}
	}
	return closest
}

// Find returns the columns of a header that hold inputs. It fails only if it cannot tell which they
// are: a header with a wrong unit is still the header, and [Request.Bind] will say what is wrong.
func (r Request) Find(names []string) ([]int, error) {
	b := r.bestBinding(names)
	if !b.isLocated {
		return nil, b.err
	}
	return b.InputColumns(), nil
}

// Bind returns the binding of the first form whose inputs the flags and a file supply.
func (r Request) Bind(s frame.Schema) (*Binding, error) {
	b := r.bestBinding(s.Headings())
	if !b.isLocated {
		return nil, fmt.Errorf("%w; its columns are %.40q", b.err, s.Names()[:min(len(s.Columns), 30)])
	}
	if b.err == nil {
		b.request, b.err = r, b.checkColumns(s)
	}
	if b.err != nil {
		return nil, b.err
	}
	return b, nil
}
