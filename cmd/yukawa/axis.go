package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/yukawa-eos/yukawa/interp"
)

// maxAxis is the most values on an axis.
const maxAxis = 1_000_000

// An axisFlag is a list of values, a range LO:HI, or N values over a range LO:HI:N.
type axisFlag struct {
	isLog  bool // N values are spaced by equal ratios
	text   string
	values []float64
	span   interp.Range
}

func (a *axisFlag) String() string { return a.text }
func (a *axisFlag) Type() string   { return "VALUES" }

func (a *axisFlag) Set(text string) error {
	separator := ","
	if strings.Contains(text, ":") {
		separator = ":"
	}
	var numbers []float64
	for part := range strings.SplitSeq(text, separator) {
		v, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return errors.New("give numbers such as 1,2,5, a range such as 1:10, or a range and a count such as 1:10:50")
		}
		numbers = append(numbers, v)
	}
	a.text, a.values, a.span = text, numbers, interp.Range{Min: slices.Min(numbers), Max: slices.Max(numbers)}
	if separator == "," {
		return nil
	}
	a.values, a.span = nil, interp.Range{Min: numbers[0], Max: numbers[1]}
	switch n := numbers[len(numbers)-1]; {
	case a.span.Min >= a.span.Max:
		return errors.New("the range must rise")
	case a.isLog && a.span.Min <= 0:
		return errors.New("the range must be above 0")
	case len(numbers) == 2:
	case len(numbers) > 3 || n < 2 || n > maxAxis || n != math.Floor(n):
		return fmt.Errorf("in LO:HI:N, N must be a whole number from 2 to %d", maxAxis)
	default:
		a.values = evenlySpaced(a.span, int(n), a.isLog)
	}
	return nil
}

// evenlySpaced returns n values from one end of a range to the other. They are rounded to
// fourteen digits, so that 0.3 and 1000 come out exactly.
func evenlySpaced(r interp.Range, n int, isLog bool) []float64 {
	values := make([]float64, n)
	for i := range values {
		t := float64(i) / float64(n-1)
		v := r.Min*(1-t) + r.Max*t
		if isLog {
			v = math.Exp(math.Log(r.Min)*(1-t) + math.Log(r.Max)*t)
		}
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 13, 64), 64)
		values[i] = min(max(v, r.Min), r.Max)
	}
	values[0], values[n-1] = r.Min, r.Max
	return values
}

// isRange reports whether a range was given with no count.
func (a *axisFlag) isRange() bool { return a.text != "" && a.values == nil }

// checkWithin returns an error if the flag's values go outside the covered range.
func (a *axisFlag) checkWithin(name string, covered interp.Range) error {
	if a.text != "" && (a.span.Min < covered.Min || a.span.Max > covered.Max) {
		return fmt.Errorf("--%s %s goes outside the table (%g to %g); generate a wider one, if the model goes that far", name, a.text, covered.Min, covered.Max)
	}
	return nil
}

// valuesOrNodes returns the values that were given, or else the table's nodes, within the given range if there is one.
func (a *axisFlag) valuesOrNodes(name string, nodes []float64) ([]float64, error) {
	if a.text == "" {
		return nodes, nil
	}
	if err := a.checkWithin(name, interp.Range{Min: nodes[0], Max: nodes[len(nodes)-1]}); err != nil {
		return nil, err
	}
	if a.values != nil {
		return a.values, nil
	}
	if nodes = slices.DeleteFunc(nodes, func(v float64) bool { return !a.span.Contains(v) }); len(nodes) == 0 {
		return nil, fmt.Errorf("--%s %s holds no node of the table; add a count, as in %[2]s:10", name, a.text)
	}
	return nodes, nil
}
