package interp

import "math"

// A screen lets a vector kernel judge a whole block of states at once, from the least and the greatest high
// word (upper 32 bits) of its κ and its Γ. That takes a third of the instructions of testing each state. Only a
// block that fails the screen has its states tested one by one.
//
// Each array holds two numbers for κ and then two for Γ, as the kernels' vectors do. High words are compared as
// signed integers, so negative floats and NaN fall outside any bounds.
type screen struct {
	least, greatest [4]int32 // within these, a state is on the grid and its κ is not tiny

	// A block whose high words differ by more than this is spread over more strips than the cache holds. Only then
	// does prefetching repay its instructions.
	spread [4]int32
}

// tinyKappa is the least κ at which nothing can overflow. The gradient of a mean field grows as Γ/κ³.
const tinyKappa = 1e-70

// cachedBytes is how much of a surface a batch can expect to find in the processor's own (L2) cache.
const cachedBytes = 256 << 10

func newScreen(l *locator) screen {
	pairs := func(kappa, gamma uint64) [4]int32 {
		k, g := int32(min(kappa>>32, math.MaxInt32)), int32(min(gamma>>32, math.MaxInt32))
		return [4]int32{k, k, g, g}
	}
	kappaMin := max(l.kappaMin, math.Float64bits(tinyKappa))
	cachedCells := uint64(cachedBytes / (stripSize * l.gammaStride))
	return screen{
		least:    pairs(kappaMin+math.MaxUint32, l.gammaMin),
		greatest: pairs(l.kappaMax-1<<32, l.gammaMax-1<<32),
		spread:   pairs(math.MaxUint64, cachedCells<<l.shift),
	}
}
