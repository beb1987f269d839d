package assets

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/yukawa-eos/yukawa/gen"
	"github.com/yukawa-eos/yukawa/interp"
)

func TestMHNCCoversTheFluidAndStopsSoonAfter(t *testing.T) {
	tab := must(MHNC())
	for i := range 10_001 {
		kappa := float64(i) / 1000
		melting := must(gen.Melting(kappa, gen.Best))
		for _, gamma := range []float64{1.0 / 16, 1.05 * melting} {
			if got := everyWay(tab, kappa, gamma); slices.ContainsFunc(got, math.IsNaN) {
				t.Fatalf("at (%v, %v), got %v", kappa, gamma, got)
			}
		}
		for _, gamma := range []float64{0.06, 1.8 * melting} {
			if got := everyWay(tab, kappa, gamma); slices.ContainsFunc(got, func(v float64) bool { return !math.IsNaN(v) }) || tab.At(kappa, gamma).Regime != interp.Outside {
				t.Fatalf("at (%v, %v), got %v", kappa, gamma, got)
			}
		}
	}
	if _, err := tab.Surface(interp.SExEmpirical); err == nil || len(mhncFile) > 6e6 {
		t.Errorf("%d bytes hold %v", len(mhncFile), tab.Quantities())
	}
}

func TestAProgramLinksOnlyTheTableThatItAsksFor(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the compiler")
	}
	for call, want := range map[string][2]bool{"Default": {true, false}, "MHNC": {false, true}} {
		source, program := filepath.Join(t.TempDir(), "main.go"), filepath.Join(t.TempDir(), "program")
		text := "package main\nimport \"github.com/yukawa-eos/yukawa/assets\"\nfunc main() { assets." + call + "() }\n"
		if err := os.WriteFile(source, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if out, err := exec.Command("go", "build", "-o", program, source).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		linked := must(os.ReadFile(program))
		if got := [2]bool{bytes.Contains(linked, defaultFile), bytes.Contains(linked, mhncFile)}; got != want {
			t.Errorf("a program that calls %s links the default table and that of mhnc: %v", call, got)
		}
	}
}
