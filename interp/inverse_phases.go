package interp

import (
	"bytes"
	"math"
)

// A phaseInverse is an [Inverse] of a table with phases. It gives the least Γ at which the table has a value, or
// else the boundary whose jump holds the value.
//
// search is that definition. It looks up the values at the boundaries, which costs as much as solving. So those values
// are also stored, as bounds that tell most values' zone at once. The zone's patch solves, and its root stands if it
// is a stable state. The assembly kernels read the fields.
type phaseInverse struct {
	phaseMap
	whole     *Inverse
	inverses  [undecided + 1]*Inverse // of each patch, and then nil
	direction float64                 // 1 if the quantity rises with Γ within a phase, and −1 if it falls

	// A value's level is value·(a·κ² + c), which rises with Γ and has no mean field to diverge.
	a, c        float64
	valueBounds []valueBounds

	// zonePatches holds the patch for each band of κ and each result of valueBounds.passed. A jump's is outside.
	zonePatches [][16]uint8
}

// valueBounds holds four straight lines over one range of κ, which divide the levels into five zones: the first
// region, a jump, the second region, a jump, and the third. A level's zone is the first whose line it does not pass.
// The lines err toward the regions, since only a root is checked.
type valueBounds struct{ intercepts, slopes [4]float32 }

// valueRanges has 128 ranges an octave, from κ = 1/128. The assembly kernels and yukawa.h use the same.
func valueRanges() kappaRanges { return kappaRanges{(1023-7)<<20 - 1<<13, 13} }

// passed has a bit for each line that a level is over.
func (b *valueBounds) passed(kappa, level float32) (lines int) {
	for k, intercept := range &b.intercepts {
		lines |= int(oneIf(level > intercept+b.slopes[k]*kappa)) << k
	}
	return lines
}

// zoneOf returns the zone that a result of valueBounds.passed stands for. The odd zones are the jumps.
func zoneOf(passed int) (zone int) {
	for passed>>zone&1 == 1 {
		zone++
	}
	return zone
}

func (m *phaseMap) newInverse(whole *Inverse, q Quantity) *phaseInverse {
	p := &phaseInverse{phaseMap: *m, whole: whole}
	for i, patch := range m.patches {
		p.inverses[i], _ = patch.inverse(q, whole.name, whole.isEnergy) // every patch holds the table's quantities
	}
	first := p.inverses[0]
	gamma := first.gammaRange(first.kappa.Max)
	p.direction = math.Copysign(1, first.forward(first.kappa.Max, gamma.Max)-first.forward(first.kappa.Max, gamma.Min))
	if p.c = p.direction; quantities[q].weighting.a != 0 {
		p.a, p.c = p.direction, 0
	}
	p.valueBounds = make([]valueBounds, valueRanges().index(highWord(whole.kappa.Max))+1)
	for i := range p.valueBounds {
		kappa := valueRanges().kappas(i)
		p.valueBounds[i] = p.newValueBounds(whole.kappa.clamp(max(kappa.Min, tinyKappa)), whole.kappa.clamp(math.Nextafter(kappa.Max, 0)))
	}
	p.zonePatches = make([][16]uint8, bandOf(whole.kappa.Max)+1)
	for band := range p.zonePatches {
		for passed := range p.zonePatches[band] {
			if p.zonePatches[band][passed] = uint8(p.outside()); zoneOf(passed)%2 == 0 {
				p.zonePatches[band][passed] = m.slots[band][zoneOf(passed)/2]
			}
		}
	}
	return p
}

func (p *phaseInverse) level(kappa, value float64) float64 { return value * (p.a*(kappa*kappa) + p.c) }

// zoneEnds returns the exact level at which each of the first four zones ends. A jump lies over every earlier span
// and under every later span, and without either it is empty.
func (p *phaseInverse) zoneEnds(kappa float64) (ends [4]float64) {
	spans := p.regionSpans(kappa)
	for edge := range regions - 1 {
		before, after := math.Inf(-1), math.Inf(1)
		for region, s := range spans {
			switch {
			case s.Min > s.Max || s.patch == p.outside():
			case region <= edge:
				before = max(before, p.level(kappa, p.inverses[s.patch].forward(kappa, s.Max)))
			default:
				after = min(after, p.level(kappa, p.inverses[s.patch].forward(kappa, s.Min)))
			}
		}
		switch {
		case math.IsInf(after, 1):
			before = after
		case math.IsInf(before, -1):
			after = before
		}
		ends[2*edge], ends[2*edge+1] = before, after
	}
	return ends
}

// newValueBounds returns the chords of zoneEnds, each moved into its jump by twice its largest error at some samples.
func (p *phaseInverse) newValueBounds(from, to float64) (b valueBounds) {
	const steps = 3 // an odd number, so that they miss the nodes of the boundaries
	var samples [steps + 1][4]float64
	for i := range samples {
		samples[i] = p.zoneEnds(min(from+(to-from)*float64(i)/steps, to))
	}
	for k := range b.intercepts {
		first, rise, slope, sign := samples[0][k], samples[steps][k]-samples[0][k], 0.0, float64(1-k%2*2)
		if to > from {
			slope = rise / (to - from)
		}
		margin, isConstant := 0.0, true
		for i := range samples {
			margin, isConstant = max(margin, 2*math.Abs(samples[i][k]-(first+rise*float64(i)/steps))), isConstant && samples[i][k] == first
		}
		margin += 0x1p-21 * (math.Abs(first) + 2*math.Abs(slope)*to) // for the rounding of float32
		switch {
		case margin < 1e30:
			b.intercepts[k], b.slopes[k] = float32(first-slope*from+sign*margin), float32(slope)
		case isConstant && math.IsInf(first, 0):
			b.intercepts[k] = float32(first)
		default: // a span begins or ends within the range
			b.intercepts[k] = float32(sign * math.Inf(1))
		}
	}
	return b
}

// passed is valueBounds.passed, at a κ on the grid.
func (p *phaseInverse) passed(kappa, value float64) int {
	return p.valueBounds[valueRanges().index(highWord(kappa))].passed(float32(kappa), float32(p.level(kappa, value)))
}

// zonePatchesGo sets the patch of each value's zone.
func zonePatchesGo(p *phaseInverse, patches []uint8, kappas, values []float64) {
	for i, kappa := range kappas {
		if patches[i] = uint8(p.outside()); p.bounds.contains(kappa, p.gamma.Min) {
			patches[i] = p.zonePatches[bandOf(kappa)][p.passed(kappa, values[i])]
		}
	}
}

// solve implements Inverse.solve.
func (p *phaseInverse) solve(kappa, value float64) float64 {
	if !p.whole.kappa.Contains(kappa) {
		return math.NaN()
	}
	zone := zoneOf(p.passed(kappa, value))
	if zone%2 == 1 {
		lower, upper := p.edges(kappa)
		return [...]float64{lower, upper}[zone/2]
	}
	if patch := p.regionPatch(kappa, zone/2); patch != p.outside() {
		if root := p.inverses[patch].solve(kappa, value); p.find(kappa, root) == patch {
			return root
		}
	}
	return p.search(kappa, value)
}

// search tries every span, and then every jump.
func (p *phaseInverse) search(kappa, value float64) float64 {
	spans, n := p.spans(kappa)
	for i, s := range spans[:n] {
		inv := p.inverses[s.patch]
		if i < n-1 && p.direction*(value-inv.forward(kappa, s.Max)) > edgeTolerance*math.Abs(value) {
			continue
		}
		if root := inv.solve(kappa, value); s.Contains(root) {
			return root
		}
		if root := inv.bisect(kappa, value, s.Range); !math.IsNaN(root) {
			return root
		}
	}
	for _, s := range spans[:max(n-1, 0)] {
		if below, above := p.whole.forward(kappa, s.Max), p.whole.forward(kappa, nextUp(s.Max)); (value > below) != (value > above) {
			return s.Max
		}
	}
	return math.NaN()
}

// batch implements Inverse.Batch.
func (p *phaseInverse) batch(dst, kappas, values []float64) (missed int) {
	var sorted sortedBlock
	var found locatedBlock
	var zones [phaseBlock]uint8
	var allRoots [phaseBlock]float64 // apart from dst, which may be an input
	for len(dst) > 0 {
		n := min(len(dst), phaseBlock)
		patches, roots := zones[:n], allRoots[:n]
		zonePatches(p, patches, kappas[:n], values[:n])
		isOnePatch := isConstant(patches) && int(patches[0]) != p.outside()
		if isOnePatch {
			inverseBatch(p.inverses[patches[0]], roots, kappas[:n], values[:n])
		} else {
			sorted.sort(&p.phaseMap, patches, kappas[:n], values[:n])
			for patch := range p.patches {
				from, to := sorted.of(patch)
				inverseBatch(p.inverses[patch], roots[from:to], sorted.kappas[from:to], sorted.values[from:to])
			}
			sorted.unsort(&p.phaseMap, roots)
		}

		found.locate(&p.phaseMap, kappas[:n], roots)
		if found.isOnePatch && isOnePatch && found.patch == int(patches[0]) {
			patches = nil
		}
		if stable := found.each(len(patches)); !bytes.Equal(stable, patches) || bytes.IndexByte(stable, uint8(p.outside())) >= 0 {
			for i, patch := range patches {
				if stable[i] != patch || int(patch) == p.outside() {
					roots[i] = p.solve(kappas[i], values[i])
					missed += int(oneIf(math.IsNaN(roots[i])))
				}
			}
		}
		copy(dst, roots)
		dst, kappas, values = dst[n:], kappas[n:], values[n:]
	}
	return missed
}

// reach implements Inverse.Reach, at a κ on the grid.
func (p *phaseInverse) reach(kappa float64) Range {
	spans, n := p.spans(kappa)
	r := Range{math.Inf(1), math.Inf(-1)}
	for _, s := range spans[:n] {
		first, last := p.whole.valuesAtEnds(kappa, s.Range)
		r = Range{min(r.Min, first, last), max(r.Max, first, last)}
	}
	return r
}
