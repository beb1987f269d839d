package interp

import (
	"fmt"
	"math"
	"math/bits"
)

// Range is the closed interval from Min to Max.
type Range struct{ Min, Max float64 }

// Contains reports whether Min ≤ v ≤ Max.
func (r Range) Contains(v float64) bool { return v >= r.Min && v <= r.Max }

func (r Range) clamp(v float64) float64 { return min(max(v, r.Min), r.Max) }

// Grid is a table's nodes, and the bounds of its domain. The nodes in κ are the multiples of 1/CellsPerKappa.
// The nodes in Γ divide each octave, from one power of two to the next, into CellsPerOctave equal cells. Both
// ranges begin and end on nodes.
//
// Make one with [NewGrid].
type Grid struct {
	Kappa, Gamma   Range
	CellsPerKappa  int
	CellsPerOctave int // a power of two
}

const (
	// maxNodes keeps a table under 2 GB.
	maxNodes = 1 << 23
	// maxResolution bounds CellsPerKappa and CellsPerOctave.
	maxResolution = 1 << 12

	mantissaBits = 52
)

// These bounds are far beyond any physical state. Within them, the arithmetic that finds a cell is exact.
var (
	kappaBounds = Range{0, 1e3}
	gammaBounds = Range{0x1p-100, 0x1p100}
)

// NewGrid returns the smallest grid of the given resolution that covers both ranges and has seven nodes or more
// on each axis, as the spline's end conditions need. A range with fewer nodes is extended downward, or upward
// once it reaches κ = 0. A grid may have 2²³ nodes at most.
func NewGrid(kappa, gamma Range, cellsPerKappa, cellsPerOctave int) (Grid, error) {
	switch {
	case !kappaBounds.Contains(kappa.Min) || !kappaBounds.Contains(kappa.Max) || kappa.Min >= kappa.Max:
		return Grid{}, fmt.Errorf("kappa range %g to %g must rise, within %g to %g", kappa.Min, kappa.Max, kappaBounds.Min, kappaBounds.Max)
	case !gammaBounds.Contains(gamma.Min) || !gammaBounds.Contains(gamma.Max) || gamma.Min >= gamma.Max:
		return Grid{}, fmt.Errorf("gamma range %g to %g must rise, within %.2g to %.2g", gamma.Min, gamma.Max, gammaBounds.Min, gammaBounds.Max)
	case cellsPerKappa < 1 || cellsPerKappa > maxResolution:
		return Grid{}, fmt.Errorf("%d cells per unit of kappa is not from 1 to %d", cellsPerKappa, maxResolution)
	case cellsPerOctave < 1 || cellsPerOctave > maxResolution || cellsPerOctave&(cellsPerOctave-1) != 0:
		return Grid{}, fmt.Errorf("%d cells per octave of gamma is not a power of two from 1 to %d", cellsPerOctave, maxResolution)
	}
	g := Grid{Kappa: kappa, Gamma: gamma, CellsPerKappa: cellsPerKappa, CellsPerOctave: cellsPerOctave}

	first, last := g.kappaSpan()
	last = max(last, endNodes-1)
	g.Kappa = Range{g.kappaNode(min(first, last-endNodes+1)), g.kappaNode(last)}

	first, last = g.gammaSpan()
	g.Gamma = Range{g.gammaNode(min(first, last-endNodes+1)), g.gammaNode(last)}

	if nk, ng := g.Size(); nk > maxNodes/ng {
		return Grid{}, fmt.Errorf("a grid of %d × %d nodes is over the limit of %d nodes", nk, ng, maxNodes)
	}
	return g, nil
}

// check returns an error unless NewGrid could have made g.
func (g Grid) check() error {
	made, err := NewGrid(g.Kappa, g.Gamma, g.CellsPerKappa, g.CellsPerOctave)
	if err == nil && made != g {
		return fmt.Errorf("the ranges of grid %+v must end on nodes, %d or more cells apart", g, endNodes-1)
	}
	return err
}

// Size returns the number of nodes along each axis.
func (g Grid) Size() (kappas, gammas int) {
	firstKappa, lastKappa := g.kappaSpan()
	firstGamma, lastGamma := g.gammaSpan()
	return lastKappa - firstKappa + 1, lastGamma - firstGamma + 1
}

// Nodes returns the nodes along each axis, in rising order.
func (g Grid) Nodes() (kappas, gammas []float64) {
	for i, last := g.kappaSpan(); i <= last; i++ {
		kappas = append(kappas, g.kappaNode(i))
	}
	for j, last := g.gammaSpan(); j <= last; j++ {
		gammas = append(gammas, g.gammaNode(j))
	}
	return kappas, gammas
}

// kappaNode returns κ at node i, where node 0 is κ = 0.
func (g Grid) kappaNode(i int) float64 { return float64(i) / float64(g.CellsPerKappa) }

// gammaNode returns Γ at node j: the float whose exponent and leading mantissa bits form the integer j.
func (g Grid) gammaNode(j int) float64 { return math.Float64frombits(uint64(j) << g.gammaShift()) }

// gammaShift returns how many low bits of Γ give its position within a cell.
func (g Grid) gammaShift() uint {
	return uint(mantissaBits - bits.TrailingZeros(uint(g.CellsPerOctave)))
}

// kappaSpan returns the indices of the nearest nodes that enclose g.Kappa.
func (g Grid) kappaSpan() (first, last int) {
	n := float64(g.CellsPerKappa)
	first, last = int(math.Round(g.Kappa.Min*n)), int(math.Round(g.Kappa.Max*n))
	if g.kappaNode(first) > g.Kappa.Min {
		first--
	}
	if g.kappaNode(last) < g.Kappa.Max {
		last++
	}
	return first, last
}

// gammaSpan returns the indices of the nearest nodes that enclose g.Gamma.
func (g Grid) gammaSpan() (first, last int) {
	shift := g.gammaShift()
	return int(math.Float64bits(g.Gamma.Min) >> shift), int((math.Float64bits(g.Gamma.Max)-1)>>shift) + 1
}

// A locator finds the cell that holds a state. The assembly kernels read its fields.
//
// Every node begins a cell, including the last node on each axis, whose cell is evaluated only at its lower
// edge. So a state on the domain's upper edge, or a state that rounds onto that edge, needs no special case.
type locator struct {
	// The grid's bounds, as float64 bit patterns. Compared as unsigned integers, positive floats keep their order,
	// and negative floats and NaN are greater than all. This leaves the floating-point units free.
	kappaMin, kappaMax uint64
	gammaMin, gammaMax uint64

	// The cells per unit of κ, increased slightly so that no node rounds into the previous cell. yukawa.h must use
	// the same number, or Go and C would disagree on where a ceiling steps.
	cellsPerKappa float64

	shift        uint64 // how many low bits of Γ are its position in the cell
	edgeMask     uint64 // mask of the other bits, which are the cell's lower edge
	invWidthBias uint64 // subtracting the exponent bits of Γ gives the bits of 1/(cell width)

	// A cell's index is i·kappaStride + j·gammaStride − firstCell, where i and j are as in Grid.kappaNode and
	// Grid.gammaNode.
	kappaStride, gammaStride, firstCell, firstKappa int

	// The bundle kernels, whose gammaStride is 1, find a cell's index without converting floats to integers: it is
	// the low 32 bits of the float i·kappaStrideFloat + cellBias, plus j.
	kappaStrideFloat, cellBias float64
}

// noGrid contains no state. It is the locator of a table with phases, which therefore takes the out-of-range path
// of every look-up and finds the phase there. A table without phases pays nothing for that.
var noGrid = locator{gammaMin: 1}

const exponentMask = 0x7ff << mantissaBits

func newLocator(g Grid, kappaStride, gammaStride int) locator {
	bits := math.Float64bits
	firstKappa, _ := g.kappaSpan()
	firstGamma, _ := g.gammaSpan()
	return locator{
		kappaMin: bits(math.Abs(g.Kappa.Min)), kappaMax: bits(g.Kappa.Max),
		gammaMin: bits(g.Gamma.Min), gammaMax: bits(g.Gamma.Max),
		cellsPerKappa: float64(g.CellsPerKappa) * (1 + 0x1p-50),
		shift:         uint64(g.gammaShift()),
		edgeMask:      math.MaxUint64 << g.gammaShift(),
		invWidthBias:  bits(float64(g.CellsPerOctave)) + bits(1),
		kappaStride:   kappaStride, gammaStride: gammaStride, firstCell: firstKappa*kappaStride + firstGamma*gammaStride, firstKappa: firstKappa,
		kappaStrideFloat: float64(kappaStride),
		cellBias:         0x1.8p52 - float64(firstKappa)*float64(kappaStride) - float64(firstGamma)*float64(gammaStride),
	}
}

// contains reports whether a state is within the grid's rectangle. It ignores any ceiling.
func (l *locator) contains(kappa, gamma float64) bool {
	const minusZero = 1 << 63
	k, g := math.Float64bits(kappa), math.Float64bits(gamma)
	return g >= l.gammaMin && g <= l.gammaMax && k >= l.kappaMin && (k <= l.kappaMax || k == minusZero && l.kappaMin == 0)
}

// row returns the row of cells that holds a κ on the grid. Row 0 begins at the grid's least κ.
func (l *locator) row(kappa float64) int { return int(kappa*l.cellsPerKappa) - l.firstKappa }

// find returns the index of the cell that holds a state on the grid. x runs from 0 to 1 across the cell in κ,
// and y is exactly Γ minus the cell's lower edge.
func (l *locator) find(kappa, gamma float64) (cell int, x, y float64) {
	x = kappa * l.cellsPerKappa
	b := math.Float64bits(gamma)
	return int(x)*l.kappaStride + (int(b>>(l.shift&63))*l.gammaStride - l.firstCell), x - float64(int(x)), gamma - math.Float64frombits(b&l.edgeMask)
}

// cellsPerGamma returns the cells per unit of Γ around gamma, which is 1/(cell width).
func (l *locator) cellsPerGamma(gamma float64) float64 {
	return math.Float64frombits(l.invWidthBias - math.Float64bits(gamma)&exponentMask)
}
