package main

import (
	"encoding/csv"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"testing"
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
