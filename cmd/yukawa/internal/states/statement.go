package states

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// This file finds the other ways in which a file's columns give its states.

// A statement is some columns that give κ or Γ apart from the columns that the state is read from. It has a
// reading for each meaning that the file leaves open, such as LAMMPS's units, and one reading that agrees is enough.
type statement struct {
	readings  []*Binding // the plainest first
	isGuess   bool       // its columns were found by loose names, so it can only cause a warning
	hasAgreed bool       // on some row, which settles the units of its columns
}

// statements returns a statement for each form that the user's flags allow, and for each alternative input that has a column.
func (r Request) statements(s frame.Schema, state *Binding) (found []*statement) {
	forms, headings := r.Forms, s.Headings()
	if len(r.Forms) > 1 && len(r.Values)+len(r.Columns) == 0 {
		cubic := Reduced().Cubic()
		cubic.Inputs[0].names, cubic.Inputs[1].names = cubic.Inputs[0].names[:1], cubic.Inputs[1].names[:1]
		forms = append(slices.Clip(forms), cubic)
	}
	seen := [][]int{state.InputColumns()}
	add := func(r Request, f Form, isGuess bool) {
		plain := r.bind(f, headings)
		columns := plain.InputColumns()
		if slices.ContainsFunc(seen, func(other []int) bool { return includes(other, columns) }) {
			return
		}
		if readings := r.readings(s, f); readings != nil {
			seen, found = append(seen, columns), append(found, &statement{readings: readings, isGuess: isGuess})
		}
	}
	for _, f := range forms {
		add(r, f, false)
		for _, in := range f.Inputs {
			// Only the input's own name counts: LAMMPS's Temp fluctuates about kt.
			at := slices.IndexFunc(headings, func(heading string) bool { return in.isNamed(heading, in.nameGroups()[0]) })
			if in.role == alternative && at >= 0 {
				add(r.withColumn(in.Name, at), f, false)
			}
		}
		if f.reduce != nil && len(r.Forms) > 1 && state.reduce == nil {
			add(r.withLooseNames(f, headings, false), f, true)
		}
	}
	return found
}

// readings returns the bindings of a form that are free of error and give κ or Γ, though they may lack an input.
func (r Request) readings(s frame.Schema, f Form) (found []*Binding) {
	headings, variants := s.Headings(), []Form{f}
	for _, style := range LAMMPSStyles {
		if f.identify != nil {
			variants = append(variants, LAMMPS(style, false))
		}
	}
	// A formula for λ may explain a file, but a file with too few columns for the plain form does not imply one.
	for _, name := range slices.Sorted(maps.Keys(Screenings)) {
		if f.index(ScreeningLength.Name) >= 0 && r.bind(f, headings).givesPartOfState() {
			variants = append(variants, Physical(Screenings[name]))
		}
	}
	if f.index(volumeFraction.Name) >= 0 && r.bind(f, headings).Has(atVolumeFraction) {
		for _, variant := range variants {
			variants = append(variants, variant.withEffectiveCharge())
		}
	}
	for i, r := range []Request{r, r.withLooseNames(f, headings, false), r.withLooseNames(f, headings, true)} {
		if i > 0 && found == nil {
			break
		}
		columns := r.bind(f, headings).InputColumns()
		for _, variant := range variants {
			b := r.bind(variant, headings)
			if (b.err == nil || b.isPartial && b.givesPartOfState()) && includes(b.InputColumns(), columns) && b.checkColumns(s) == nil {
				found = append(found, b)
			}
		}
	}
	return found
}

// givesPartOfState reports whether κ or Γ is free of the inputs that a binding lacks.
func (b *Binding) givesPartOfState() bool {
	row := slices.Repeat([]float64{absent}, len(b.Inputs))
	for i, in := range b.Inputs {
		if in.role == required {
			row[i] = trialValue
		}
	}
	state := b.partialState(row)
	return !math.IsNaN(state[0]) || !math.IsNaN(state[1])
}

// trialValue stands for a missing input. Any required input may have it, or some times as much.
const trialValue = 1e-8

// partialState returns the κ and Γ of a row, with NaN for one that depends on a missing input. It fills those in the row.
func (b *Binding) partialState(row []float64) (state [2]float64) {
	for trial := range 2 {
		for k, in := range b.missing {
			row[b.index(in.Name)] = trialValue * (1 + float64(trial)*(math.Pi+float64(k))) // so that no two changes cancel
		}
		next := [2]float64(row)
		if b.reduce != nil {
			next[0], next[1], _ = b.reduce(row) // which are NaN after an error
		}
		if b.missing == nil {
			return next
		}
		for i := range state {
			if trial > 0 && next[i] != state[i] {
				next[i] = math.NaN()
			}
		}
		state = next
	}
	return state
}

func includes(all, some []int) bool {
	return !slices.ContainsFunc(some, func(k int) bool { return !slices.Contains(all, k) })
}

// withColumn returns the request as if the user had given --column for an input, unless the user did name its source.
func (r Request) withColumn(input string, column int) Request {
	if r.Values[input]+r.Columns[input] == "" {
		columns := map[string]string{input: strconv.Itoa(column + 1)}
		maps.Copy(columns, r.Columns)
		r.Columns = columns
	}
	return r
}

// withLooseNames adds the unused columns that an earlier run may have been given by --column, such as "T (eV)" or Z.
// They take the place of columns with the inputs' own names only if mayReplace is set.
func (r Request) withLooseNames(f Form, headings []string, mayReplace bool) Request {
	plain := r.bind(f, headings)
	used := plain.InputColumns()
	for k, heading := range headings {
		if slices.ContainsFunc(f.outputs, func(o output) bool { return strings.HasPrefix(heading, o.Name) }) {
			used = append(used, k) // a result was no input
		}
	}
	for i, in := range f.Inputs {
		if in.role != required && in.role != optional || plain.givenInPlaceOf(i) >= 0 && !mayReplace {
			continue
		}
		for k, heading := range headings {
			label := in.dimension.Read(heading)
			isTelling := label.HasUnit || !in.assumesBase || in.role == optional // n and t alone could be anything
			if isTelling && !slices.Contains(used, k) && (in.resembles(heading) || slices.Contains(in.textSymbols, label.Name)) {
				r = r.withColumn(in.Name, k)
			}
		}
	}
	return r
}
