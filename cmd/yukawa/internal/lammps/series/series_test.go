package series

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// correlated returns the blocks of n samples of mean 0 and variance 1, whose autocorrelation is rho^lag, plus a trend.
func correlated(random *rand.Rand, n int, rho float64, trend func(i int) float64) []float64 {
	var b Blocks
	x := random.NormFloat64()
	for i := range n {
		x = rho*x + math.Sqrt(1-rho*rho)*random.NormFloat64()
		b.Add(x + trend(i))
	}
	return b.Means
}

func flat(int) float64 { return 0 }

func TestBlocksAreBoundedAndKeepTheMean(t *testing.T) {
	var b Blocks
	const n = 1_000_003
	for i := range n {
		if b.Add(float64(i)); len(b.Means) >= maxBlocks {
			t.Fatalf("%d blocks", len(b.Means))
		}
	}
	if mean := stat.Mean(b.Means, nil); !(math.Abs(mean/(n/2)-1) <= 0.002) {
		t.Errorf("the mean is %v", mean)
	}
}

// The whole procedure, with its search for a transient, gives errors that match the scatter of the means, and finds no drift.
func TestErrorsMatchTheScatterOfMeans(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		n   int
		rho float64
	}{{30, 0}, {200, 0.5}, {1000, 0.9}, {10000, 0.99}} {
		const trials = 200
		squares, drifts := 0.0, 0
		for range trials {
			x := correlated(random, c.n, c.rho, flat)
			x = x[Transient(x):]
			squares += math.Pow(stat.Mean(x, nil)/StandardError(x), 2)
			if Drift(x) != 0 {
				drifts++
			}
		}
		if rms := math.Sqrt(squares / trials); !(rms >= 0.8 && rms <= 1.35) || drifts > trials/50 {
			t.Errorf("%+v: the means are off by %.2f errors, and %d of %d drift", c, rms, drifts, trials)
		}
	}
}

func TestTransientsAreDropped(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for name, trend := range map[string]func(int) float64{
		"relaxation":   func(i int) float64 { return 50 * math.Exp(-float64(i)/30) },
		"late melting": func(i int) float64 { return -20 * float64(min(max(620-i, 0), 1)) },
	} {
		x := correlated(random, 1000, 0.5, trend)
		start := Transient(x)
		if mean := stat.Mean(x[start:], nil); !(math.Abs(mean) <= 0.3) || start > 750 {
			t.Errorf("%s: from sample %d, the mean is %v", name, start, mean)
		}
	}
}

func TestDrift(t *testing.T) {
	x := correlated(rand.New(rand.NewPCG(5, 6)), 500, 0.5, func(i int) float64 { return float64(i) / 100 })
	if change := Drift(x); !(math.Abs(change-5) <= 1) {
		t.Errorf("a drift of 5 is found as %v", change)
	}
	if constant := []float64{0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1}; Drift(constant) != 0 || Transient(constant) != 0 || !(StandardError(constant) <= 1e-16) {
		t.Error("a constant varies")
	}
}
