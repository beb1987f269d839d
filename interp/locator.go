package interp

import "math"

// A locator finds the cell that holds a state. The kernels read its fields.
//
// Every node begins a cell, the last on each axis too: that one is only ever
// evaluated at its lower edge. So a state on the upper edge of the domain, or
// one that rounds onto it, needs no special case.
type locator struct {
	kappaMin, kappaMax float64
	gammaMin, gammaMax float64

	perKappa   float64 // cells per unit of κ
	firstKappa float64 // number of the first κ node

	perOctave  float64 // cells per octave of Γ
	firstGamma uint64  // number of the first Γ node
	shift      uint64  // how many low bits of Γ are its position in the cell
	fraction   uint64  // mask of those bits
	perWidth   uint64  // minus the exponent bits of Γ, the bits of 1/(cell width)

	// Vector code numbers a cell without converting to integers: the low 32 bits of
	// i·rowCells + origin, plus the bits of Γ over shift, are i·rowCells + j.
	rowCells, origin float64
}

const exponentMask = 0x7ff << mantissaBits

func newLocator(g Grid, rowCells int) locator {
	firstKappa, _ := g.kappaSpan()
	firstGamma, _ := g.gammaSpan()
	perOctave := float64(g.CellsPerOctave)
	return locator{
		kappaMin: g.Kappa.Min, kappaMax: g.Kappa.Max,
		gammaMin: g.Gamma.Min, gammaMax: g.Gamma.Max,
		perKappa:   float64(g.CellsPerKappa),
		firstKappa: float64(firstKappa),
		perOctave:  perOctave,
		firstGamma: uint64(firstGamma),
		shift:      uint64(g.gammaShift()),
		fraction:   1<<g.gammaShift() - 1,
		perWidth:   math.Float64bits(perOctave) + math.Float64bits(1),
		rowCells:   float64(rowCells),
		origin:     0x1.8p52 - float64(firstGamma),
	}
}

func (l *locator) contains(kappa, gamma float64) bool {
	return kappa >= l.kappaMin && kappa <= l.kappaMax && gamma >= l.gammaMin && gamma <= l.gammaMax
}

// kappaCell returns the cell of a κ in the domain, and its position there from 0
// to 1. At the lower edge the position may round to just under 0.
func (l *locator) kappaCell(kappa float64) (i int, x float64) {
	x = kappa*l.perKappa - l.firstKappa
	i = int(x)
	return i, x - float64(i)
}

// gammaCell returns the cell of a Γ in the domain, and its exact position there.
func (l *locator) gammaCell(gamma float64) (j int, y float64) {
	b := math.Float64bits(gamma)
	// Under the exponent of perOctave, the low bits are worth 0 to 1.
	y = math.Float64frombits(b&l.fraction|math.Float64bits(l.perOctave)) - l.perOctave
	return int(b>>(l.shift&63) - l.firstGamma), y
}

// perGamma returns the cells per unit of Γ around gamma.
func (l *locator) perGamma(gamma float64) float64 {
	return math.Float64frombits(l.perWidth - math.Float64bits(gamma)&exponentMask)
}
