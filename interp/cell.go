package interp

// A cell is a bicubic polynomial: c[p][r] multiplies xᵖ·yʳ, where x runs from 0 to 1 across the cell in κ, and
// y is Γ minus the cell's lower edge.
type cell [4][4]float64

// row returns the coefficient of xᵖ at y.
func (c *cell) row(p int, y float64) float64 { return horner(y, c[p][0], c[p][1], c[p][2], c[p][3]) }

// rowSlope returns the coefficient of xᵖ at y, and its derivative with respect to y.
func (c *cell) rowSlope(p int, y float64) (v, slope float64) {
	cubic := c[p][3] * y
	square := cubic + c[p][2]
	linear := square*y + c[p][1]
	return linear*y + c[p][0], (cubic+square)*y + linear
}

// horner returns c0 + c1·x + c2·x² + c3·x³ by Horner's rule, which takes the fewest operations.
func horner(x, c0, c1, c2, c3 float64) float64 { return ((c3*x+c2)*x+c1)*x + c0 }

// estrin returns the same cubic by Estrin's scheme, which has the shortest chain of dependent operations.
func estrin(x, c0, c1, c2, c3 float64) float64 { return (c3*x+c2)*(x*x) + (c1*x + c0) }
