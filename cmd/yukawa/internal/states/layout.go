package states

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/astropy"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/interp"
)

// Regime describes the last column of the results.
var Regime = frame.Category("regime", "weak, strong, frozen or outside")

// Phase describes the column before the regime. Only a model with phases gives it.
var Phase = frame.Category("phase", "fluid, bcc, fcc or outside")

// ErrNoPhases is the error of asking for the phase from a model without phases.
var ErrNoPhases = errors.New("phase is a result only of a model that has phases, such as --model reference")

// Meaning describes a quantity, in a model with or without phases.
func Meaning(q interp.Quantity, hasPhases bool) string {
	if q == interp.UTh && hasPhases {
		return "thermal energy: u_ex minus the Madelung energy of the phase"
	}
	return q.Meaning()
}

// A layout is the columns of a job's results: κ and Γ, the inputs that flags give, the
// user's other columns, the quantities, the form's outputs, any phase, and the regime.
type layout struct {
	schema    frame.Schema
	constants []int // indices of the inputs that flags give
	copied    []int // indices of the user's columns that are copied
	outputs   []int // indices of the form's outputs
	renamed   []string
}

func newLayout(job Job) (l layout, err error) {
	b, given := job.Binding, job.Rows.Schema()
	before := []frame.Column{Kappa.Column(), Gamma.Column()}
	var after []frame.Column
	var moved []int
	newNames := map[string]string{} // of the user's columns in the results
	for i, s := range b.sources {
		switch in := b.Inputs[i]; {
		case in.Name == Kappa.Name || in.Name == Gamma.Name:
			if moved = append(moved, s.column); s.column >= 0 {
				newNames[given.Columns[s.column].Name] = in.Name
			}
		case s.isGiven && s.column < 0:
			l.constants, before = append(l.constants, i), append(before, in.Column())
		}
	}
	for _, q := range job.Quantities {
		column := QuantityColumn(q)
		column.Meaning = Meaning(q, job.Model.Phases() != nil)
		after = append(after, column)
	}
	l.outputs = b.chooseOutputs(job.Others)
	for _, k := range l.outputs {
		after = append(after, b.outputs[k].Column)
	}
	if job.Model.Phases() != nil {
		after = append(after, Phase)
	}
	after = append(after, Regime)

	taken := map[string]bool{}
	for _, c := range slices.Concat(before, after) {
		taken[c.Name] = true
	}
	earlier := b.earlierResults(given.Names())
	for k, c := range given.Columns {
		if slices.Contains(moved, k) {
			continue
		}
		name := c.Name
		for tries := 0; taken[c.Name] || earlier[c.Name]; tries++ {
			if c.Name += "_input"; tries == 4 { // thousands of columns may share a name
				c.Name = fmt.Sprintf("%s_input_%d", name, k+1)
			}
		}
		if taken[c.Name], newNames[name] = true, cmp.Or(newNames[name], c.Name); c.Name != name {
			l.renamed = append(l.renamed, c.Name)
		}
		l.copied, before = append(l.copied, k), append(before, c)
	}
	l.schema = frame.Schema{Columns: append(before, after...), Metadata: copyMetadata(given.Metadata, newNames)}
	astropy.Update(l.schema, newNames)
	for _, name := range job.Others {
		if !slices.ContainsFunc(l.schema.Columns, func(c frame.Column) bool { return strings.EqualFold(c.Name, name) }) {
			return l, b.explainUnknown(name)
		}
	}
	return l, nil
}

// earlierResults returns the names of a file's columns that hold results of an earlier run, and so may be out of date.
// A column that this run reads or checks is not among them.
func (b *Binding) earlierResults(names []string) map[string]bool {
	results := []frame.Column{jumpFraction, Phase, Regime}
	for _, q := range interp.Quantities() {
		results = append(results, QuantityColumn(q))
	}
	for _, group := range OtherResults() {
		results = append(results, group.Columns...)
	}
	earlier, isSure, physical := map[string]bool{}, false, Physical(nil)
	for _, c := range results {
		k := slices.Index(names, c.Name)
		if k >= 0 && physical.index(c.Name) < 0 && !slices.Contains(b.InputColumns(), k) && !slices.Contains(b.checked, k) {
			// A plain word such as z or phase is the user's own, unless the file has other results.
			earlier[c.Name], isSure = true, isSure || c.Name == Regime.Name || strings.Contains(c.Name, "_")
		}
	}
	if !isSure {
		return nil
	}
	return earlier
}

// chooseOutputs returns the form's outputs that are named, or all that it can give if none is.
func (b *Binding) chooseOutputs(names []string) []int {
	var all, named []int
	for k, o := range b.outputs {
		if o.needs != "" && !b.Has(b.index(o.needs)) {
			continue
		}
		if all = append(all, k); slices.Contains(names, o.Name) {
			named = append(named, k)
		}
	}
	if named == nil {
		return all
	}
	return named
}

// explainUnknown says why the results have no column of a name that the user chose.
func (b *Binding) explainUnknown(name string) error {
	if k := slices.IndexFunc(b.outputs, func(o output) bool { return o.Name == name }); k >= 0 {
		return fmt.Errorf("%s needs the %s; give --%s", name, b.outputs[k].needs, b.outputs[k].needs)
	}
	if name == Phase.Name {
		return ErrNoPhases
	}
	for _, other := range OtherResults() {
		if slices.ContainsFunc(other.Columns, func(c frame.Column) bool { return c.Name == name }) {
			return fmt.Errorf("%s is a result only of eval, %s", name, other.When)
		}
	}
	_, err := interp.ParseQuantity(name)
	for _, o := range b.outputs {
		err = fmt.Errorf("%w, %s", err, o.Name)
	}
	return err
}

// A ResultGroup is the results that one form adds to the quantities.
type ResultGroup struct {
	When    string
	Columns []frame.Column
}

// OtherResults returns every result that is not a quantity.
func OtherResults() []ResultGroup {
	return []ResultGroup{
		{"for a state in physical units", Physical(nil).outputColumns()},
		{"for a LAMMPS run", LAMMPS("", false).outputColumns()},
		{"with --spacing cubic", Reduced().Cubic().outputColumns()},
	}
}
