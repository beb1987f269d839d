package gen_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/yukawa-eos/yukawa/gen"
)

func ExampleSolveStructure() {
	s, err := gen.SolveStructure(2, 100)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("g(1.7a) = %.2f, S(4.3/a) = %.2f\n", s.PairDistribution(1.7), s.StructureFactor(4.3))
	// Output: g(1.7a) = 1.58, S(4.3/a) = 1.59
}

func structureAt(t *testing.T, kappa, gamma float64) *gen.Structure {
	t.Helper()
	s, err := gen.SolveStructure(kappa, gamma)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestPairDistributionMatchesLAMMPS(t *testing.T) {
	for _, state := range [][2]float64{{1, 20}, {2, 400}, {3, 250}, {5, 800}, {7, 240_000}, {10, 3_000_000}} {
		s := structureAt(t, state[0], state[1])
		data, err := os.ReadFile(fmt.Sprintf("internal/models/mhnc/testdata/rdf-%.0f-%.0f.csv", state[0], state[1]))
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
			largest = max(largest, math.Abs(s.PairDistribution(r)-want))
		}
		allowed := 0.04
		if state[1] > s.State().GammaMelt/3 {
			allowed = 0.11
		}
		if t.Logf("at %v, g(r) is off by %.3f", state, largest); len(rows) < 100 || !(largest < allowed) {
			t.Errorf("%d distances should agree to %v", len(rows), allowed)
		}
	}
}

// radialIntegral integrates f from 0 to 100a, by the midpoint rule in √r.
func radialIntegral(f func(r float64) float64) (sum float64) {
	const step = 1e-3
	for root := step / 2; root < 10; root += step {
		sum += f(root*root) * 2 * root * step
	}
	return sum
}

func TestStructureGivesTheEnergy(t *testing.T) {
	var largest float64
	for _, kappa := range []float64{0, 0.05, 1, 3, 10} {
		melting, _ := gen.Melting(kappa, gen.Best)
		for _, gamma := range []float64{1.0 / 16, 2, melting / 10, 1.3 * melting} {
			if testing.Short() && gamma <= 2 && kappa != 3 { // weak coupling needs the largest meshes
				continue
			}
			s := structureAt(t, kappa, gamma)
			want, background := s.State().UEx, 0.0
			if kappa < 1 { // where u_ex is nearly all mean field, so u_corr is the harder test
				want, background = s.State().UCorr, 1
			}
			got := 1.5 * gamma * radialIntegral(func(r float64) float64 { return r * math.Exp(-kappa*r) * (s.PairDistribution(r) - background) })
			if largest = max(largest, math.Abs(got/want-1)); !(math.Abs(got/want-1) < 1e-4) {
				t.Errorf("at kappa %g, gamma %g, g(r) gives the energy %v, want %v", kappa, gamma, got, want)
			}
		}
	}
	t.Logf("the energy is off by %.1e at most", largest)
}

func TestStructureFactorIsTheTransformOfG(t *testing.T) {
	for _, state := range [][2]float64{{0, 50}, {0.01, 5}, {1, 2}, {3, 900}} {
		s := structureAt(t, state[0], state[1])
		for _, k := range []float64{1e-9, 0.37, 4.3, 11} {
			want := 1 + 3*radialIntegral(func(r float64) float64 { return (s.PairDistribution(r) - 1) * r * math.Sin(k*r) / k })
			if got := s.StructureFactor(k); !(math.Abs(got-want) < 1e-4) {
				t.Errorf("at %v, S(%v) is %v, and the transform of g(r) is %v", state, k, got, want)
			}
		}
	}
}

// At κ = 0 this is Stillinger and Lovett's sum rule.
func TestStructureShowsPerfectScreening(t *testing.T) {
	for _, state := range [][2]float64{{0, 1}, {0, 10}, {0, 170}, {1e-3, 10}} {
		s := structureAt(t, state[0], state[1])
		for _, k := range []float64{0, 1e-8, 1e-3} {
			if got, want := s.StructureFactor(k), (k*k+state[0]*state[0])/(3*state[1]); !(math.Abs(got-want) <= 1e-5*want) {
				t.Errorf("at %v, S(%v) is %v, want %v", state, k, got, want)
			}
		}
	}
}

func TestStructureAtItsLimits(t *testing.T) {
	s := structureAt(t, 2, 100)
	got := fmt.Sprint(s.PairDistribution(0), s.PairDistribution(1e300), s.PairDistribution(-1), s.StructureFactor(math.Inf(1)), s.StructureFactor(math.NaN()))
	if want := "0 1 NaN 1 NaN"; got != want {
		t.Errorf("the limits are %s, want %s", got, want)
	}
	for _, state := range [][2]float64{{-1, 10}, {11, 10}, {1, 0.01}, {1, 1e4}, {math.NaN(), 1}} {
		if _, err := gen.SolveStructure(state[0], state[1]); err == nil {
			t.Errorf("%v should be an error", state)
		}
	}
}
