package states

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/frame"
	"github.com/yukawa-eos/yukawa/cmd/yukawa/internal/datafile/textin"
)

// This file compares the state of each row with every other statement of it that the row makes.

// A crossChecker is a reader that fails at a row that disagrees with itself.
type crossChecker struct {
	frame.Reader
	state      *Binding
	statements []*statement
	columns    []int     // that any of them reads
	cells      []float64 // of one row, by column, as the file has them
	row        []float64 // scratch
	warn       func(string)
}

// CrossCheck returns the rows of a file, and fails at a row whose other columns give another state than the binding does.
func (b *Binding) CrossCheck(rows frame.Reader, warn func(string)) frame.Reader {
	s := rows.Schema()
	c := &crossChecker{Reader: rows, state: b, statements: b.request.statements(s, b), cells: make([]float64, len(s.Columns)), warn: warn}
	if c.statements == nil {
		return rows
	}
	for _, st := range c.statements {
		for _, reading := range st.readings {
			b.checked = append(b.checked, reading.InputColumns()...)
		}
	}
	c.columns = slices.Compact(slices.Sorted(slices.Values(append(b.InputColumns(), b.checked...))))
	return c
}

func (c *crossChecker) Next() (frame.Batch, error) {
	batch, err := c.Reader.Next()
	if err != nil {
		return batch, err
	}
	values, names := make([][]float64, len(c.columns)), c.Schema().Names()
	for i, k := range c.columns {
		values[i], _ = frame.Numbers(batch.Arrays[k], numberOrNaN) // a column of another type has no values
		values[i] = withoutMasked(values[i], batch, maskOf(names, k))
	}
	for row := range batch.Len() {
		for i, k := range c.columns {
			if c.cells[k] = math.NaN(); row < len(values[i]) {
				c.cells[k] = values[i][row]
			}
		}
		for _, st := range c.statements {
			if err := c.check(st, func(err error) error { return batch.ErrorAt(row, err) }); err != nil {
				return frame.Batch{}, err
			}
		}
	}
	return batch, nil
}

// numberOrNaN parses a cell of a column that is no input, where a cell that is no number states nothing.
// The reader of text has given its numbers decimal points, unless they have separators of thousands.
func numberOrNaN(cell string) (float64, error) {
	if v, err := strconv.ParseFloat(cell, 64); err == nil {
		return v, nil
	}
	for _, mark := range []byte{'.', ','} {
		if v, err := textin.NewNumbers(mark).Parse(cell); err == nil {
			return v, nil
		}
	}
	return math.NaN(), nil
}

// check compares one statement with the state of the current row. locate adds the row's place to an error.
func (c *crossChecker) check(st *statement, locate func(error) error) error {
	if st.readings == nil {
		return nil
	}
	first := st.readings[0]
	differs, isComparable := c.compare(first)
	if differs < 0 || slices.ContainsFunc(st.readings[1:], c.agrees) {
		st.hasAgreed = st.hasAgreed || isComparable
		return nil
	}
	for _, reading := range st.readings {
		if st.hasAgreed {
			break
		}
		if units, ok := c.findUnits(reading, 0); ok {
			st.hasAgreed = true
			c.warn(locate(fmt.Errorf("its other columns give the same state only with %s; if that is so, put it in the header", strings.Join(units, ", "))).Error())
			return nil
		}
	}
	err := locate(c.disagreement(first, differs))
	// No edit is as large as the difference between SI and a program's reduced or atomic units.
	const otherSystem = 2000
	ratio := c.stateOf(first)[differs] / c.stateOf(c.state)[differs]
	isOtherSystem := first.assumedUnits() != nil && max(ratio, 1/ratio) > otherSystem
	isLoneSymbol := first.reduce == nil && first.isPartial // a gamma with no kappa may be an adiabatic index, and a lone kappa 1/λ
	if st.isGuess || !st.hasAgreed && (isOtherSystem || isLoneSymbol) {
		c.warn(err.Error() + "; since the second's columns may mean something else, the first is used")
		st.readings, err = nil, nil
	}
	return err
}

func (c *crossChecker) agrees(reading *Binding) bool {
	differs, isComparable := c.compare(reading)
	return isComparable && differs < 0
}

// findUnits looks for the usual units that make a reading agree, in its columns that give none, from input i on.
// The reading keeps the units that it finds.
func (c *crossChecker) findUnits(b *Binding, i int) (units []string, ok bool) {
	if i == len(b.sources) {
		return nil, c.agrees(b)
	}
	s, d := &b.sources[i], b.Inputs[i].dimension
	if units, ok = c.findUnits(b, i+1); ok || !b.isAssumed(i) || s.column < 0 || slices.Contains(c.state.InputColumns(), s.column) {
		return units, ok
	}
	stated := s.Conversion
	for _, name := range d.UsualUnits() {
		s.Conversion, _ = d.Parse(name)
		s.Factor *= stated.Factor
		if units, ok = c.findUnits(b, i+1); ok {
			return append(units, b.headings[s.column]+" in "+name), true
		}
	}
	s.Conversion = stated
	return nil, false
}

// compare returns 0 if a reading gives another κ than the state has, else 1 if it gives another Γ, and else −1.
// A difference counts only if it is more than the rounding of every cell could make, to first order.
func (c *crossChecker) compare(reading *Binding) (differs int, isComparable bool) {
	const roundedConstants = 0.003 // e = 1.6e-19 C changes Γ by 0.27%
	difference := func() (d [2]float64) {
		ours, theirs := c.stateOf(c.state), c.stateOf(reading)
		for i := range d {
			d[i] = (ours[i] - theirs[i]) / max(math.Abs(ours[i]), math.Abs(theirs[i]), math.SmallestNonzeroFloat64)
		}
		return d
	}
	d := difference()
	for i := range d {
		isComparable = isComparable || !math.IsNaN(d[i])
		excess := math.Abs(d[i]) - roundedConstants
		for _, k := range c.columns {
			if cell := c.cells[k]; excess > 0 && !math.IsNaN(cell) {
				c.cells[k] += roundingError(cell, c.state.isReduced(k) || reading.isReduced(k))
				if change := math.Abs(difference()[i] - d[i]); change > 0 {
					excess -= change
				}
				c.cells[k] = cell
			}
		}
		if excess > 0 {
			return i, true
		}
	}
	return -1, isComparable
}

// roundingError returns half a unit in the third digit of v. A κ or Γ may show
// that it was rounded further: to two digits if it is under 100, or to two decimals.
func roundingError(v float64, isReduced bool) float64 {
	digit := 0.0
	if v != 0 {
		digit = math.Pow10(int(math.Floor(math.Log10(math.Abs(v))+1e-9)) - 2)
	}
	for _, coarser := range []float64{min(10*digit, 1), 0.01} {
		if isReduced && math.Abs(math.Remainder(v, coarser)) < 1e-5*coarser { // as near as a float32 is
			digit = max(digit, coarser)
		}
	}
	return digit / 2
}

// isReduced reports whether a binding reads κ or Γ from a column.
func (b *Binding) isReduced(column int) bool {
	return b.Inputs[0].Name == Kappa.Name && (b.sources[0].column == column || b.sources[1].column == column)
}

// stateOf returns the κ and Γ that a binding makes of the current row.
func (c *crossChecker) stateOf(b *Binding) [2]float64 {
	c.row = c.row[:0]
	for i := range b.sources {
		if s := &b.sources[i]; s.column >= 0 {
			c.row = append(c.row, s.Apply(c.cells[s.column]))
		} else {
			c.row = append(c.row, s.value)
		}
	}
	return b.partialState(c.row)
}

// disagreement says that a reading gives another κ (for i = 0) or Γ than the state has, and how to choose between them.
func (c *crossChecker) disagreement(reading *Binding, i int) error {
	var values, choices []string
	for _, pair := range [][2]*Binding{{c.state, reading}, {reading, c.state}} {
		b, own, choice := pair[0], []string{}, ""
		for k, s := range b.sources {
			if s.column < 0 || slices.Contains(pair[1].InputColumns(), s.column) {
				continue
			}
			own = append(own, fmt.Sprintf("%s = %.6g", b.headings[s.column], c.cells[s.column]))
			// An alternative is the most telling, since naming it chooses its form too.
			if in := b.Inputs[k]; choice == "" || in.role == alternative {
				choice = fmt.Sprintf("--column %s=%d", in.Name, s.column+1)
			}
		}
		if b.Inputs[0].nameGroups()[0][0] == Kappa.Name+"_cubic" && b != c.state {
			choice += " --spacing cubic"
		} else if b.isPartial {
			choice += " with " + joinNames(b.missing, func(in Input) string { return "--" + in.Flag() })
		}
		value := fmt.Sprintf("%.6g", c.stateOf(b)[i])
		if b.reduce != nil {
			value += " by " + strings.Join(own, ", ")
		}
		values, choices = append(values, value), append(choices, choice)
	}
	// Much of the literature defines κ and Γ with the spacing n^−⅓.
	ours, asCubic := c.stateOf(c.state), [2]float64{}
	asCubic[0], asCubic[1], _ = Reduced().Cubic().reduce(ours[:])
	if c.state.reduce == nil && math.Abs(asCubic[i]/c.stateOf(reading)[i]-1) < 0.03 {
		choices[0] = "--spacing cubic if kappa and gamma are defined with n^−⅓, as it seems; or else " + choices[0]
	}
	return fmt.Errorf("the row disagrees with itself: %s is %s, but %s; correct it, or give %s to use the first, or %s to use the second",
		[]string{Kappa.Name, Gamma.Name}[i], values[0], values[1], choices[0], choices[1])
}
