package states

import (
	"slices"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/states/unit"
	"github.com/yukawa-eos/yukawa/interp"
	"github.com/yukawa-eos/yukawa/interp/units"
)

// Form is one way to give a state. Its functions take a row: the value of each input, in order.
type Form struct {
	Inputs []Input
	reduce func(row []float64) (kappa, gamma float64, err error) // nil if the inputs are κ and Γ

	outputs []output
	needs   []interp.Quantity
	convert func(dst, row []float64, st *interp.State) // sets the outputs, from the quantities needed
	caveats []caveat
	remark  func(b *Binding, outputs []int) string // says once what the chosen outputs mean, or is empty; it may be nil

	// isInDoubt reports whether a column with the name of an optional input may hold something else, so that
	// it is read only with --column. It may be nil.
	isInDoubt func(b *Binding, input int) bool

	// Hooks for a form that knows one program's output, such as LAMMPS's thermo columns. Each may be nil.
	identify      func(b *Binding, input, column int) string // returns the input that a column really holds, or "" to keep the match
	checkHeadings func(b *Binding) (notices []string, err error)
	checkFreeText func(text string) error
}

// An output is a result in the form's own units.
type output struct {
	frame.Column
	needs string // the input without which it is left out, if any
}

// A caveat is one reason why a state's results may mislead. A state may have several.
type caveat struct {
	text    string // continues "this state is …"
	applies func(row []float64, st *interp.State) bool
	figure  func(row []float64, st *interp.State) string // says how far it applies, for the first such state; it may be nil
}

// index returns the index of an input, or −1.
func (f Form) index(name string) int {
	return slices.IndexFunc(f.Inputs, func(in Input) bool { return in.Name == name })
}

// outputColumns describes the results that the form adds to the quantities.
func (f Form) outputColumns() (columns []frame.Column) {
	for _, o := range f.outputs {
		columns = append(columns, o.Column)
	}
	return columns
}

// The state itself.
var (
	Kappa = Input{Name: "kappa", names: [][]string{{"kappa", "κ"}}, dimension: unit.Reduced("1"), Meaning: "screening parameter κ = a/λ"}
	Gamma = Input{Name: "gamma", names: [][]string{{"gamma", "γ"}}, dimension: unit.Reduced("1"), Meaning: "coupling parameter Γ = Q²/(a·kT)"}
)

// QuantityColumn describes a quantity.
func QuantityColumn(q interp.Quantity) frame.Column {
	return frame.Number(q.String(), q.Unit(), q.Meaning())
}

// Reduced is the form of κ and Γ.
func Reduced() Form { return Form{Inputs: []Input{Kappa, Gamma}} }

// ColumnsOnly is the form of some columns that are read and give no state.
func ColumnsOnly(inputs ...Input) Form { return Form{Inputs: inputs} }

// Cubic returns the form for a user whose κ and Γ are defined with the spacing n^−⅓. It converts them if they
// are its inputs, and adds the cubic κ and Γ to its results. The columns kappa and gamma of the results keep
// their usual meaning, so that no later reader of them is misled.
func (f Form) Cubic() Form {
	cubic := []output{
		{Column: frame.Number("kappa_cubic", "1", "κ = Δ/λ, with the spacing Δ = n^−⅓")},
		{Column: frame.Number("gamma_cubic", "1", "Γ = Q²/(Δ·kT)")},
		{Column: frame.Number("gamma_melt_cubic", "1", "gamma_cubic at melting")},
	}
	isReduced, convert := f.reduce == nil, f.convert
	if isReduced {
		f.Inputs = slices.Clone(f.Inputs)
		for i, in := range f.Inputs {
			f.Inputs[i].names = slices.Concat([][]string{{cubic[i].Name}}, in.names)
		}
		f.reduce = func(row []float64) (kappa, gamma float64, err error) {
			kappa, gamma = units.FromCubic(row[0], row[1])
			return kappa, gamma, nil
		}
	}
	f.outputs = append(cubic, f.outputs...)
	f.convert = func(dst, row []float64, st *interp.State) {
		if isReduced {
			copy(dst, row) // free of rounding
		} else {
			dst[0], dst[1] = units.ToCubic(st.Kappa, st.Gamma)
			convert(dst[3:], row, st)
		}
		_, dst[2] = units.ToCubic(st.Kappa, st.GammaMelt)
	}
	return f
}
