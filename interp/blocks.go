package interp

import (
	"math"
	"unsafe"
)

// A batch on a table with phases takes its states in blocks. Usually a whole block is in one patch, which its
// bounding box shows, and then the patch's own kernel runs. Otherwise each state's patch is found.

// phaseBlock is the most states in a block.
const phaseBlock = 256

// A box is the bounding box of a block of states, as high words. Each array holds κ and then Γ.
type box struct{ least, greatest [2]int32 }

func boxOfGo(kappas, gammas []float64) box {
	b := box{[2]int32{math.MaxInt32, math.MaxInt32}, [2]int32{math.MinInt32, math.MinInt32}}
	for axis, vs := range [...][]float64{kappas, gammas} {
		least, greatest := b.least[axis], b.greatest[axis]
		for _, v := range vs {
			least, greatest = min(least, highWord(v)), max(greatest, highWord(v))
		}
		b.least[axis], b.greatest[axis] = least, greatest
	}
	return b
}

// side returns a range that holds every κ, or every Γ. If any is negative or NaN, so is an end of the range.
func (b box) side(axis int) Range {
	return Range{math.Float64frombits(uint64(b.least[axis]) << 32), math.Float64frombits(uint64(b.greatest[axis])<<32 | math.MaxUint32)}
}

// isOnGrid reports whether a box is within the grid's rectangle.
func (m *phaseMap) isOnGrid(b box) bool {
	kappa, gamma := b.side(0), b.side(1)
	return b.least[0] >= 0 && m.bounds.contains(kappa.Min, gamma.Min) && m.bounds.contains(kappa.Max, gamma.Max)
}

// onePatch returns the patch that holds a whole box, if there is one. The edges are monotonic between their
// turns, so it is enough to try the box's two sides and the turns between them.
func (m *phaseMap) onePatch(b box) (patch int, ok bool) {
	kappa, gamma := b.side(0), b.side(1)
	patch = m.find(kappa.Max, gamma.Min)
	holds := func(kappa float64) bool {
		return m.find(kappa, gamma.Max) == patch && m.find(kappa, gamma.Min) == patch
	}
	ok = patch != m.outside() && b.least[0] >= 0 && holds(kappa.Min) && m.find(kappa.Max, gamma.Max) == patch
	for _, turn := range m.lines.turns {
		ok = ok && (!kappa.Contains(turn) || holds(turn))
	}
	return patch, ok
}

// A locatedBlock says where the states of a block are.
type locatedBlock struct {
	box        box
	isOnePatch bool
	patch      int // if isOnePatch

	// Otherwise, slots holds each state's slot, in the form that the vector kernels use: the offset of its
	// stripLayout, in bytes.
	slots [phaseBlock]int64
}

const layoutSize = int(unsafe.Sizeof(stripLayout{}))

func (b *locatedBlock) locate(m *phaseMap, kappas, gammas []float64) {
	b.box = boxOf(kappas, gammas)
	if b.patch, b.isOnePatch = m.onePatch(b.box); b.isOnePatch {
		return
	}
	isOnGrid, first := m.isOnGrid(b.box), m.slot(kappas[0], gammas[0])
	if isOneRegion := findSlots(m, &b.slots, kappas, gammas, first, isOnGrid); isOneRegion && isOnGrid {
		patchAt := func(kappa float64) int { return int(m.slots[slotsPerBand*bandOf(kappa)+first%slotsPerBand]) }
		b.patch = patchAt(b.box.side(0).Min)
		b.isOnePatch = b.patch != m.outside() && b.patch == patchAt(b.box.side(0).Max)
	}
}

// findSlotsGo sets the slots of a block, and reports whether all its states are in the same region as the slot first.
func findSlotsGo(m *phaseMap, slots *[phaseBlock]int64, kappas, gammas []float64, first int) (isOneRegion bool) {
	differences := 0
	for i, kappa := range kappas {
		slot := m.slot(kappa, gammas[i])
		slots[i], differences = int64(slot*layoutSize), differences|(slot^first)
	}
	return differences%slotsPerBand == 0
}

// patchOf returns the patch of state i, unless isOnePatch is set.
func (b *locatedBlock) patchOf(m *phaseMap, i int) uint8 {
	return m.slots[uint64(b.slots[i])/uint64(layoutSize)]
}

// melting sets dst to GammaMelt.
func (b *locatedBlock) melting(m *phaseMap, dst, kappas []float64) (missed int) {
	for i, kappa := range kappas {
		if b.isOnePatch || int(b.patchOf(m, i)) != m.outside() {
			dst[i] = m.lines.melting(kappa)
		} else {
			dst[i], missed = math.NaN(), missed+1
		}
	}
	return missed
}

// A sortedBlock is a block of states in order of their patches, so that each patch's kernel can run on its own.
type sortedBlock struct {
	patch, place   [phaseBlock]uint8 // of each state: its patch, and where it is after sorting
	starts         [int(NoPhase)*maxPatches + 2]int
	kappas, values [phaseBlock]float64 // values are Γ, or what an inverse is given
}

// sortStates sorts a block of states that is not in one patch.
func (s *sortedBlock) sortStates(m *phaseMap, block *locatedBlock, kappas, gammas []float64) {
	for i := range kappas {
		s.patch[i] = block.patchOf(m, i)
	}
	s.sort(kappas, gammas)
}

// sort sorts a block by the patches in s.patch.
func (s *sortedBlock) sort(kappas, values []float64) {
	clear(s.starts[:])
	for i, patch := range s.patch[:len(kappas)] {
		s.place[i] = uint8(s.starts[patch+1])
		s.starts[patch+1]++
	}
	for patch := 1; patch < len(s.starts); patch++ {
		s.starts[patch] += s.starts[patch-1]
	}
	for i, kappa := range kappas {
		s.place[i] += uint8(s.starts[s.patch[i]])
		s.kappas[s.place[i]], s.values[s.place[i]] = kappa, values[i]
	}
}

// of returns where the states of a patch are.
func (s *sortedBlock) of(patch int) (from, to int) { return s.starts[patch], s.starts[patch+1] }

// unsort puts results back in the order of the states. The sorted results before the index inside are in the
// domain, and the rest become NaN.
func (s *sortedBlock) unsort(results []float64, inside int) {
	var sorted [phaseBlock]float64
	for i := copy(sorted[:], results[:inside]); i < len(results); i++ {
		sorted[i] = math.NaN()
	}
	for i, place := range s.place[:len(results)] {
		results[i] = sorted[place]
	}
}
