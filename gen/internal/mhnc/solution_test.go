package mhnc

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/interp"
)

func mustSolve(t *testing.T, kappa, gamma float64) Solution {
	t.Helper()
	s, err := Solve(kappa, gamma, RadialSteps)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestPairDistributionMatchesLAMMPS(t *testing.T) {
	for _, state := range [][2]float64{{1, 20}, {2, 400}, {3, 250}, {5, 800}, {7, 240_000}, {10, 3_000_000}} {
		s := mustSolve(t, state[0], state[1])
		var g interp.AkimaSpline
		if err := g.Fit(s.PairDistribution()); err != nil {
			t.Fatal(err)
		}
		data, err := os.ReadFile(fmt.Sprintf("testdata/rdf-%.0f-%.0f.csv", state[0], state[1]))
		if err != nil {
			t.Fatal(err)
		}
		var largest float64
		rows := strings.Fields(string(data))[1:]
		for _, row := range rows {
			var r, want float64
			if _, err := fmt.Sscanf(row, "%g,%g", &r, &want); err != nil {
				t.Fatal(err)
			}
			largest = max(largest, math.Abs(g.Predict(r)-want))
		}
		allowed := 0.04
		if s.Gamma > s.GammaMelt/3 {
			allowed = 0.11
		}
		if t.Logf("at %v, g(r) is off by %.3f", state, largest); len(rows) < 100 || !(largest < allowed) {
			t.Errorf("%d distances should agree to %v", len(rows), allowed)
		}
	}
}

func TestStructureIsConsistent(t *testing.T) {
	for _, state := range [][2]float64{{0, 50}, {1, 2}, {3, 900}} {
		s := mustSolve(t, state[0], state[1])
		rs, g := s.PairDistribution()
		ks, factor := s.StructureFactor()
		integrate := func(f func(r float64) float64) (sum float64) { // of (g − 1)·f
			for i, r := range rs {
				sum += (g[i] - 1) * f(r) * rs[0]
			}
			return sum
		}
		// The second term is the trapezoidal rule's end correction at r = 0.
		energy := 1.5 * s.Gamma * (integrate(func(r float64) float64 { return r * math.Exp(-s.Kappa*r) }) - rs[0]*rs[0]/12)
		if !(math.Abs(energy/s.UCorr-1) < 1e-5) {
			t.Errorf("at %v, g(r) gives u_corr %v, want %v", state, energy, s.UCorr)
		}
		for j := 0; ks[j] < 15; j += 7 {
			k := ks[j]
			if want := 1 + 3*integrate(func(r float64) float64 { return r * math.Sin(k*r) / k }); !(math.Abs(factor[j]-want) < 1e-8) {
				t.Fatalf("at %v, S(%v) is %v, and the transform of g(r) is %v", state, k, factor[j], want)
			}
		}
		// Perfect screening: the sum rule of Stillinger and Lovett.
		if want := ks[0] * ks[0] / (3 * s.Gamma); s.Kappa == 0 && !(math.Abs(factor[0]/want-1) < 1e-3) {
			t.Errorf("at %v, S(%v) is %v, want %v", state, ks[0], factor[0], want)
		}
	}
}
