package interp

import (
	"math"
	"slices"
)

// panelLanes is the most quantities in a panel. Their coefficients at one node fill a cache line.
const panelLanes = 2 * laneGroup

// A panel is up to eight quantities of a bundle, with their B-spline coefficients interleaved as in a spline.
// The assembly kernels read the fields.
type panel struct {
	count  int       // of quantities
	lanes  int       // count, rounded up to four or eight
	rowLen int       // coefficients from one κ to the next
	coef   []float64 // indexed [κ][Γ][lane]

	// Division is slow, so lanes with the same weight share it. weights holds each distinct weight, starting with
	// the weight 1, and weightOf holds each lane's index into weights.
	weights  []weighting
	weightOf [panelLanes]int
	squared  [panelLanes]bool
}

// newPanel copies quantities from a table's spline to the start of memory.
func newPanel(from *spline, qs []Quantity, memory []float64) panel {
	nodes := len(from.coef) / from.lanes
	p := panel{count: len(qs), lanes: paddedLanes(len(qs)), weights: []weighting{unweighted}}
	p.rowLen, p.coef = from.rowLen/from.lanes*p.lanes, memory[:nodes*p.lanes]
	sources := make([]int, len(qs))
	for lane, q := range qs {
		w := quantities[q].weighting
		weight := weighting{a: w.a, b: w.b, c: w.c}
		if !slices.Contains(p.weights, weight) {
			p.weights = append(p.weights, weight)
		}
		sources[lane], p.weightOf[lane], p.squared[lane] = laneOf(q), slices.Index(p.weights, weight), w.squared
	}
	for node := range nodes {
		for lane, source := range sources {
			p.coef[node*p.lanes+lane] = from.coef[node*from.lanes+source]
		}
	}
	return p
}

// evaluate sets dst[lane][i] to each quantity at one state, whose stencil has its offset in nodes.
func (p *panel) evaluate(dst [][]float64, i int, st *stencil, kappa, gamma float64) {
	var rows [4][panelLanes]float64 // summed along Γ
	g0, g1, g2, g3 := st.gamma[0], st.gamma[1], st.gamma[2], st.gamma[3]
	for r := range rows {
		row, c := rows[r][:p.count], p.coef[st.offset*p.lanes+r*p.rowLen:]
		c0, c1, c2, c3 := c[:len(row)], c[p.lanes:][:len(row)], c[2*p.lanes:][:len(row)], c[3*p.lanes:][:len(row)]
		for lane := range row {
			row[lane] = g0*c0[lane] + g1*c1[lane] + g2*c2[lane] + g3*c3[lane]
		}
	}
	for lane := range p.count {
		// The four weights in κ add up to 1, so three are enough. That saves the vector kernels a load.
		r1 := rows[1][lane]
		v := r1 + st.kappa[0]*(rows[0][lane]-r1) + st.kappa[2]*(rows[2][lane]-r1) + st.kappa[3]*(rows[3][lane]-r1)
		if v *= 1 / p.weights[p.weightOf[lane]].weight(kappa, gamma); p.squared[lane] {
			v = math.Sqrt(v)
		}
		dst[lane][i] = v
	}
}
