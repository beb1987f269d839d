package interp

import (
	"bytes"
	"math"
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

// isOnGrid reports whether a box is within the grid's rectangle. Any negative number or NaN is outside.
func (m *phaseMap) isOnGrid(b box) bool {
	inner := &m.innerWords
	return b.least[0] >= inner.least[0] && b.least[1] >= inner.least[1] && b.greatest[0] <= inner.greatest[0] && b.greatest[1] <= inner.greatest[1]
}

// innerBox returns the box of the high words that are within a grid whatever the low words are.
func innerBox(g *locator) box {
	word := func(bits uint64) int32 { return int32(bits >> 32) }
	return box{[2]int32{word(g.kappaMin + math.MaxUint32), word(g.gammaMin)}, [2]int32{word(g.kappaMax) - 1, word(g.gammaMax) - 1}}
}

// onePatch returns the patch that holds a whole box on the grid, if the boundaryBounds show one. The edges are monotonic
// between their turns, so it is enough to try the box's two sides and the turns between them.
func (m *phaseMap) onePatch(b box) (patch uint8, ok bool) {
	first, last := m.boundsAt(b.least[0]), m.boundsAt(b.greatest[0])
	patch = last.patch(b.least[1])
	if int(patch) >= m.outside() || first.patch(b.greatest[1]) != patch {
		return 0, false
	}
	ok = first.patch(b.least[1]) == patch && last.patch(b.greatest[1]) == patch
	for _, turn := range m.lines.turns {
		if word := highWord(turn); word >= b.least[0] && word <= b.greatest[0] {
			ok = ok && m.boundsAt(word).patch(b.least[1]) == patch && m.boundsAt(word).patch(b.greatest[1]) == patch
		}
	}
	return patch, ok
}

// A locatedBlock says where the states of a block are.
type locatedBlock struct {
	box        box
	isOnePatch bool
	patch      int               // if isOnePatch
	patches    [phaseBlock]uint8 // otherwise, of each state

	// A block that mixes patches is usually followed by another. So this many more keep its box, and try no box of their own.
	unboxed int
}

func (b *locatedBlock) locate(m *phaseMap, kappas, gammas []float64) {
	isOnGrid := false
	if b.unboxed--; b.unboxed < 0 {
		b.box = boxOf(kappas, gammas)
		if isOnGrid = m.isOnGrid(b.box); isOnGrid {
			if patch, ok := m.onePatch(b.box); ok {
				b.patch, b.isOnePatch = int(patch), true
				return
			}
		}
	}
	patches := b.patches[:len(kappas)]
	findPatches(m, patches, kappas, gammas, isOnGrid)
	b.patch = int(patches[0])
	if b.isOnePatch = b.patch != m.outside() && isConstant(patches); b.isOnePatch {
		b.unboxed = 0
	} else if b.unboxed < 0 {
		b.unboxed = 7
	}
}

func findPatchesGo(m *phaseMap, patches []uint8, kappas, gammas []float64) {
	for i := range patches {
		patches[i] = uint8(m.find(kappas[i], gammas[i]))
	}
}

func isConstant(patches []uint8) bool { return bytes.Equal(patches[1:], patches[:len(patches)-1]) }

// each returns the patch of each of the first n states.
func (b *locatedBlock) each(n int) []uint8 {
	for i := 0; b.isOnePatch && i < n; i++ {
		b.patches[i] = uint8(b.patch)
	}
	return b.patches[:n]
}

// melting sets dst to GammaMelt.
func (b *locatedBlock) melting(m *phaseMap, dst, kappas []float64) (missed int) {
	for i, kappa := range kappas {
		if b.isOnePatch || int(b.patches[i]) != m.outside() {
			dst[i] = m.lines.melting(kappa)
		} else {
			dst[i], missed = math.NaN(), missed+1
		}
	}
	return missed
}

// A sortedBlock is a block of states in order of their patches, so that each patch's kernel can run on its own.
// The states outside come last.
type sortedBlock struct {
	place          [phaseBlock]uint8 // where each state is after sorting
	starts         [undecided + 2]int
	kappas, values [phaseBlock]float64 // values are Γ, or what an inverse is given
}

// sort sorts a block by the patch of each state.
func (s *sortedBlock) sort(m *phaseMap, patches []uint8, kappas, values []float64) {
	// Each patch has four counters, which the states take in turn, so that none waits for the state before it.
	var counts [4 * (undecided + 1)]int16
	place, kappas, values := s.place[:len(patches)], kappas[:len(patches)], values[:len(patches)]
	for i, patch := range patches {
		count := &counts[(4*int(patch)+i&3)&(len(counts)-1)]
		place[i] = uint8(*count)
		*count++
	}
	total := int16(0)
	for k, count := range counts[:4*(m.outside()+2)] {
		counts[k], total = total, total+count
	}
	for patch := range m.outside() + 2 {
		s.starts[patch] = int(counts[4*patch])
	}
	for i, patch := range patches {
		to := place[i] + uint8(counts[(4*int(patch)+i&3)&(len(counts)-1)])
		place[i], s.kappas[to], s.values[to] = to, kappas[i], values[i]
	}
}

// of returns where the states of a patch are.
func (s *sortedBlock) of(patch int) (from, to int) { return s.starts[patch], s.starts[patch+1] }

// unsort puts results back in the order of the states. It returns how many states are outside, and gives them NaN.
func (s *sortedBlock) unsort(m *phaseMap, results []float64) (missed int) {
	var sorted [phaseBlock]float64
	inside := copy(sorted[:], results[:s.starts[m.outside()]])
	for i := inside; i < len(results); i++ {
		sorted[i] = math.NaN()
	}
	for i, place := range s.place[:len(results)] {
		results[i] = sorted[place]
	}
	return len(results) - inside
}
