package interp

import "math"

// highWord returns the upper 32 bits of a float. Positive floats and their high words have the same order.
func highWord(v float64) int32 { return int32(math.Float64bits(v) >> 32) }

func fromHighWord(word int32) float64 { return math.Float64frombits(uint64(word) << 32) }

// kappaRanges divides κ into short ranges, equal within each octave, so that the leading bits of κ are an index. That is
// ready some cycles sooner than a product rounded to an integer, and a single look-up waits for nothing else as long.
// The first range reaches down to zero.
type kappaRanges struct {
	least int32 // the greatest multiple of 1<<shift that is a high word in the first range
	shift int
}

func (r kappaRanges) index(word int32) int { return int((max(word, r.least) - r.least) >> r.shift) }

// kappas returns the ends of a range.
func (r kappaRanges) kappas(index int) Range {
	ends := Range{Max: fromHighWord(r.least + int32(index+1)<<r.shift)}
	if index > 0 {
		ends.Min = fromHighWord(r.least + int32(index)<<r.shift)
	}
	return ends
}

// boundsRanges has 512 ranges an octave, from κ = 1/4. The assembly kernels and yukawa.h use the same.
func boundsRanges() kappaRanges { return kappaRanges{(1023-2)<<20 - 1<<11, 11} }

// boundaryBounds holds integer bounds on a phaseMap's edges, over one range of κ: a high word of Γ below the lower edge
// and one above it, and then the same for the upper edge. Comparing integers so gives the patch of any state that is
// not within about 1% of an edge.
//
// The bounds are loose enough to leave their lowest bytes free. Those hold the first region's patch, the second's,
// undecided, and the third's, so that one load fetches it all. The assembly kernels read them.
type boundaryBounds [4]int32

// undecided stands in place of a patch.
const undecided = 31

// patch returns the patch of a high word of Γ on the grid, or undecided.
func (b *boundaryBounds) patch(word int32) uint8 {
	found, second, unsure, third := b[0], b[1], b[2], b[3]
	if word > found {
		found = unsure
	}
	if word > second {
		found = second
	}
	if word > unsure {
		found = unsure
	}
	if word > third {
		found = third
	}
	return uint8(found)
}

// newBoundaryBounds returns the bounds from κ = 0 to the end of a domain.
func (m *phaseMap) newBoundaryBounds(domain Range) []boundaryBounds {
	ranges := boundsRanges()
	all := make([]boundaryBounds, ranges.index(highWord(domain.Max))+1)
	for i := range all {
		kappa := ranges.kappas(i)
		from, to := domain.clamp(kappa.Min), domain.clamp(math.Nextafter(kappa.Max, 0))
		least, greatest := [2]int32{math.MaxInt32, math.MaxInt32}, [2]int32{}
		for _, kappa := range append([]float64{from, to}, m.lines.turns...) { // between these, an edge is monotonic
			lower, upper := m.edges(Range{from, to}.clamp(kappa))
			for k, edge := range [...]float64{lower, upper} {
				least[k], greatest[k] = min(least[k], highWord(edge)&^255-256), max(greatest[k], highWord(edge)&^255+256)
			}
		}
		patch := func(region int) int32 {
			if patch := m.regionPatch(from, region); patch == m.regionPatch(to, region) {
				return int32(patch)
			}
			return undecided // only at a κ so large that a range is wider than a band
		}
		all[i] = boundaryBounds{least[0] + patch(0), greatest[0] + patch(1), least[1] + undecided, greatest[1] + patch(2)}
	}
	return all
}

// boundsAt returns the bounds at the high word of a κ on the grid.
func (m *phaseMap) boundsAt(kappa int32) *boundaryBounds {
	return &m.boundaryBounds[boundsRanges().index(kappa)]
}
