package mhnc

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// y returns 1 + h − c of the spheres.
func (s spheres) y(x float64) float64 {
	if int(x) >= len(s.shells) {
		return 1
	}
	v, _, _ := s.shells[int(x)].at(x - math.Floor(x))
	return 1 + v/x
}

// overShells integrates from x = from outward, with a rule for each shell.
func overShells(from int, f func(x float64) float64) (sum float64) {
	for m := from; m < minRadius; m++ {
		sum += quad.Fixed(f, float64(m), float64(m+1), 30, nil, 0)
	}
	return sum
}

// The shells come from a differential equation, and know nothing of this.
func TestSpheresSatisfyOrnsteinZernike(t *testing.T) {
	for _, eta := range []float64{1e-4, 0.1, 0.35, 0.5} {
		s := newSpheres(eta)
		for _, k := range []float64{0.5, 3, 6.5, 13} {
			transform := func(f func(x float64) float64) func(float64) float64 {
				return func(x float64) float64 { return 24 * eta * x * math.Sin(k*x) / k * f(x) }
			}
			c := quad.Fixed(transform(func(x float64) float64 { return -s.y(x) }), 0, 1, 30, nil, 0)
			h := quad.Fixed(transform(func(float64) float64 { return -1 }), 0, 1, 30, nil, 0) + overShells(1, transform(func(x float64) float64 { return s.y(x) - 1 }))
			if !(math.Abs((1+h)*(1-c)-1) < 1e-4*eta) {
				t.Errorf("at eta %v, k %v: 1 + nh is %v, and 1/(1 − nc) is %v", eta, k, 1+h, 1/(1-c))
			}
		}
	}
}

// bridgeAt returns B at a distance in a.
func bridgeAt(s spheres, r float64) float64 {
	y := s.y(r / trial{eta: s.eta}.diameter())
	return math.Log(y) - (y - 1)
}

func TestDerivativesInEtaMatchDifferences(t *testing.T) {
	for _, eta := range []float64{0.02, 0.3, 0.55} {
		step := 1e-6 * eta
		s, below, above := newSpheres(eta), newSpheres(eta-step), newSpheres(eta+step)
		dEta := func(x float64) float64 {
			r := x * trial{eta: eta}.diameter()
			return (bridgeAt(above, r) - bridgeAt(below, r)) / (2 * step)
		}
		m := newMesh(8, minRadius)
		_, got := s.bridge(m)
		for i := range 40 {
			if want := dEta(m.x(i)); m.x(i) != 2 && !(math.Abs(got[i]-want) < 1e-6*(eta+math.Abs(want))) {
				t.Errorf("at eta %v, x %v: ∂B/∂η is %v, want %v", eta, m.x(i), got[i], want)
			}
		}
		_, slope := s.referenceFreeEnergy()
		low, _ := below.referenceFreeEnergy()
		high, _ := above.referenceFreeEnergy()
		asDefined := 2*eta*eta/((1-eta)*(1-eta)*(1-eta)) + 12*eta*overShells(1, func(x float64) float64 { return x * x * s.y(x) * dEta(x) })
		for _, want := range []float64{(high - low) / (2 * step), asDefined} {
			if !(math.Abs(slope/want-1) < 1e-5) {
				t.Errorf("at eta %v the reference has the slope %v, want %v", eta, slope, want)
			}
		}
	}
}

func guessing(scale float64) *solver {
	return &solver{radialSteps: RadialSteps, guessEta: func(_, gamma float64) float64 { return scale * 0.09 * math.Log1p(gamma/4) }}
}

func TestErrorFallsWithTheFourthPowerOfTheStep(t *testing.T) {
	var etas, energies []float64
	for _, steps := range []int{32, 64, 128} {
		st, err := Solve(2, 150, steps)
		if err != nil {
			t.Fatal(err)
		}
		etas, energies = append(etas, st.Eta), append(energies, st.UEx)
	}
	for _, v := range [][]float64{etas, energies} {
		if order := math.Log2((v[0] - v[1]) / (v[1] - v[2])); !(order > 3.7 && order < 4.3) {
			t.Errorf("%v converges at order %.2f", v, order)
		}
	}
}

func TestTheGuessHasNoEffect(t *testing.T) {
	low, lowErr := guessing(0.8).solveState(1, 30)
	high, highErr := guessing(1.9).solveState(1, 30)
	if lowErr != nil || highErr != nil || !(math.Abs(low.Eta/high.Eta-1) < 1e-7 && math.Abs(low.CvEx/high.CvEx-1) < 1e-6) {
		t.Errorf("got %+v, %v and %+v, %v", low.State, lowErr, high.State, highErr)
	}
}

func TestMixerReportsThatThereIsNoZero(t *testing.T) {
	noZero := func(dst, x []float64) bool { dst[0], dst[1] = 1+x[0]*x[0], x[1]; return true }
	if err := new(mixer).solve(noZero, []float64{1, 1}, 1e-9); !errors.Is(err, errDiverged) {
		t.Errorf("got error %v", err)
	}
}
