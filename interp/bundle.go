package interp

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Bundle is several quantities of a table, stored together so that one pass over the states looks them all up.
// It takes 8 bytes a node for each quantity, with their number rounded up to a multiple of four. Its time too
// rises in steps of four quantities. docs/performance.md compares it with a [Surface] for each quantity.
type Bundle struct {
	locator    locator // of the table's spline, so a cell's index counts nodes
	gammaBases []basis
	groups     []quantityGroup // all but the last are full
	count      int             // of quantities

	phases *phaseBundle // if not nil, the bundle has no groups of its own
}

// Bundle returns a new bundle of the given quantities. It is an error to give no quantity, the same quantity
// twice, or a quantity that the table lacks.
func (t *Table) Bundle(qs ...Quantity) (*Bundle, error) {
	if len(qs) == 0 {
		return nil, errors.New("a bundle needs at least one quantity")
	}
	for i, q := range qs {
		if err := t.checkHolds(q); err != nil {
			return nil, err
		}
		if slices.Contains(qs[:i], q) {
			return nil, fmt.Errorf("%v is in the bundle twice", q)
		}
	}
	return t.newBundle(qs), nil
}

func (t *Table) newBundle(qs []Quantity) *Bundle {
	if t.phases != nil {
		return t.phases.newBundle(qs)
	}
	s := &t.spline
	b := &Bundle{locator: s.locator, gammaBases: s.gammaBases, count: len(qs)}
	memory := allocate(len(s.coef) / s.lanes * paddedLanes(len(qs)))
	for part := range slices.Chunk(qs, groupLanes) {
		g := newQuantityGroup(t, part, memory)
		b.groups, memory = append(b.groups, g), memory[len(g.coef):]
	}
	return b
}

// locate is spline.locate, with the offset in nodes.
func (b *Bundle) locate(st *stencil, kappa, gamma float64) {
	l := &b.locator
	cell, x, y := l.find(kappa, gamma)
	kappaBasis.at(&st.kappa, x)
	b.gammaBases[int(math.Float64bits(gamma)>>(l.shift&63))&(len(b.gammaBases)-1)].at(&st.gamma, y*l.cellsPerGamma(gamma))
	st.offset = cell
}

// Batch sets dst[k][i] to the bundle's quantity k at (kappas[i], gammas[i]), and returns how many states were
// outside the domain, where the results are NaN. The slices may overlap as in [Surface.Batch].
//
// Batch panics unless dst has a slice for each quantity and all slices have the same length.
func (b *Bundle) Batch(dst [][]float64, kappas, gammas []float64) (missed int) {
	if len(dst) != b.count {
		panic("interp: a bundle's batch needs one result slice for each quantity")
	}
	checkLengths(len(kappas), gammas)
	checkLengths(len(kappas), dst...)
	if b.phases != nil {
		return b.phases.batch(dst, kappas, gammas)
	}
	return bundleBatch(b, dst, kappas, gammas)
}

// groupLanes is the most quantities in a group. Their coefficients at one node fill a cache line.
const groupLanes = 2 * vectorLanes

// A quantityGroup is up to eight quantities of a bundle, with their B-spline coefficients interleaved as in a spline.
// The assembly kernels read the fields.
type quantityGroup struct {
	count  int       // of quantities
	lanes  int       // count, rounded up to four or eight
	rowLen int       // coefficients from one κ to the next
	coef   []float64 // indexed [κ][Γ][lane]

	// Division is slow, so lanes with the same weight share it. weights holds each distinct weight, starting with
	// the weight 1, and weightOf holds each lane's index into weights.
	weights  []weighting
	weightOf [groupLanes]int
	squared  [groupLanes]bool
}

// newQuantityGroup copies quantities from a table's spline to the start of memory.
func newQuantityGroup(t *Table, qs []Quantity, memory []float64) quantityGroup {
	from := &t.spline
	nodes := len(from.coef) / from.lanes
	g := quantityGroup{count: len(qs), lanes: paddedLanes(len(qs)), weights: []weighting{unweighted}}
	g.rowLen, g.coef = from.rowLen/from.lanes*g.lanes, memory[:nodes*g.lanes]
	sources := make([]int, len(qs))
	for lane, q := range qs {
		w := quantities[q].weighting
		weight := weighting{a: w.a, b: w.b, c: w.c}
		if !slices.Contains(g.weights, weight) {
			g.weights = append(g.weights, weight)
		}
		sources[lane], g.weightOf[lane], g.squared[lane] = t.laneOf[q], slices.Index(g.weights, weight), w.squared
	}
	for node := range nodes {
		for lane, source := range sources {
			g.coef[node*g.lanes+lane] = from.coef[node*from.lanes+source]
		}
	}
	return g
}

// evaluate sets dst[lane][i] to each quantity at one state, whose stencil has its offset in nodes.
func (g *quantityGroup) evaluate(dst [][]float64, i int, st *stencil, kappa, gamma float64) {
	var rows [4][groupLanes]float64 // summed along Γ
	g0, g1, g2, g3 := st.gamma[0], st.gamma[1], st.gamma[2], st.gamma[3]
	for r := range rows {
		row, c := rows[r][:g.count], g.coef[st.offset*g.lanes+r*g.rowLen:]
		c0, c1, c2, c3 := c[:len(row)], c[g.lanes:][:len(row)], c[2*g.lanes:][:len(row)], c[3*g.lanes:][:len(row)]
		for lane := range row {
			row[lane] = g0*c0[lane] + g1*c1[lane] + g2*c2[lane] + g3*c3[lane]
		}
	}
	for lane := range g.count {
		// The four weights in κ add up to 1, so three are enough. That saves the vector kernels a load.
		r1 := rows[1][lane]
		v := r1 + st.kappa[0]*(rows[0][lane]-r1) + st.kappa[2]*(rows[2][lane]-r1) + st.kappa[3]*(rows[3][lane]-r1)
		if v *= 1 / g.weights[g.weightOf[lane]].weight(kappa, gamma); g.squared[lane] {
			v = math.Sqrt(v)
		}
		dst[lane][i] = v
	}
}

// A phaseBundle is a [Bundle] of a table with phases.
type phaseBundle struct {
	*phaseMap
	bundles []*Bundle // of each patch
	melting int       // the place of GammaMelt among the quantities, or −1
}

func (m *phaseMap) newBundle(qs []Quantity) *Bundle {
	p := &phaseBundle{phaseMap: m, melting: slices.Index(qs, GammaMelt)}
	for _, patch := range m.patches {
		p.bundles = append(p.bundles, patch.newBundle(qs))
	}
	return &Bundle{count: len(qs), phases: p}
}

// batch implements Bundle.Batch.
func (p *phaseBundle) batch(dst [][]float64, kappas, gammas []float64) (missed int) {
	var block locatedBlock
	for from := 0; from < len(kappas); from += phaseBlock {
		to := min(from+phaseBlock, len(kappas))
		columns := sliceColumns(dst, from, to)
		block.locate(p.phaseMap, kappas[from:to], gammas[from:to])
		if p.melting < 0 {
			missed += p.lookUp(&block, columns[:len(dst)], kappas[from:to], gammas[from:to])
			continue
		}
		var melting [phaseBlock]float64 // found first, since a result may replace an input
		block.melting(p.phaseMap, melting[:], kappas[from:to])
		missed += p.lookUp(&block, columns[:len(dst)], kappas[from:to], gammas[from:to])
		copy(columns[p.melting], melting[:])
	}
	return missed
}

// lookUp looks up one block in the patches.
func (p *phaseBundle) lookUp(block *locatedBlock, dst [][]float64, kappas, gammas []float64) (missed int) {
	if block.isOnePatch {
		return bundleBatch(p.bundles[block.patch], dst, kappas, gammas)
	}
	var sorted sortedBlock
	sorted.sort(p.phaseMap, block.patches[:len(kappas)], kappas, gammas)
	for patch, bundle := range p.bundles {
		if from, to := sorted.of(patch); from < to {
			columns := sliceColumns(dst, from, to)
			bundleBatch(bundle, columns[:len(dst)], sorted.kappas[from:to], sorted.values[from:to])
		}
	}
	for _, column := range dst {
		missed = sorted.unsort(p.phaseMap, column)
	}
	return missed
}

// sliceColumns returns a range of each column. An array, unlike a slice, needs no allocation.
func sliceColumns(columns [][]float64, from, to int) (parts [numQuantities][]float64) {
	for k, column := range columns {
		parts[k] = column[from:to]
	}
	return parts
}
