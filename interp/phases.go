package interp

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// A phaseMap finds the patch that holds a state. Two edges divide the Γ at each κ into three regions. For the
// stable phases, the edges are the boundaries. For one phase alone, the lower edge is its limit, and the upper
// is +Inf. The assembly kernels read the fields.
type phaseMap struct {
	bounds         locator // only for contains
	innerWords     box
	gamma          Range
	lines          boundaryLines
	numerators     [2]float64 // each edge is its numerator over one of the lines' reciprocals
	boundaryBounds []boundaryBounds

	// slots holds the index of the patch for each band of κ and each region. Outside the domain it is len(patches).
	slots   [][regions]uint8
	patches []*Table
	phaseOf []Phase // of each patch, and then NoPhase

	branches []branch
	alone    []*Table // the table of each branch
}

const (
	// Patches meet only where bands of κ do.
	bandsPerKappa = 4
	regions       = 3
)

func bandOf(kappa float64) int { return int(kappa * bandsPerKappa) }

func newPhaseMap(g Grid, lines *boundaryLines, branches []branch) (*phaseMap, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	if end := lines.kappaNode(len(lines.nodes) - 1); end <= g.Kappa.Max {
		return nil, fmt.Errorf("its boundaries end at kappa %g, and must go past %g", end, g.Kappa.Max)
	}
	m := &phaseMap{bounds: newLocator(g, 0, 0), gamma: g.Gamma, lines: *lines, numerators: [2]float64{boundarySteps, boundarySteps}, branches: branches}
	m.innerWords = innerBox(&m.bounds)
	for _, b := range branches {
		m.patches, m.phaseOf = append(m.patches, b.patches...), append(m.phaseOf, slices.Repeat([]Phase{b.phase}, len(b.patches))...)
	}
	m.phaseOf = append(m.phaseOf, NoPhase)

	phases := [regions]Phase{Fluid, BCC, FCC}
	if len(branches) == 1 {
		m.numerators, phases = [2]float64{branches[0].limit * boundarySteps, math.Inf(1)}, [regions]Phase{NoPhase, NoPhase, NoPhase}
		phases[min(branches[0].phase, 1)] = branches[0].phase
	}
	outside := uint8(m.outside())
	m.slots = slices.Repeat([][regions]uint8{{outside, outside, outside}}, bandOf(g.Kappa.Max)+1)
	for band := bandOf(g.Kappa.Min); band <= bandOf(g.Kappa.Max); band++ {
		from, to := g.Kappa.clamp(float64(band)/bandsPerKappa), g.Kappa.clamp(float64(band+1)/bandsPerKappa)
		for i, patch := range m.patches {
			if region, kappa := slices.Index(phases[:], m.phaseOf[i]), patch.info.Grid.Kappa; kappa.Contains(from) && kappa.Contains(to) {
				m.slots[band][region] = uint8(i)
			}
		}
	}
	m.boundaryBounds = m.newBoundaryBounds(g.Kappa)
	return m, m.checkCoverage(g.Kappa, phases)
}

// outside returns what find gives outside the domain.
func (m *phaseMap) outside() int { return len(m.patches) }

// edges returns the greatest Γ of the first two regions, at a κ within the grid.
func (m *phaseMap) edges(kappa float64) (lower, upper float64) {
	melting, transition := m.lines.reciprocals(kappa)
	if upper = math.Inf(1); transition > 0 {
		upper = m.numerators[1] / transition
	}
	return m.numerators[0] / melting, upper
}

// regionPatch returns the patch of a region, at a κ within the grid.
func (m *phaseMap) regionPatch(kappa float64, region int) int {
	return int(m.slots[bandOf(kappa)][region])
}

// find returns the index of the patch that holds a state.
func (m *phaseMap) find(kappa, gamma float64) int {
	if m.bounds.contains(kappa, gamma) {
		if patch := m.boundsAt(highWord(kappa)).patch(highWord(gamma)); patch != undecided {
			return int(patch)
		}
	}
	return m.findExactly(kappa, gamma)
}

// findExactly is find, from the edges themselves.
func (m *phaseMap) findExactly(kappa, gamma float64) int {
	if !m.bounds.contains(kappa, gamma) {
		return m.outside()
	}
	lower, upper := m.edges(kappa)
	return m.regionPatch(kappa, int(oneIf(gamma > lower)+oneIf(gamma > upper)))
}

// A span is the Γ that one patch serves at some κ.
type span struct {
	Range
	patch int
}

// regionSpans returns the span of each region within the grid. An empty one has Min > Max.
func (m *phaseMap) regionSpans(kappa float64) [regions]span {
	lower, upper := m.edges(kappa)
	slots := &m.slots[bandOf(kappa)]
	return [regions]span{
		{Range{m.gamma.Min, min(lower, m.gamma.Max)}, int(slots[0])},
		{Range{max(nextUp(lower), m.gamma.Min), min(upper, m.gamma.Max)}, int(slots[1])},
		{Range{max(nextUp(upper), m.gamma.Min), m.gamma.Max}, int(slots[2])},
	}
}

// nextUp returns the float after a positive one, or +Inf.
func nextUp(v float64) float64 {
	return math.Float64frombits(min(math.Float64bits(v)+1, exponentMask))
}

// spans returns the n spans of the domain at a κ within the grid, in rising order. There is at least one.
func (m *phaseMap) spans(kappa float64) (spans [regions]span, n int) {
	for _, s := range m.regionSpans(kappa) {
		if s.Min <= s.Max && s.patch != m.outside() {
			spans[n], n = s, n+1
		}
	}
	return spans, n
}

func (m *phaseMap) gammaRange(kappa float64) Range {
	spans, n := m.spans(kappa)
	return Range{spans[0].Min, spans[max(n-1, 0)].Max}
}

// boundaryLines evaluates [Boundaries]. A float32 node times a 28-bit fraction is exact in float64, so
// no processor or compiler can round a boundary differently.
type boundaryLines struct {
	cellsPerKappa float64
	nodes         []boundaryNode
	turns         []float64 // the κ at which a line turns from rising to falling, or back
}

// A boundaryNode is 1/Γ at melting, and where fcc begins.
type boundaryNode [2]float32

const (
	// boundaryBits is how many bits give the position of κ between two nodes, and boundarySteps is the sum of the
	// nodes' weights.
	boundaryBits  = 28
	boundarySteps = 1 << boundaryBits

	// leastNormal is the least float32 that no processor mode reads as zero.
	leastNormal = 0x1p-126

	maxBoundaryResolution = 1 << 14
	maxBoundaryNodes      = 1 << 20
)

func newBoundaryLines(b Boundaries) (*boundaryLines, error) {
	if n := b.CellsPerKappa; n < 1 || n > maxBoundaryResolution || bits.OnesCount(uint(n)) != 1 {
		return nil, fmt.Errorf("its boundaries have %d cells per unit of kappa, which is not a power of two up to %d", n, maxBoundaryResolution)
	}
	if len(b.Melting) != len(b.Transition) || len(b.Melting) > maxBoundaryNodes {
		return nil, fmt.Errorf("its boundaries have %d and %d nodes, which must be equal and at most %d", len(b.Melting), len(b.Transition), maxBoundaryNodes)
	}
	l := &boundaryLines{cellsPerKappa: float64(b.CellsPerKappa)}
	var slopes boundaryNode // each line's last slope that was not zero
	for i, melting := range b.Melting {
		node := boundaryNode{melting, b.Transition[i]}
		if !(melting >= leastNormal && melting <= math.MaxFloat32 && node[1] <= melting && node[1] >= -math.MaxFloat32) {
			return nil, fmt.Errorf("1/gamma on its boundaries is %g and %g at kappa %g; both must be finite, and the first positive and the greater", melting, node[1], l.kappaNode(i))
		}
		for k := 0; i > 0 && k < len(node); k++ {
			if slope := node[k] - l.nodes[i-1][k]; slope != 0 {
				if slopes[k] != 0 && (slope > 0) != (slopes[k] > 0) {
					l.turns = append(l.turns, l.kappaNode(i-1))
				}
				slopes[k] = slope
			}
		}
		l.nodes = append(l.nodes, node)
	}
	return l, nil
}

func (l *boundaryLines) boundaries() Boundaries {
	b := Boundaries{CellsPerKappa: int(l.cellsPerKappa)}
	for _, node := range l.nodes {
		b.Melting, b.Transition = append(b.Melting, node[0]), append(b.Transition, node[1])
	}
	return b
}

func (l *boundaryLines) kappaNode(i int) float64 { return float64(i) / l.cellsPerKappa }

// cell returns the nodes on either side of κ, and the weight of the upper one.
func (l *boundaryLines) cell(kappa float64) (nodes *[2]boundaryNode, weight float64) {
	n := int64(kappa * (l.cellsPerKappa * boundarySteps))
	return (*[2]boundaryNode)(l.nodes[n>>boundaryBits:]), float64(n & (boundarySteps - 1))
}

// reciprocals returns boundarySteps/Γ on each line.
func (l *boundaryLines) reciprocals(kappa float64) (melting, transition float64) {
	c, x := l.cell(kappa)
	return float64(c[0][0])*(boundarySteps-x) + float64(c[1][0])*x, float64(c[0][1])*(boundarySteps-x) + float64(c[1][1])*x
}

// melting returns GammaMelt.
func (l *boundaryLines) melting(kappa float64) float64 {
	reciprocal, _ := l.reciprocals(kappa)
	return boundarySteps / reciprocal
}

// meltingSlope returns the derivative of GammaMelt.
func (l *boundaryLines) meltingSlope(kappa float64) float64 {
	c, _ := l.cell(kappa)
	gamma := l.melting(kappa)
	return gamma * gamma * l.cellsPerKappa * (float64(c[0][0]) - float64(c[1][0]))
}
