package interp

import (
	"math"
	"unsafe"
)

// A phaseSurface is a [Surface] of a table with phases. The assembly kernels read its fields.
type phaseSurface struct {
	phaseMap
	surfaces []*Surface                 // of each patch; nil for GammaMelt, which is a boundary
	layouts  [undecided + 1]stripLayout // of each patch, and then of outside

	// From this κ up, a state is on the grid and needs no clamping to index boundaryBounds. One test then does for both.
	leastUnclamped float64
}

// nanCell is the cell of every state outside the domain.
var nanCell = cell{{math.NaN()}}

func (m *phaseMap) newSurface(q Quantity) *Surface {
	p := &phaseSurface{phaseMap: *m, leastUnclamped: max(math.Float64frombits(m.bounds.kappaMin), fromHighWord(boundsRanges().least))}
	if q != GammaMelt {
		allocate := sharedAllocator(m.patches)
		for i, patch := range m.patches {
			p.surfaces = append(p.surfaces, patch.keptSurface(q, allocate))
			p.layouts[i] = p.surfaces[i].layout
		}
		p.layouts[m.outside()].origin = uint64(uintptr(unsafe.Pointer(&nanCell)))
	}
	return &Surface{locator: noGrid, weighting: quantities[q].weighting, phases: p}
}

// sharedAllocator hands out parts of one array, with room for a surface of each patch. Alone, each would be too
// small for a huge page.
func sharedAllocator(patches []*Table) func(n int) []float64 {
	total := 0
	for _, patch := range patches {
		total += patch.info.Grid.surfaceSize()
	}
	var free []float64
	return func(n int) (part []float64) {
		if free == nil {
			free = allocate(total)
		}
		part, free = free[:n:n], free[n:]
		return part
	}
}

// at implements Surface.At. For a table without phases p is nil, and the state is off its grid.
func (p *phaseSurface) at(kappa, gamma float64) float64 {
	if p == nil {
		return math.NaN()
	}
	switch patch := p.find(kappa, gamma); {
	case patch == p.outside():
		return math.NaN()
	case p.surfaces == nil:
		return p.lines.melting(kappa)
	default:
		return p.surfaces[patch].At(kappa, gamma)
	}
}

// grad implements Surface.Grad. As for at, p may be nil.
func (p *phaseSurface) grad(kappa, gamma float64) (v, dKappa, dGamma float64) {
	if p == nil {
		return math.NaN(), math.NaN(), math.NaN()
	}
	switch patch := p.find(kappa, gamma); {
	case patch == p.outside():
		return math.NaN(), math.NaN(), math.NaN()
	case p.surfaces == nil:
		return p.lines.melting(kappa), p.lines.meltingSlope(kappa), 0
	default:
		return p.surfaces[patch].Grad(kappa, gamma)
	}
}

// batch is valueBatch for a table with phases.
func (p *phaseSurface) batch(s *Surface, dst, kappas, gammas []float64) (missed int) {
	var block locatedBlock
	for len(dst) > 0 {
		n := min(len(dst), phaseBlock)
		switch block.locate(&p.phaseMap, kappas[:n], gammas[:n]); {
		case p.surfaces == nil:
			missed += block.melting(&p.phaseMap, dst[:n], kappas[:n])
		case block.isOnePatch:
			missed += valueBatch(p.surfaces[block.patch], dst[:n], kappas[:n], gammas[:n])
		default:
			missed += mixedValues(s, &block, dst[:n], kappas[:n], gammas[:n])
		}
		dst, kappas, gammas = dst[n:], kappas[n:], gammas[n:]
	}
	return missed
}

// gradBatch implements Surface.GradBatch.
func (p *phaseSurface) gradBatch(s *Surface, dst, dKappa, dGamma, kappas, gammas []float64) (missed int) {
	if p.surfaces == nil {
		return gradBatchGo(s, dst, dKappa, dGamma, kappas, gammas)
	}
	var block locatedBlock
	for len(dst) > 0 {
		n := min(len(dst), phaseBlock)
		if block.locate(&p.phaseMap, kappas[:n], gammas[:n]); block.isOnePatch {
			missed += gradBatch(p.surfaces[block.patch], dst[:n], dKappa[:n], dGamma[:n], kappas[:n], gammas[:n])
		} else {
			missed += mixedGrads(s, &block, dst[:n], dKappa[:n], dGamma[:n], kappas[:n], gammas[:n])
		}
		dst, dKappa, dGamma, kappas, gammas = dst[n:], dKappa[n:], dGamma[n:], kappas[n:], gammas[n:]
	}
	return missed
}

// mixedValuesGo is valueBatch for a block that may be in several patches.
func mixedValuesGo(p *phaseSurface, block *locatedBlock, dst, kappas, gammas []float64) (missed int) {
	var sorted sortedBlock
	sorted.sort(&p.phaseMap, block.patches[:len(kappas)], kappas, gammas)
	for patch, s := range p.surfaces {
		if from, to := sorted.of(patch); from < to {
			valueBatch(s, dst[from:to], sorted.kappas[from:to], sorted.values[from:to])
		}
	}
	return sorted.unsort(&p.phaseMap, dst)
}
