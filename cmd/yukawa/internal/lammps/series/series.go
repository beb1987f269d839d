// Package series averages a simulation's correlated samples, in bounded memory.
package series

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// maxBlocks is enough to find the approach to equilibrium, and the correlation time, of any run.
const maxBlocks = 1024

// Blocks holds a series of any length as the means of equal blocks of consecutive samples. A block is
// one sample until there are maxBlocks of them, and then they merge in pairs. The zero value is empty.
type Blocks struct {
	Means []float64 // of the complete blocks, which leave out under 0.2% of the samples

	merges int     // a block has 2^merges samples
	count  int     // of the samples in the incomplete block
	sum    float64 // likewise
}

// Add appends a sample.
func (b *Blocks) Add(x float64) {
	b.sum += x
	if b.count++; b.count < 1<<b.merges {
		return
	}
	b.Means, b.sum, b.count = append(b.Means, b.sum/float64(b.count)), 0, 0
	if len(b.Means) == maxBlocks {
		for i := range maxBlocks / 2 {
			b.Means[i] = (b.Means[2*i] + b.Means[2*i+1]) / 2
		}
		b.Means, b.merges = b.Means[:maxBlocks/2], b.merges+1
	}
}

// Transient returns how many leading samples are the approach to equilibrium. By White's marginal standard
// error rule, that is the number whose removal leaves the least variance over count. A few last samples may
// be quiet by chance, so the rule takes over half only for a clear gain, as when a lattice melts late.
func Transient(x []float64) (start int) {
	const clearGain, minKept = 4, 8
	var sum, squares float64
	least := math.Inf(1)
	for i := len(x) - 1; i >= 0; i-- {
		kept, d := len(x)-i, x[i]-x[len(x)-1] // the offset avoids cancellation
		sum, squares = sum+d, squares+d*d
		e := (squares - sum*sum/float64(kept)) / float64(kept*kept)
		if i > len(x)/2 {
			if e *= clearGain; kept < max(minKept, len(x)/8) {
				continue
			}
		}
		if e <= least {
			start, least = i, e
		}
	}
	return start
}

// StandardError returns the standard error of the mean of x, or 0 for one sample. It sums the
// autocovariances in pairs for as long as a pair is positive: Geyer's initial positive sequence.
func StandardError(x []float64) float64 {
	n, mean := float64(len(x)), stat.Mean(x, nil)
	covariance := func(lag int) (c float64) {
		for i := lag; i < len(x); i++ {
			c += (x[i] - mean) * (x[i-lag] - mean)
		}
		return c / n
	}
	variance := covariance(0)
	if variance == 0 {
		return 0
	}
	sum, lags := -variance, -1.0
	for lag := 0; lag < len(x)/2; lag += 2 {
		pair := covariance(lag) + covariance(lag+1)
		if pair <= 0 {
			break
		}
		sum, lags = sum+2*pair, lags+4
	}
	// Measuring from the sample's own mean lowers each of the covariances by the square of the error.
	return math.Sqrt(max(sum/max(n-lags, n/2), variance/(n-1)))
}

// Drift returns how much the least-squares line through x changes from end to end,
// or 0 if that is within four of its standard errors.
func Drift(x []float64) float64 {
	const minSamples = 5
	if len(x) < minSamples {
		return 0
	}
	times, scatter := make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		times[i] = float64(i) / float64(len(x)-1)
	}
	first, change := stat.LinearRegression(times, x, nil, false)
	for i := range x {
		scatter[i] = x[i] - first - change*times[i]
	}
	// The times have a variance of 1/12. The second term is above the rounding of a constant series.
	if math.Abs(change) <= 4*math.Sqrt(12)*StandardError(scatter)+1e-12*math.Abs(first) {
		return 0
	}
	return change
}
