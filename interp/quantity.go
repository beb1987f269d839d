package interp

import (
	"fmt"
	"math"
	"strings"
)

// Quantity names one quantity that a table can hold.
type Quantity int

//go:generate make -C .. lists

// A definition describes a quantity. The definitions are generated from the one list, in internal/quantities.
type definition struct {
	name, unit, meaning string
	formula             string // what State.Derive computes; empty if a model supplies it
	weighting           weighting
	trend               trend
}

// A trend says where a quantity rises or falls steadily with Γ, and so has an inverse.
type trend int

const (
	monotonic trend = iota
	monotonicInFluid
	notMonotonic
)

// Quantities returns every quantity, in the order of the constants.
func Quantities() []Quantity {
	all := make([]Quantity, numQuantities)
	for i := range all {
		all[i] = Quantity(i)
	}
	return all
}

// ParseQuantity returns the quantity with a name such as "u_ex", in any case.
func ParseQuantity(name string) (Quantity, error) {
	for q := range quantities {
		if strings.EqualFold(name, quantities[q].name) {
			return Quantity(q), nil
		}
	}
	return -1, fmt.Errorf("unknown quantity %q; the quantities are %s", name, joinNames(Quantities()))
}

// String returns the name that q has in files and flags, such as "u_ex".
func (q Quantity) String() string {
	if !q.valid() {
		return fmt.Sprintf("Quantity(%d)", int(q))
	}
	return quantities[q].name
}

// Meaning describes q in a few words.
func (q Quantity) Meaning() string { return q.definition().meaning }

// Unit returns the unit of q, which is "1" for a pure number.
func (q Quantity) Unit() string { return q.definition().unit }

// Formula returns the definition of a derived quantity in terms of others, such
// as "u_ex - s_ex". It is empty for the independent quantities, which a
// model computes and a file stores.
func (q Quantity) Formula() string { return q.definition().formula }

// definition returns the row of q, which is empty if q is not a quantity.
func (q Quantity) definition() definition {
	if !q.valid() {
		return definition{}
	}
	return quantities[q]
}

func (q Quantity) valid() bool { return q >= 0 && q < numQuantities }

func joinNames[T fmt.Stringer](items []T) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.String()
	}
	return strings.Join(names, ", ")
}

// A weighting turns a quantity q into a function that is smooth enough to interpolate. The spline holds w·q, or
// w·q² if squared is set, with the weight w = a·κ² + b·Γ + c. The weights cancel the mean field, which is the
// same in every model.
type weighting struct {
	a, b, c float64
	squared bool
	limit   float64 // the spline holds limit·Γ where w is zero and q is infinite
}

var unweighted = weighting{c: 1}

func (w *weighting) weight(kappa, gamma float64) float64 {
	return w.a*(kappa*kappa) + (w.b*gamma + w.c)
}

// apply returns the value that the spline holds where the quantity is v.
func (w *weighting) apply(v, kappa, gamma float64) float64 {
	if w.squared {
		v *= v
	}
	weight := w.weight(kappa, gamma)
	if weight == 0 && math.IsInf(v, 1) {
		return w.limit * gamma
	}
	return weight * v
}

// takeRoots turns a batch of q² into q, if the spline holds the square.
func (w *weighting) takeRoots(vs []float64) {
	if w.squared {
		for i, v := range vs {
			vs[i] = math.Sqrt(v)
		}
	}
}

// rootGrad takes the value and gradient of q², and returns the value and gradient of q.
func rootGrad(square, dKappa, dGamma float64) (_, _, _ float64) {
	v := math.Sqrt(square)
	if math.IsInf(v, 1) {
		return v, dKappa, dGamma
	}
	half := 0.5 / v
	return v, dKappa * half, dGamma * half
}
