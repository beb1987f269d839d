package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/assets"
	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

// Sarkas (github.com/murillo-group/sarkas) is a molecular-dynamics code with its own conversions. The file has five
// physical states in SI, with the a, λ, κ and Γ that Sarkas prints for them. λ is the finite-temperature Thomas-Fermi
// length of ideal electrons at the density Z·n.
func TestSarkasStatesComeOutToTheirDigits(t *testing.T) {
	const path = "testdata/inputs/sarkas-units.csv"
	out, err := exec.CommandContext(t.Context(), "yukawa", "eval", path, "--format", "csv", "--screening-length", "thomas-fermi",
		"--column", "density=n_ion_per_m3", "--column", "charge=Z", "--column", "temperature=T_ion_K", "--column", "electron_temperature=T_e_K").Output()
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(out))).ReadAll()
	if err != nil || len(rows) != 6 {
		t.Fatalf("got %q, %v", out, err)
	}
	for _, cells := range rows[1:] {
		row := map[string]float64{}
		for k, name := range rows[0] {
			row[name], _ = strconv.ParseFloat(cells[k], 64)
		}
		for _, c := range [][3]string{{"%.4f", "kappa", "kappa_input"}, {"%.2f", "gamma", "Gamma"}, {"%.6e", "wigner_seitz_radius", "a_ws_m"}, {"%.6e", "screening_length", "lambda_TF_m"}} {
			if got, want := fmt.Sprintf(c[0], row[c[1]]), fmt.Sprintf(c[0], row[c[2]]); got != want || !(row[c[1]] > 0) {
				t.Errorf("%s is %s (%v), want %s", c[1], got, row[c[1]], want)
			}
		}
	}
}

// The notice of a rough quantity quotes its error, so that figure must be the measured one.
func TestTheDefaultModelDeclaresItsRoughQuantities(t *testing.T) {
	reference, err := assets.Reference()
	if err != nil {
		t.Fatal(err)
	}
	m := gen.Models()[0]
	for _, q := range m.Quantities {
		truth := q
		if q == interp.SExEmpirical {
			truth = interp.SEx
		}
		if !slices.Contains(reference.Quantities(), truth) {
			continue
		}
		var worst float64
		for kappa := 0.1; kappa < 10; kappa += 0.7 {
			for _, share := range []float64{0.051, 0.1, 0.3, 0.98} { // of Γ at melting
				want := reference.At(kappa, share*reference.At(kappa, 1).GammaMelt)
				got, err := m.Solve(kappa, want.Gamma)
				if err != nil {
					t.Fatal(err)
				}
				worst = max(worst, math.Abs(got.Value(q)/want.Value(truth)-1))
			}
		}
		if declared, isRough := m.Rough[q]; isRough && !(math.Abs(worst-declared) < 0.05) || !isRough && !(worst < 1.0/3) {
			t.Errorf("%v is up to %.2f off, and the model declares %v", q, worst, declared)
		}
	}
}
