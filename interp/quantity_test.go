package interp

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestStateFieldsMatchQuantities(t *testing.T) {
	var st State
	for _, q := range Quantities() {
		field := reflect.ValueOf(&st).Elem().FieldByNameFunc(func(name string) bool {
			return strings.EqualFold(name, strings.ReplaceAll(q.String(), "_", ""))
		})
		field.SetFloat(float64(q) + 1)
		if got := st.Value(q); got != float64(q)+1 {
			t.Errorf("Value(%v) does not read the field of that name", q)
		}
		if parsed, err := ParseQuantity(strings.ToUpper(q.String())); parsed != q || err != nil {
			t.Errorf("%v parses as %v, %v", q, parsed, err)
		}
		if q.Meaning() == "" || q.Unit() == "" {
			t.Errorf("%v lacks a meaning or a unit", q)
		}
	}
}

func TestDeriveSetsJustTheQuantitiesWithFormulas(t *testing.T) {
	st := State{Kappa: 2, Gamma: 3}
	for _, q := range Quantities() {
		st.values()[q] = 0.3 + float64(q)
	}
	st.Derive()
	for _, q := range Quantities() {
		if changed := st.Value(q) != 0.3+float64(q); changed != (q.Formula() != "") {
			t.Errorf("%v has formula %q and became %v", q, q.Formula(), st.Value(q))
		}
	}
}

func TestInvalidQuantity(t *testing.T) {
	if _, err := ParseQuantity("energy"); err == nil || !strings.Contains(err.Error(), "u_ex, p_ex") {
		t.Errorf("got error %v, want one that lists the names", err)
	}
	for _, q := range []Quantity{-1, numQuantities} {
		if !strings.HasPrefix(q.String(), "Quantity(") || q.Meaning()+q.Unit()+q.Formula() != "" || !math.IsNaN(State{}.Value(q)) {
			t.Errorf("%d passes for a quantity", int(q))
		}
	}
}

func TestRegimes(t *testing.T) {
	for gamma, want := range map[float64]string{9.99: "weak", 10: "strong", 200: "strong", 200.01: "frozen", math.NaN(): "outside"} {
		if got := RegimeOf(gamma, 200).String(); got != want {
			t.Errorf("gamma %v of 200 is %s, want %s", gamma, got, want)
		}
	}
}

// The bundle kernel precomputes 1/weight for the weights 1 and κ², and the flat format has a fixed field for a name.
func TestQuantitiesFitTheKernelsAndTheFlatFormat(t *testing.T) {
	for _, q := range Quantities() {
		if w := quantities[q].weighting; w.b == 0 && [2]float64{w.a, w.c} != [2]float64{0, 1} && [2]float64{w.a, w.c} != [2]float64{1, 0} {
			t.Errorf("the weight of %v has no term in Γ, so it must be 1 or κ²", q)
		}
		if newFlatName(q.String()).String() != q.String() {
			t.Errorf("the name %v is too long for a flat file", q)
		}
	}
}
