package figure

import (
	"errors"
	"image/color"
	"math"
	"slices"
)

// colourBands divides a map's values into intervals of one colour each. Their borders are the contours.
type colourBands struct {
	edges        []float64 // in rising order
	below, above bool      // some values are past the ends, and take the colours there
}

// newColourBands covers the limits if they are given, or else the middle 99% of the values. A quantity
// of one sign that spans decades gets a logarithmic scale.
func newColourBands(values []float64, limits Axis, coversMaximum bool) (b colourBands, err error) {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
	if len(values) == 0 {
		return b, errors.New("there is nothing to draw: no value is finite")
	}
	slices.Sort(values)
	lo, hi := values[len(values)/200], values[len(values)-1-len(values)/200] // a mean field diverges at the edge
	if coversMaximum {
		hi = values[len(values)-1]
	}
	isGiven := limits.Min != 0 || limits.Max != 0
	if isGiven {
		lo, hi = limits.Min, limits.Max
	}
	small, large := min(math.Abs(lo), math.Abs(hi)), max(math.Abs(lo), math.Abs(hi))
	if (lo > 0 || hi < 0) && large > 50*small {
		b.edges = logEdges(small, large)
		if hi < 0 {
			slices.Reverse(b.edges)
			for i := range b.edges {
				b.edges[i] = -b.edges[i]
			}
		}
	} else {
		step := roundStep(max(hi-lo, 1e-6*large, 1e-300), 22)
		b.edges = multiples(step, lo-0.999*step, max(hi+0.999*step, lo+step))
	}
	if isGiven && b.count() > 2 {
		b.edges[0], b.edges[b.count()] = lo, hi
	}
	b.below, b.above = values[0] < b.edges[0], values[len(values)-1] > b.edges[len(b.edges)-1]
	return b, nil
}

// logEdges returns round numbers that enclose a range: 1, 2 and 5, or 1 and 3, or 1 in each decade.
func logEdges(lo, hi float64) (edges []float64) {
	decades := math.Log10(hi) - math.Log10(lo)
	digits := [][]float64{{1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1, 3}, {1}}[min(int(decades/4), 3)]
	for _, power := range multiples(math.Ceil(decades/30), math.Log10(lo)-math.Ceil(decades/30), math.Log10(hi)+math.Ceil(decades/30)) {
		for _, digit := range digits {
			edges = append(edges, digit*math.Pow(10, power))
		}
	}
	first, _ := slices.BinarySearch(edges, lo*(1+1e-9))
	last, _ := slices.BinarySearch(edges, hi*(1-1e-9))
	return edges[max(first-1, 0):min(last+1, len(edges))]
}

func (b colourBands) count() int { return len(b.edges) - 1 }

// colourOf returns the colour of a value, which is grey if it is NaN.
func (b colourBands) colourOf(v float64) color.Color {
	if math.IsNaN(v) {
		return rgb(0xd0d0d0)
	}
	i, _ := slices.BinarySearch(b.edges, v)
	return b.colour(min(max(i-1, 0), b.count()-1))
}

// viridis samples the colour map of van der Walt and Smith, whose lightness rises evenly.
var viridis = []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}

func (b colourBands) colour(band int) color.Color {
	t := float64(band*(len(viridis)-1)) / float64(max(b.count()-1, 1))
	i := min(int(t), len(viridis)-2)
	mix := func(shift int) uint8 {
		from, to := float64(uint8(viridis[i]>>shift)), float64(uint8(viridis[i+1]>>shift))
		return uint8(math.Round(from + (t-float64(i))*(to-from)))
	}
	return color.RGBA{R: mix(16), G: mix(8), B: mix(0), A: 255}
}

// labels returns the text of each edge.
func (b colourBands) labels() (labels []string) {
	for _, edge := range b.edges {
		labels = append(labels, label(edge))
	}
	if b.below {
		labels[0] = "≤ " + labels[0]
	}
	if b.above {
		labels[b.count()] = "≥ " + labels[b.count()]
	}
	return labels
}
