package states

import (
	"fmt"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/interp"
)

// Model gives the quantities of states, from a table or the solver.
type Model interface {
	// Bundle returns a function like interp.Bundle's Batch.
	Bundle(qs []interp.Quantity) (func(dst [][]float64, kappas, gammas []float64), error)
	// Outside says why a state has no values.
	Outside(kappa, gamma float64) error
	// Phases returns a function that gives the phase of a state, or nil if the model has no phases.
	Phases() func(kappa, gamma float64) interp.Phase
}

// Job is some rows to evaluate.
type Job struct {
	Rows       frame.Reader
	Binding    *Binding
	Model      Model
	Quantities []interp.Quantity
	// Others is the names that the user chose besides the quantities. If it has any of
	// the form's outputs, the rest are left out.
	Others   []string
	IsStrict bool // a state outside the table is an error, rather than a row marked outside
}

// Results is a frame.Reader of a job's rows with their results.
type Results struct {
	Counts // complete once Next has returned io.EOF

	job     Job
	layout  layout
	needed  []interp.Quantity // the job's quantities first
	scratch [][]float64       // values of the needed quantities that are not printed
	lookUp  func(dst [][]float64, kappas, gammas []float64)
}

// Counts sums up the states so far.
type Counts struct {
	Total        int
	Regimes      [interp.Frozen + 1]int
	FirstOutside error
	Caveats      []CaveatCount // for each of the form's caveats
	Remark       string        // what the form has to say of all the results, if anything
	Renamed      []string      // the new names of the user's columns that clashed with a result's
}

// A CaveatCount is the number of states whose results may mislead for one reason.
type CaveatCount struct {
	Count  int
	Text   string // continues "this state is …"
	Figure string // how far it applies to the first such state, or empty
}

// Evaluate returns the results of a job, which are computed as they are read.
func Evaluate(job Job) (r *Results, err error) {
	r = &Results{job: job, needed: slices.Clone(job.Quantities)}
	if r.layout, err = newLayout(job); err != nil {
		return nil, UsageError{err}
	}
	r.Renamed = r.layout.renamed
	r.Caveats = make([]CaveatCount, len(job.Binding.caveats))
	if remark := job.Binding.remark; remark != nil {
		r.Remark = remark(job.Binding, r.layout.outputs)
	}
	for _, q := range slices.Concat(job.Binding.needs, []interp.Quantity{interp.GammaMelt}) {
		if !slices.Contains(r.needed, q) {
			r.needed, r.scratch = append(r.needed, q), append(r.scratch, nil)
		}
	}
	r.lookUp, err = job.Model.Bundle(r.needed)
	return r, err
}

// Schema describes the results.
func (r *Results) Schema() frame.Schema { return r.layout.schema }

// Next returns the next rows.
func (r *Results) Next() (out frame.Batch, err error) {
	in, err := r.job.Rows.Next()
	if err != nil {
		return out, err
	}
	inputs, err := r.job.Binding.Values(in)
	if err != nil {
		return out, err
	}
	kappas, gammas := r.reduce(inputs, in.Len())
	values := newColumns(len(r.job.Quantities), in.Len())
	for k := range r.scratch {
		r.scratch[k] = slices.Grow(r.scratch[k][:0], in.Len())[:in.Len()]
	}
	values = append(values, r.scratch...)
	r.lookUp(values, kappas, gammas)
	regimes, outside := r.regimes(gammas, r.column(values, interp.GammaMelt))
	if outside >= 0 && r.FirstOutside == nil {
		r.FirstOutside = in.ErrorAt(outside, r.whyNoValues(inputs, outside, kappas[outside], gammas[outside]))
		if r.job.IsStrict {
			return out, r.FirstOutside
		}
	}
	r.Total += in.Len()

	add := func(columns ...[]float64) {
		for _, c := range columns {
			out.Arrays = append(out.Arrays, frame.Floats(c))
		}
	}
	add(kappas, gammas)
	for _, i := range r.layout.constants {
		add(inputs[i])
	}
	for _, k := range r.layout.copied {
		out.Arrays = append(out.Arrays, in.Arrays[k])
	}
	add(values[:len(r.job.Quantities)]...)
	phases := r.phases(kappas, gammas)
	add(r.convert(inputs, values, kappas, gammas, phases)...)
	if phases != nil {
		out.Arrays = append(out.Arrays, frame.Categories(phases, namesUpTo(interp.NoPhase)))
	}
	out.Arrays = append(out.Arrays, regimes)
	return out, nil
}

// phases returns the interp.Phase of each state, or nil if the model has no phases.
func (r *Results) phases(kappas, gammas []float64) []byte {
	phaseAt := r.job.Model.Phases()
	if phaseAt == nil {
		return nil
	}
	codes := make([]byte, len(kappas))
	for i := range codes {
		codes[i] = byte(phaseAt(kappas[i], gammas[i]))
	}
	return codes
}

func newColumns(count, rows int) [][]float64 {
	columns := make([][]float64, count)
	for k := range columns {
		columns[k] = make([]float64, rows)
	}
	return columns
}

// column returns the values of q, or zeros if the form does not need it.
func (r *Results) column(values [][]float64, q interp.Quantity) []float64 {
	if k := slices.Index(r.needed, q); k >= 0 {
		return values[k]
	}
	return make([]float64, len(values[0]))
}

// rowReader returns a function that gives one row of the inputs. Each call reuses the same memory.
func rowReader(inputs [][]float64) func(i int) []float64 {
	row := slices.Repeat([]float64{absent}, len(inputs))
	var given []int
	for k := range inputs {
		if inputs[k] != nil {
			given = append(given, k)
		}
	}
	return func(i int) []float64 {
		for _, k := range given {
			row[k] = inputs[k][i]
		}
		return row
	}
}

func (r *Results) reduce(inputs [][]float64, rows int) (kappas, gammas []float64) {
	reduce := r.job.Binding.reduce
	if reduce == nil {
		return inputs[0], inputs[1]
	}
	state := newColumns(2, rows)
	rowAt := rowReader(inputs)
	for i := range rows {
		state[0][i], state[1][i], _ = reduce(rowAt(i)) // whyNoValues gives the first error
	}
	return state[0], state[1]
}

// regimes returns the regimes, and the first row that is outside, or −1.
func (r *Results) regimes(gammas, melting []float64) (_ arrow.Array, outside int) {
	codes := make([]byte, len(gammas))
	outside = -1
	for i, gamma := range gammas {
		regime := interp.RegimeOf(gamma, melting[i])
		r.Regimes[regime]++
		codes[i] = byte(regime)
		if regime == interp.Outside && outside < 0 {
			outside = i
		}
	}
	return frame.Categories(codes, namesUpTo(interp.Frozen)), outside
}

// namesUpTo returns the name of each regime or phase, given the last.
func namesUpTo[T interp.Regime | interp.Phase](last T) arrow.Array {
	names := frame.NewStrings(0, 0)
	for code := T(0); code <= last; code++ {
		names.Append(fmt.Sprint(code))
	}
	return names.Array()
}

// convert returns the columns of the form's own results.
func (r *Results) convert(inputs, values [][]float64, kappas, gammas []float64, phases []byte) [][]float64 {
	form := r.job.Binding.Form
	if form.convert == nil {
		return nil
	}
	columns, results := newColumns(len(r.layout.outputs), len(kappas)), make([]float64, len(form.outputs))
	u, p, speed := r.column(values, interp.UEx), r.column(values, interp.PEx), r.column(values, interp.SoundSpeed)
	melting := r.column(values, interp.GammaMelt)
	rowAt, st := rowReader(inputs), new(interp.State)
	for i := range kappas {
		row := rowAt(i)
		st.Kappa, st.Gamma, st.UEx, st.PEx, st.SoundSpeed, st.GammaMelt = kappas[i], gammas[i], u[i], p[i], speed[i], melting[i]
		if phases != nil {
			st.Phase = interp.Phase(phases[i])
		}
		form.convert(results, row, st)
		for k, from := range r.layout.outputs {
			columns[k][i] = results[from]
		}
		if !math.IsNaN(st.UEx) {
			r.countCaveats(row, st)
		}
	}
	return columns
}

func (r *Results) countCaveats(row []float64, st *interp.State) {
	for k, c := range r.job.Binding.caveats {
		if !c.applies(row, st) {
			continue
		}
		count := &r.Caveats[k]
		if count.Count++; count.Count > 1 {
			continue
		}
		if count.Text = c.text; c.figure != nil {
			count.Figure = c.figure(row, st)
		}
	}
}

// whyNoValues says why a row has no values.
func (r *Results) whyNoValues(inputs [][]float64, row int, kappa, gamma float64) error {
	form := r.job.Binding.Form
	for i, in := range form.Inputs {
		// A missing mass is no cause, unless the density comes from it: the sound speed alone is lost.
		if inputs[i] != nil && math.IsNaN(inputs[i][row]) && (in.Name != mass.Name || inputs[form.index(massDensity.Name)] != nil) {
			return fmt.Errorf("%s is empty or NaN", in.Name)
		}
	}
	if form.reduce != nil {
		if _, _, err := form.reduce(rowReader(inputs)(row)); err != nil {
			return err
		}
	}
	return r.job.Model.Outside(kappa, gamma)
}
