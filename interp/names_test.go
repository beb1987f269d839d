package interp

import (
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// constants returns the names in the C header or the Fortran module, by pattern.
func constants(t *testing.T, path, pattern string) [][]string {
	t.Helper()
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(pattern).FindAllStringSubmatch(string(source), -1)
}

func TestCAndFortranHaveTheSameConstants(t *testing.T) {
	var enums [][]string // of C: the quantities, the energies, the regimes, the phases and the errors
	var inC, inFortran []string
	for _, enum := range constants(t, "c/yukawa.h", `(?s)enum \{\n    (YUKAWA_|/\* BEGIN).*?\};`) {
		names := regexp.MustCompile(`YUKAWA_\w+( = \d+)?`).FindAllString(enum[0], -1)
		enums = append(enums, names)
		for value, name := range names {
			if !strings.Contains(name, "=") {
				name += " = " + strconv.Itoa(value)
			}
			inC = append(inC, name)
		}
	}
	for _, match := range constants(t, "fortran/yukawa.f90", `(YUKAWA_\w+ = \d+)[,\n]`) {
		inFortran = append(inFortran, match[1])
	}
	if len(enums) != 5 || !slices.Equal(inC, inFortran) {
		t.Fatalf("C has %v\nFortran has %v", inC, inFortran)
	}

	var wantQuantities, wantRegimes, wantPhases []string
	for _, q := range Quantities() {
		wantQuantities = append(wantQuantities, "YUKAWA_"+strings.ToUpper(q.String()))
	}
	for r := Outside; r <= Frozen; r++ {
		wantRegimes = append(wantRegimes, "YUKAWA_"+strings.ToUpper(r.String()))
	}
	for p := Fluid; p < NoPhase; p++ {
		wantPhases = append(wantPhases, "YUKAWA_"+strings.ToUpper(p.String()))
	}
	if !slices.Equal(enums[3], append(wantPhases, "YUKAWA_NO_PHASE")) {
		t.Errorf("C has %v, want %v and YUKAWA_NO_PHASE", enums[3], wantPhases)
	}
	if !slices.Equal(enums[0], append(wantQuantities, "YUKAWA_QUANTITY_COUNT")) || !slices.Equal(enums[2], wantRegimes) {
		t.Errorf("C has %v, want %v and %v", enums[:3], wantQuantities, wantRegimes)
	}
}
