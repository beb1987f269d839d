package interp

import "math"

// A guide guesses a root to about 10⁻³, in place of a search. It tabulates Γ against κ
// and the odds of Inverse.odds. Their logarithm is close to linear in ln Γ whether a
// quantity follows a power law, changes sign or levels off, and their bits stand in for it.
type guide struct {
	gammas      []float32 // indexed [line][bucket]
	lines       []int     // of the start of each row of cells; the next is of its end
	buckets     int
	least, most int64   // the bits of the odds that the buckets span
	shift       uint64  // how many of those bits are the position in a bucket
	perBucket   float64 // 2^−shift
}

// newGuide returns the guide to a function of the state that rises with Γ. Odds depend on where a
// row of cells ends, so a row shares a line with the one before only if they end together.
func newGuide(g Grid, o outline, odds func(kappa, gamma float64) float64) guide {
	kappas, gammas := g.Nodes()
	gd := guide{least: math.MaxInt64}
	var keys [][]int64
	addLine := func(row int, kappa float64) {
		line := make([]int64, o[row]-2)
		for j := range line {
			if v := odds(kappa, gammas[j+1]); v > 0 && v < math.MaxFloat64 {
				line[j] = int64(math.Float64bits(v))
				gd.least, gd.most = min(gd.least, line[j]), max(gd.most, line[j])
			}
		}
		keys = append(keys, line)
	}
	for row, kappa := range kappas {
		if row > 0 && o[row] != o[row-1] {
			addLine(row-1, kappa*(1-1e-9))
		}
		gd.lines = append(gd.lines, len(keys))
		addLine(row, max(kappa, kappas[1]/4)) // a mean field hides the rest at κ = 0
	}
	gd.least = min(gd.least, gd.most)
	for (gd.most-gd.least)>>gd.shift >= 2*int64(len(gammas))-2 {
		gd.shift++
	}
	gd.least &^= 1<<gd.shift - 1
	gd.buckets, gd.perBucket = int((gd.most-gd.least)>>gd.shift)+2, math.Ldexp(1, -int(gd.shift))
	gd.gammas = make([]float32, (len(keys)+1)*gd.buckets) // the last node begins a cell too
	for i, row := range keys {
		gd.fill(gd.gammas[i*gd.buckets:][:gd.buckets], row, gammas[1:])
	}
	return gd
}

// fill sets the Γ at the start of each bucket, from the bits of the odds at each node.
func (gd *guide) fill(row []float32, keys []int64, gammas []float64) {
	j := 1
	for bucket := range row {
		key := gd.least + int64(bucket)<<gd.shift
		for j < len(keys)-1 && keys[j] < key {
			j++
		}
		odds, lo, hi := math.Float64frombits(uint64(key)), math.Float64frombits(uint64(keys[j-1])), math.Float64frombits(uint64(keys[j]))
		row[bucket] = float32(gammas[j-1] + min(max((odds-lo)/(hi-lo), 0), 1)*(gammas[j]-gammas[j-1]))
	}
}

// guess interpolates in row i of the cells, at x across it. Any odds will do.
func (gd *guide) guess(i int, x, odds float64) float64 {
	key := min(max(int64(math.Float64bits(odds)), gd.least), gd.most) - gd.least
	at := gd.lines[i]*gd.buckets + int(key>>(gd.shift&63))
	y := float64(key&(1<<(gd.shift&63)-1)) * gd.perBucket
	low, high := gd.gammas[at:at+2], gd.gammas[at+gd.buckets:][:2]
	g0 := float64(low[0])*(1-x) + float64(high[0])*x
	g1 := float64(low[1])*(1-x) + float64(high[1])*x
	return g0*(1-y) + g1*y
}
