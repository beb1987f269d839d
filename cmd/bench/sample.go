package main

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// A sample is repeated measurements of one time.
type sample []float64

// quantile interpolates between the sorted values: 0 gives the least, and 1 the greatest. It is NaN for an
// empty sample.
func (s sample) quantile(p float64) float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(s))
	whole, fraction := math.Modf(p * float64(len(s)-1))
	below, above := sorted[int(whole)], sorted[min(int(whole)+1, len(s)-1)]
	return below + fraction*(above-below)
}

func (s sample) median() float64 { return s.quantile(0.5) }

// spread is half the interquartile range, as a fraction of the median.
func (s sample) spread() float64 { return (s.quantile(0.75) - s.quantile(0.25)) / 2 / s.median() }

// String gives the median, to at least three digits if it is over 1, and the spread.
func (s sample) String() string {
	decimals := 0
	for limit := 100.0; decimals < 2 && s.median() < limit; limit /= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f ±%.0f%%", decimals, s.median(), 100*s.spread())
}

// passSeconds is how long one measurement repeats its pass.
const passSeconds = 0.1

// medianTime returns the median seconds of a pass. The peers time their passes in the same way.
func medianTime(pass func()) float64 {
	return repeatPasses(func() float64 {
		start := time.Now()
		pass()
		return time.Since(start).Seconds()
	}).median()
}

// repeatPasses collects the seconds of passes until they add up to passSeconds and their number is odd. So the
// median is the time of an actual pass, and a slow first pass counts only if it alone takes that long.
func repeatPasses(timePass func() float64) (times sample) {
	for total := 0.0; total < passSeconds || len(times)%2 == 0; total += times[len(times)-1] {
		times = append(times, timePass())
	}
	return times
}
