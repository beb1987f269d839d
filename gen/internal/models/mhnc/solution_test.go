package mhnc

import (
	"math"
	"testing"
)

func mustSolve(t *testing.T, kappa, gamma float64) Solution {
	t.Helper()
	s, err := Solve(kappa, gamma, RadialSteps)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestStructurePassesThroughTheMesh(t *testing.T) {
	for _, state := range [][2]float64{{0, 50}, {1, 2}, {3, 900}} {
		s := mustSolve(t, state[0], state[1])
		e, sigma := s.solved, s.solved.diameter()
		for i := 0; i < len(e.h)-1; i += 7 {
			if g := s.PairDistribution(sigma * e.x(i)); !(math.Abs(g-1-e.h[i]) < 1e-9) {
				t.Fatalf("at %v, g at point %d is %v, want %v", state, i, g, 1+e.h[i])
			}
			if got, want := s.StructureFactor(e.k(i)/sigma), 1/(1-e.shortC[i]+e.longPotential[i]); !(math.Abs(got/want-1) < 1e-8) {
				t.Fatalf("at %v, S at point %d is %v, want %v", state, i, got, want)
			}
		}
	}
}
