package interp

import "math"

// A locator finds the cell that holds a state. The kernels read its fields.
//
// Every node begins a cell, the last on each axis too: that one is only ever
// evaluated at its lower edge. So a state on the upper edge of the domain, or
// one that rounds onto it, needs no special case.
type locator struct {
	// The grid's bounds, as the bits of floats. Bits order the positive floats and put all
	// others above them, and comparing them spares the floating-point units.
	kappaMin, kappaMax uint64
	gammaMin, gammaMax uint64

	// The cells per unit of κ, and a little more, so that no node rounds into the cell before it.
	// yukawa.h has the same number, or the two would disagree on where a ceiling steps.
	perKappa float64

	shift    uint64 // how many low bits of Γ are its position in the cell
	edge     uint64 // mask of the other bits, which are the cell's lower edge
	perWidth uint64 // less the exponent bits of Γ, the bits of 1/(cell width)

	// Cells are numbered i·rowCells + j − first, where i and j are as in
	// Grid.kappaNode and Grid.gammaNode.
	rowCells, first, firstKappa int

	// Vector code finds that number without converting to integers: it is the low 32
	// bits of i·rowCellsFloat + origin, plus j.
	rowCellsFloat, origin float64
}

const exponentMask = 0x7ff << mantissaBits

func newLocator(g Grid, rowCells int) locator {
	bits := math.Float64bits
	firstKappa, _ := g.kappaSpan()
	firstGamma, _ := g.gammaSpan()
	return locator{
		kappaMin: bits(math.Abs(g.Kappa.Min)), kappaMax: bits(g.Kappa.Max),
		gammaMin: bits(g.Gamma.Min), gammaMax: bits(g.Gamma.Max),
		perKappa: float64(g.CellsPerKappa) * (1 + 0x1p-50),
		shift:    uint64(g.gammaShift()),
		edge:     math.MaxUint64 << g.gammaShift(),
		perWidth: bits(float64(g.CellsPerOctave)) + bits(1),
		rowCells: rowCells, first: firstKappa*rowCells + firstGamma, firstKappa: firstKappa,
		rowCellsFloat: float64(rowCells),
		origin:        0x1.8p52 - float64(firstKappa)*float64(rowCells) - float64(firstGamma),
	}
}

// contains reports whether a state is on the grid. It knows nothing of an outline.
func (l *locator) contains(kappa, gamma float64) bool {
	const minusZero = 1 << 63
	k, g := math.Float64bits(kappa), math.Float64bits(gamma)
	return g >= l.gammaMin && g <= l.gammaMax && k >= l.kappaMin && (k <= l.kappaMax || k == minusZero && l.kappaMin == 0)
}

// row returns the row of cells that holds a κ on the grid, counted from the first.
func (l *locator) row(kappa float64) int { return int(kappa*l.perKappa) - l.firstKappa }

// find returns the number of the cell that holds a state on the grid. x runs from
// 0 to 1 across the cell in κ, and y is exactly Γ less the cell's lower edge.
func (l *locator) find(kappa, gamma float64) (cell int, x, y float64) {
	x = kappa * l.perKappa
	b := math.Float64bits(gamma)
	return int(x)*l.rowCells + (int(b>>(l.shift&63)) - l.first), x - float64(int(x)), gamma - math.Float64frombits(b&l.edge)
}

// perGamma returns the cells per unit of Γ around gamma.
func (l *locator) perGamma(gamma float64) float64 {
	return math.Float64frombits(l.perWidth - math.Float64bits(gamma)&exponentMask)
}
