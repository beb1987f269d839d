package gen

import (
	"fmt"
	"math"
	"testing"
)

func mustMelt(t *testing.T, kappa float64, criterion Criterion) float64 {
	t.Helper()
	gamma, err := Melting(kappa, criterion)
	if err != nil {
		t.Fatal(err)
	}
	return gamma
}

func TestPackingLineHasThePapersDigits(t *testing.T) {
	for _, row := range readCSV(t, "paper-melting.csv") {
		format := "%.4g"
		if row["gamma_melt"] > 1e6 {
			format = "%.3g"
		}
		if got := mustMelt(t, row["kappa"], Packing); fmt.Sprintf(format, got) != fmt.Sprintf(format, row["gamma_melt"]) {
			t.Errorf("got %v at %v", got, row)
		}
	}
}

func TestCriteriaHoldOnTheirLines(t *testing.T) {
	for _, kappa := range []float64{0, 2, 5, 10, 20} {
		if eta := mustSolve(t, kappa, mustMelt(t, kappa, Packing)).Eta; !near(eta, 0.492, 1e-13) {
			t.Errorf("at kappa %v, the packing line has eta %v", kappa, eta)
		}
		if st := mustSolve(t, kappa, mustMelt(t, kappa, Entropy)); !near(st.SExEmpirical, -4, 1e-13) || !(math.Abs(st.Eta-0.494) < 1e-4) {
			t.Errorf("at kappa %v, the entropy line has entropy %v and eta %v", kappa, st.SExEmpirical, st.Eta)
		}
	}
	// The paper's Γ/Γ_melt come from Vaulina's fit.
	for _, row := range readCSV(t, "paper-compressibility.csv") {
		if got := row["gamma"] / mustMelt(t, row["kappa"], Vaulina); !(math.Abs(got-row["gamma_over_melt"]) <= 0.006) {
			t.Errorf("got %v at %v", got, row)
		}
	}
}

func TestBestLineJoinsSimulationToPacking(t *testing.T) {
	for _, row := range readCSV(t, "hamaguchi-melting.csv") {
		kappa, want := row["kappa"], row["gamma_melt"]
		if at, beside := mustMelt(t, kappa, Best), mustMelt(t, kappa+1e-10, Best); at != want || !near(beside, want, 1e-9) {
			t.Errorf("got %v, and %v just above, at %v", at, beside, row)
		}
	}
	for _, kappa := range []float64{6, 6.1, 20} {
		if best, packing := mustMelt(t, kappa, Best), mustMelt(t, kappa, Packing); best != packing {
			t.Errorf("at kappa %v: best is %v and packing %v", kappa, best, packing)
		}
	}
	const h = 1e-3
	var lastCurvature float64
	for kappa := h; kappa < 7; kappa += h {
		a, b, c := mustMelt(t, kappa-h, Best), mustMelt(t, kappa, Best), mustMelt(t, kappa+h, Best)
		curvature := (a - 2*b + c) / (h * h * b)
		if !(a < b) || kappa > h && !(math.Abs(curvature-lastCurvature) < 0.02) {
			t.Fatalf("the line falls or kinks at kappa %v", kappa)
		}
		lastCurvature = curvature
	}
}

func TestMeltingRefuses(t *testing.T) {
	if _, err := Melting(21, Best); err == nil {
		t.Error("kappa 21 has a melting point")
	}
	if _, err := Melting(10.1, FreeEnergy); err == nil {
		t.Error("free energies give a melting point at kappa 10.1")
	}
	if _, err := Melting(1, "lindemann"); err == nil {
		t.Error("an unknown criterion has a melting point")
	}
}
