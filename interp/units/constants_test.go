package units

import (
	"os"
	"regexp"
	"strconv"
	"testing"
)

func TestCAndFortranHaveTheSameUnits(t *testing.T) {
	for _, path := range []string{"../c/yukawa.h", "../fortran/yukawa.f90"} {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range map[string]float64{"YUKAWA_ELECTRON_VOLT": ElectronVolt, "YUKAWA_DALTON": Dalton, "YUKAWA_MOLAR": Molar} {
			match := regexp.MustCompile(name + `[ =]+(\d[\d.e-]*)`).FindSubmatch(source)
			if match == nil {
				t.Fatalf("%s does not define %s", path, name)
			}
			if got, err := strconv.ParseFloat(string(match[1]), 64); err != nil || got != want {
				t.Errorf("%s has %s = %s, want %v", path, name, match[1], want)
			}
		}
	}
}
