package states

import (
	"slices"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
)

// Regime describes the last column of the results.
var Regime = frame.Category("regime", "weak, strong, frozen or outside")

// A layout is the columns of a job's results: κ and Γ, the inputs that flags give, the
// user's other columns, the quantities, the form's outputs and the regime.
type layout struct {
	schema    frame.Schema
	constants []int // of the form's inputs
	carried   []int // of the user's columns
	outputs   []int // of the form's
	renamed   []string
}

func newLayout(job Job) (l layout) {
	b, given := job.Binding, job.Rows.Schema()
	before := []frame.Column{Kappa.Column(), Gamma.Column()}
	var after []frame.Column
	var moved []int
	for i, s := range b.sources {
		switch in := b.Inputs[i]; {
		case in.Name == Kappa.Name || in.Name == Gamma.Name:
			moved = append(moved, s.column)
		case s.isGiven && s.column < 0:
			l.constants, before = append(l.constants, i), append(before, in.Column())
		}
	}
	for _, q := range job.Quantities {
		after = append(after, QuantityColumn(q))
	}
	for k, o := range b.outputs {
		if i := slices.IndexFunc(b.Inputs, func(in Input) bool { return in.Name == o.needs }); i < 0 || b.Has(i) {
			l.outputs, after = append(l.outputs, k), append(after, o.Column)
		}
	}
	after = append(after, Regime)

	taken, unchanged := map[string]bool{}, map[string]bool{}
	for _, c := range slices.Concat(before, after) {
		taken[c.Name] = true
	}
	for k, c := range given.Columns {
		if slices.Contains(moved, k) {
			continue
		}
		name := c.Name
		for taken[c.Name] {
			c.Name += "_input"
		}
		if taken[c.Name], unchanged[name] = true, unchanged[name] || c.Name == name; c.Name != name {
			l.renamed = append(l.renamed, c.Name)
		}
		l.carried, before = append(l.carried, k), append(before, c)
	}
	l.schema = frame.Schema{Columns: append(before, after...), Metadata: carryMetadata(given.Metadata, unchanged)}
	return l
}
