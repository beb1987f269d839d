// Package chebyshev interpolates smooth functions of one or two variables by Chebyshev series.
package chebyshev

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/yukawa-eos/yukawa/gen/internal/jet"
)

// Sum returns Σ cₖ·Tₖ(z) and its first two derivatives in z, by Clenshaw's recurrence differentiated twice.
func Sum(c []float64, z float64) (value, slope, curvature float64) {
	var laterValue, laterSlope, laterCurvature float64
	for k := len(c) - 1; k >= 0; k-- {
		factor := float64(min(k+1, 2))
		curvature, laterCurvature = factor*(2*slope+z*curvature)-laterCurvature, curvature
		slope, laterSlope = factor*(value+z*slope)-laterSlope, slope
		value, laterValue = c[k]+factor*z*value-laterValue, value
	}
	return value, slope, curvature
}

// Order is the number of points, and of terms, in each variable of a Curve or a Surface.
const Order = 30

// Point returns the ith Chebyshev point between 0 and 1. Neither end is one.
func Point(i int) float64 { return (1 - math.Cos(math.Pi*(float64(i)+0.5)/Order)) / 2 }

// polynomials returns each Tₖ(2x − 1), and its first two derivatives in x.
func polynomials(x float64) (t, first, second [Order]float64) {
	z := 2*x - 1
	t[0], t[1], first[1] = 1, z, 2
	for k := 2; k < Order; k++ {
		t[k] = 2*z*t[k-1] - t[k-2]
		first[k] = 4*t[k-1] + 2*z*first[k-1] - first[k-2]
		second[k] = 8*first[k-1] + 2*z*second[k-1] - second[k-2]
	}
	return t, first, second
}

// Curve is a series in one variable, which runs from 0 to 1.
type Curve [Order]float64

// NewCurve returns the series that has value(i) at each [Point].
func NewCurve(value func(i int) float64) (c Curve) {
	for i := range Order {
		t, _, _ := polynomials(Point(i))
		floats.AddScaled(c[:], 2*value(i)/Order, t[:])
	}
	c[0] /= 2
	return c
}

// At returns the sum of the series.
func (c *Curve) At(x float64) float64 {
	value, _, _ := Sum(c[:], 2*x-1)
	return value
}

// Surface is a series in x and y, which each run from 0 to 1. It holds a series in y for each term in x.
type Surface [Order]Curve

// NewSurface returns the series that has value(i, j) where x is [Point] i and y is Point j.
func NewSurface(value func(i, j int) float64) *Surface {
	var inX, s Surface
	for j := range Order {
		inX[j] = NewCurve(func(i int) float64 { return value(i, j) })
	}
	for k := range Order {
		s[k] = NewCurve(func(j int) float64 { return inX[j][k] })
	}
	return &s
}

// At returns the sum of the series, with its derivatives. Nesting [Sum] would round differently, and so change
// the embedded table.
func (s *Surface) At(x, y jet.Number) jet.Number {
	tx, firstX, secondX := polynomials(x.Value)
	ty, firstY, secondY := polynomials(y.Value)
	var f, fX, fY, fXX, fXY, fYY float64
	for k := range s {
		var row, first, second float64
		for j, c := range &s[k] {
			row, first, second = row+c*ty[j], first+c*firstY[j], second+c*secondY[j]
		}
		f, fX, fXX = f+tx[k]*row, fX+firstX[k]*row, fXX+secondX[k]*row
		fY, fXY, fYY = fY+tx[k]*first, fXY+firstX[k]*first, fYY+tx[k]*second
	}
	mixed := x.Shift(-x.Value).Mul(y.Shift(-y.Value)).Scale(fXY)
	return x.Apply(f, fX, fXX).Add(y.Apply(0, fY, fYY)).Add(mixed)
}
