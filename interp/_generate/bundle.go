package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A bundleBlock evaluates a bundle. It finds the states' stencils once, and then evaluates each panel in turn.
//
// Summing a stencil puts the panel's lanes in a vector. That is most of the work, and the only step that uses
// AVX-512. The other steps put four states in a vector, since wider shuffles and stores gain nothing on a Zen 4.
type bundleBlock struct {
	*block
	sums isa // for a panel of eight lanes

	panel, dst  reg.Register // the current panel, and the slice of its first lane
	coef, row   reg.Register // the panel's coefficients, and the bytes from one κ to the next
	prefetchEnd reg.Register // the states before this one prefetch a later state's stencil

	kappaWeights        map[int]scratch // of the rows 0, 2 and 3
	gammaWeights        scratch         // four for each state
	basis               scratch         // byte offset into gammaBases
	kappaSquared, gamma scratch
	scales              scratch // an array of 1/weight for each of the panel's weights

	// These have an element for each lane: the address of its results, and of its array in scales.
	resultsOf, scalesOf scratch
	sumsOf              scratch // the lanes of each state in a tile
	discarded           scratch // the results of the lanes that are padding
}

const (
	panelLanes   = 8
	narrowNode   = 4 * 8 // bytes in a node of a panel of four lanes
	stencilAhead = 4     // how many states ahead stencils are prefetched

	// A tile is the states whose results are written together: a cache line of each lane. Long slices tend to
	// have the same alignment, and so the same cache sets. Lines written in parts would evict one another.
	tile = 8
)

// bundleBlockKernel emits the assembly version of bundleBatchGo.
func bundleBlockKernel(set isa) {
	begin("bundleBlock"+set.name, "func(b, dst, kappas, gammas *byte, from, to int, prefetch bool) (n, inside int)")
	b := &bundleBlock{block: newBlock(avx2, 64), sums: set}
	b.kappaWeights = map[int]scratch{0: b.newScratch(), 2: b.newScratch(), 3: b.newScratch()}
	b.gammaWeights, b.scales = b.newScratches(4), b.newScratches(1+panelLanes)
	for _, s := range []*scratch{&b.basis, &b.kappaSquared, &b.gamma, &b.resultsOf, &b.scalesOf, &b.sumsOf, &b.discarded} {
		*s = b.newScratch()
	}
	bundle := param("b")
	b.findCells(bundle, "Bundle_locator", toVector(load(operand.U32(narrowNode))))
	b.kappaWeightsPass(bundle)
	b.gammaWeightsPass(bundle)

	b.prefetchEnd = plus(b.n, -stencilAhead)
	asm.CMPB(paramAddress("prefetch"), operand.U8(0))
	asm.CMOVQEQ(load(operand.U32(0)), b.prefetchEnd)
	b.panel, b.dst = load(field(bundle, "Bundle_panels")), param("dst")
	next, narrow, summed := newLabel("panel"), newLabel("narrow"), newLabel("summed")
	asm.Label(string(next))
	b.pointAtLanes()
	b.scalesPasses()
	asm.CMPQ(field(b.panel, "panel_lanes"), operand.U8(panelLanes))
	asm.JNE(narrow)
	b.evaluate(b.sums, panelLanes)
	asm.JMP(summed)
	asm.Label(string(narrow))
	b.evaluate(avx2, panelLanes/2)
	asm.Label(string(summed))
	b.takeRoots()

	const sliceBytes = 24
	asm.ADDQ(operand.U32(panelLanes*sliceBytes), b.dst)
	asm.LEAQ(field(b.panel, "panel__size"), b.panel)
	asm.CMPQ(b.panel, endOf(field(param("b"), "Bundle_panels"), "panel__size"))
	asm.JCS(next)
	b.end()
}

// newScratches returns the first of count adjacent arrays.
func (b *bundleBlock) newScratches(count int) scratch {
	first := b.newScratch()
	for range count - 1 {
		b.newScratch()
	}
	return first
}

// item returns the address of element k of s, whatever the current vector.
func (b *bundleBlock) item(s scratch, k int) operand.Mem {
	return operand.Mem{Base: b.frame, Disp: int(s) + 8*k}
}

// addressOf returns a new register that holds the address m.
func addressOf(m operand.Mem) reg.GPVirtual {
	p := asm.GP64()
	asm.LEAQ(m, p)
	return p
}

// endOf returns the address after the last element of a slice. size is the name of an element's size in go_asm.h.
func endOf(slice operand.Mem, size string) reg.Register {
	end := addressOf(field(load(operand.U32(0)), size))
	asm.IMULQ(slice.Offset(8), end)
	asm.ADDQ(slice, end)
	return end
}

// countUp emits a loop that increments counter from its present value, for as long as it is below end.
func countUp(counter reg.Register, end op, body func()) {
	again, done := newLabel("again"), newLabel("done")
	asm.CMPQ(counter, end)
	asm.JGE(done)
	asm.Label(string(again))
	body()
	asm.INCQ(counter)
	asm.CMPQ(counter, end)
	asm.JLT(again)
	asm.Label(string(done))
}

// kappaWeightsPass computes the B-spline weights in κ, and the functions of the inputs that later passes need.
func (b *bundleBlock) kappaWeightsPass(bundle reg.Register) {
	locator := func(name string) op { return b.broadcast(field(bundle, "Bundle_locator+locator_"+name)) }
	shift, invWidthBias := locator("shift"), locator("invWidthBias")
	bases := load(field(bundle, "Bundle_gammaBases").Offset(8)) // the slice's length
	octave, exponent := b.broadcast(toVector(plus(bases, -1))), b.broadcast(exponentMask)
	ones, halves, sixths, twoThirdsVector := b.broadcast(one), b.broadcast(half), b.broadcast(sixth), b.broadcast(twoThirds)
	b.pass(func() {
		kappa, gamma := b.read(b.kappas), b.read(b.gammas)
		b.store(b.kappaSquared, b.mul(kappa, kappa))
		b.store(b.gamma, gamma)
		b.store(b.scales, ones)
		j := b.apply(asm.VPSRLVQ, shift, gamma)
		b.store(b.basis, b.apply(asm.VPSLLQ, operand.U8(7), b.bitAnd(j, octave)))
		b.store(b.y, b.mul(b.apply(asm.VPSUBQ, b.bitAnd(gamma, exponent), invWidthBias), b.at(b.y, 0)))

		// With z = 1 − x, the weights of kappaBasis are z³/6, one that is not needed, 2/3 − z² + z³/2 and x³/6.
		x := b.copy(b.at(b.x, 0))
		z := b.sub(ones, x)
		square := b.mul(z, z)
		cube := b.mul(square, z)
		b.store(b.kappaWeights[0], b.mul(cube, sixths))
		b.store(b.kappaWeights[2], b.accumulate(b.sub(twoThirdsVector, square), cube, halves))
		b.store(b.kappaWeights[3], b.mul(b.mul(x, x), b.mul(x, sixths)))
	})
}

// gammaWeightsPass computes the B-spline weights in Γ, as basis.at does. It also prefetches the next block's inputs.
func (b *bundleBlock) gammaWeightsPass(bundle reg.Register) {
	bases := load(field(bundle, "Bundle_gammaBases"))
	b.pass(func() {
		asm.PREFETCHT0(element(b.kappas, b.i).Offset(8 * b.size))
		asm.PREFETCHT0(element(b.gammas, b.i).Offset(8 * b.size))
		weights := b.gammaWeightsOf(b.i)
		for state := range b.width {
			basis := operand.Mem{Base: bases, Index: load(b.at(b.basis, state)), Scale: 1}
			rows := [4]op{basis, basis.Offset(32), basis.Offset(64), b.copy(basis.Offset(96))}
			asm.VMOVUPD(horner(b.broadcast(b.at(b.y, state)), rows), weights.Offset(32*state))
		}
	})
}

func (b *bundleBlock) gammaWeightsOf(state reg.Register) operand.Mem {
	index := load(state)
	asm.SHLQ(operand.U8(2), index)
	return element(b.frame, index).Offset(int(b.gammaWeights))
}

// pointAtLanes fills resultsOf and scalesOf for the current panel.
func (b *bundleBlock) pointAtLanes() {
	discarded, scales := addressOf(b.item(b.discarded, 0)), addressOf(b.item(b.scales, 0))
	for lane := range panelLanes {
		p := asm.GP64()
		asm.IMUL3Q(operand.U32(8*b.size), field(b.panel, "panel_weightOf").Offset(8*lane), p)
		asm.ADDQ(scales, p)
		asm.MOVQ(p, b.item(b.scalesOf, lane))
		asm.MOVQ(discarded, b.item(b.resultsOf, lane))
	}
	lane := load(operand.U32(0))
	countUp(lane, field(b.panel, "panel_count"), func() {
		words := addressOf(operand.Mem{Base: lane, Index: lane, Scale: 2}) // a slice is three words
		asm.MOVQ(b.advance(load(element(b.dst, words))), element(b.frame, lane).Offset(int(b.resultsOf)))
	})
}

// scalesPasses computes 1/weight for each of the panel's weights but the first, which is 1.
func (b *bundleBlock) scalesPasses() {
	weights := field(b.panel, "panel_weights")
	w, scales, k := load(weights), addressOf(b.item(b.scales, 0)), load(operand.U32(1))
	countUp(k, weights.Offset(8), func() {
		asm.LEAQ(field(w, "weighting__size"), w)
		asm.ADDQ(operand.U32(8*b.size), scales)
		term := func(name string) op { return b.broadcast(field(w, "weighting_"+name)) }
		wa, wb, wc, ones := term("a"), term("b"), term("c"), b.broadcast(one)
		b.pass(func() {
			sum := weight(wa, wb, b.copy(wc), b.copy(b.at(b.kappaSquared, 0)), b.copy(b.at(b.gamma, 0)))
			asm.VMOVUPD(b.div(ones, sum), element(scales, b.i))
		})
	})
}

// evaluate looks up every state in the current panel, a tile at a time.
func (b *bundleBlock) evaluate(set isa, lanes int) {
	b.coef, b.row = load(field(b.panel, "panel_coef")), load(field(b.panel, "panel_rowLen"))
	asm.SHLQ(operand.U8(3), b.row)
	asm.XORQ(b.inside, b.inside) // every panel gives the same count
	b.i, b.mask = load(operand.U32(0)), nil
	whole, part, done := newLabel("whole"), newLabel("part"), newLabel("done")
	asm.CMPQ(b.prefetchEnd, operand.U8(0))
	asm.JLE(whole)
	countUp(b.i, operand.U8(stencilAhead), func() { b.prefetchStencil(b.i, 0, lanes) })
	asm.XORQ(b.i, b.i)

	asm.Label(string(whole))
	asm.CMPQ(plus(b.i, tile), b.n)
	asm.JGT(part)
	b.sumStencils(set, lanes, tile)
	b.writeResults(lanes, tile)
	asm.ADDQ(operand.U8(tile), b.i)
	asm.JMP(whole)

	// The last states go a vector at a time, masked. findCells has filled the rest of the vector.
	asm.Label(string(part))
	asm.CMPQ(b.i, b.n)
	asm.JGE(done)
	b.sumStencils(set, lanes, b.width)
	left := load(b.n)
	asm.SUBQ(b.i, left)
	b.mask = b.apply(asm.VPCMPGTQ, indices, b.broadcast(toVector(left)))
	b.writeResults(lanes, b.width)
	asm.ADDQ(operand.U8(b.width), b.i)
	asm.JMP(part)
	asm.Label(string(done))
}

// eachRow visits the four rows of the stencil of the state that is ahead states after the given one.
func (b *bundleBlock) eachRow(state reg.Register, ahead, lanes int, visit func(r int, first operand.Mem)) {
	offset := load(element(b.frame, state).Offset(int(b.offset) + 8*ahead))
	p := addressOf(operand.Mem{Base: b.coef, Index: offset, Scale: uint8(8 * lanes / narrowNode)})
	for r := range 4 {
		if r > 0 {
			asm.ADDQ(b.row, p)
		}
		visit(r, operand.Mem{Base: p})
	}
}

func (b *bundleBlock) prefetchStencil(state reg.Register, ahead, lanes int) {
	lines := map[int][]int{4: {0, 64, 96}, 8: {0, 64, 128, 192}}[lanes] // a narrow row may begin in mid-line
	b.eachRow(state, ahead, lanes, func(_ int, first operand.Mem) {
		for _, line := range lines {
			asm.PREFETCHT0(first.Offset(line))
		}
	})
}

// sumStencils sets sumsOf for the next count states. Each state prefetches one later stencil and one later line
// of results, since more at once would overflow the processor's cache-miss buffers.
func (b *bundleBlock) sumStencils(set isa, lanes, count int) {
	k := load(operand.U32(0))
	countUp(k, operand.U8(count), func() {
		state, fetched := addressOf(operand.Mem{Base: b.i, Index: k, Scale: 1}), newLabel("fetched")
		asm.PREFETCHT0(element(load(element(b.frame, k).Offset(int(b.resultsOf))), b.i).Offset(8 * 3 * tile))
		asm.CMPQ(state, b.prefetchEnd)
		asm.JGE(fetched)
		b.prefetchStencil(state, stencilAhead, lanes)
		asm.Label(string(fetched))

		var gammaWeights [4]op
		first := b.gammaWeightsOf(state)
		for j := range gammaWeights {
			gammaWeights[j] = set.broadcast(first.Offset(8 * j))
		}
		rows := make([][4]op, lanes/set.width) // for each vector of lanes
		b.eachRow(state, 0, lanes, func(r int, first operand.Mem) {
			for j, w := range gammaWeights {
				for v := range rows {
					rows[v][r] = set.accumulate(rows[v][r], w, first.Offset(8*(j*lanes+v*set.width)))
				}
			}
		})
		for _, r := range []int{0, 2, 3} {
			for v := range rows {
				rows[v][r] = set.sub(rows[v][r], rows[v][1])
			}
		}
		for _, r := range []int{0, 2, 3} {
			w := set.broadcast(element(b.frame, state).Offset(int(b.kappaWeights[r])))
			for v := range rows {
				set.accumulate(rows[v][1], w, rows[v][r])
			}
		}
		index := load(k)
		asm.SHLQ(operand.U8(3), index)
		for v := range rows {
			asm.VMOVUPD(rows[v][1], element(b.frame, index).Offset(int(b.sumsOf)+8*v*set.width))
		}
	})
}

// writeResults transposes the sums of count states, divides them by the weights, and writes them to dst.
func (b *bundleBlock) writeResults(lanes, count int) {
	for group := 0; group < lanes; group += b.width {
		var vectors [][4]op // indexed by vector of states, and by lane
		for state := 0; state < count; state += b.width {
			sums := func(k int) op { return b.item(b.sumsOf, (state+k)*panelLanes+group) }
			vectors = append(vectors, b.transpose([4]op{b.copy(sums(0)), b.copy(sums(1)), b.copy(sums(2)), b.copy(sums(3))}))
		}
		for k := range b.width {
			results, scales := load(b.item(b.resultsOf, group+k)), load(b.item(b.scalesOf, group+k))
			for v, sums := range vectors {
				if group+k == 0 {
					b.countInside(sums[k])
				}
				at := 8 * v * b.width
				b.storeMasked(b.mul(sums[k], element(scales, b.i).Offset(at)), b.mask, element(results, b.i).Offset(at))
			}
		}
	}
}

// takeRoots replaces the results of each squared lane with their square roots.
func (b *bundleBlock) takeRoots() {
	done, skip := newLabel("done"), newLabel("skip")
	asm.CMPQ(field(b.panel, "panel_squared"), operand.U8(0)) // all eight flags
	asm.JEQ(done)
	lane := load(operand.U32(0))
	countUp(lane, operand.U8(panelLanes), func() {
		asm.CMPB(field(b.panel, "panel_squared").Idx(lane, 1), operand.U8(0))
		asm.JEQ(skip)
		results := load(element(b.frame, lane).Offset(int(b.resultsOf)))
		b.pass(func() { b.write(results, b.apply(asm.VSQRTPD, b.read(results))) })
		asm.Label(string(skip))
	})
	asm.Label(string(done))
}
