package assets

import (
	"math"
	"slices"
	"testing"

	"github.com/yukawa-eos/yukawa/gen"
)

// The comparison is to rounding and not byte for byte, since processors differ
// in the last bit of exp and log. If it fails, run make assets.
func TestDefaultIsWhatTheGeneratorMakes(t *testing.T) {
	embedded, err := Default()
	if err != nil {
		t.Fatal(err)
	}
	fresh, err := gen.Generate(t.Context(), gen.DefaultOptions())
	if err != nil {
		t.Fatal(err)
	}
	got, want := embedded.Info(), fresh.Info()
	if got.Model != want.Model || got.Grid != want.Grid || got.Tolerance != want.Tolerance || len(got.Errors) != len(want.Errors) {
		t.Fatalf("embedded %+v, generated %+v", got, want)
	}
	for q, size := range want.Errors {
		if !(math.Abs(got.Errors[q]-size) <= 0.02*size) {
			t.Errorf("the error of %v is %v embedded and %v generated", q, got.Errors[q], size)
		}
	}
	columns := embedded.Columns()
	for q, b := range fresh.Columns() {
		a := columns[q]
		for i := range b {
			if a[i] != b[i] && !(math.Abs(a[i]-b[i]) <= 1e-10*math.Abs(b[i])) {
				t.Fatalf("%v at node %d is %v embedded and %v generated", q, i, a[i], b[i])
			}
		}
	}
}

func TestEveryModelHasItsTable(t *testing.T) {
	for _, m := range gen.Models() {
		tab, err := ByModel(m.Name)
		if err != nil {
			t.Fatalf("%v; run make assets, and embed the file", err)
		}
		if info := tab.Info(); info.Model != m.Name || info.Tolerance != m.Defaults.Tolerance || !slices.Equal(tab.Quantities(), m.Quantities) {
			t.Errorf("the table of %s is %+v", m.Name, info)
		}
	}
	for _, name := range []string{"", "default", "hnc"} {
		if _, err := ByModel(name); err == nil {
			t.Errorf("the model %q has a table", name)
		}
	}
}

func TestDefaultCoverageAndSize(t *testing.T) {
	tab, err := Default()
	if err != nil {
		t.Fatal(err)
	}
	if !tab.Contains(0, 0x1p-10) || !tab.Contains(10, 0x1p25) || len(defaultFile) > 8e6 {
		t.Errorf("%d bytes cover %+v", len(defaultFile), tab.Info().Grid)
	}
}
