package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file emits what a bundleBlock does for each group, once it has the stencils and their weights.

// pointAtLanes fills resultsOf and scalesOf for the current group.
func (b *bundleBlock) pointAtLanes() {
	discarded, scales := addressOf(b.item(b.discarded, 0)), addressOf(b.item(b.scales, 0))
	for lane := range groupLanes {
		p := asm.GP64()
		asm.IMUL3Q(operand.U32(8*b.size), field(b.group, "quantityGroup_weightOf").Offset(8*lane), p)
		asm.ADDQ(scales, p)
		asm.MOVQ(p, b.item(b.scalesOf, lane))
		asm.MOVQ(discarded, b.item(b.resultsOf, lane))
	}
	lane := load(operand.U32(0))
	countUp(lane, field(b.group, "quantityGroup_count"), func() {
		words := addressOf(operand.Mem{Base: lane, Index: lane, Scale: 2}) // a slice is three words
		asm.MOVQ(b.advance(load(element(b.dst, words))), element(b.frame, lane).Offset(int(b.resultsOf)))
	})
}

// scalesPasses computes 1/weight for each of the group's weights but the first, which is 1.
func (b *bundleBlock) scalesPasses() {
	weights := field(b.group, "quantityGroup_weights")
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

// evaluate looks up every state in the current group, a tile at a time.
func (b *bundleBlock) evaluate(set isa, lanes int) {
	b.coef, b.row = load(field(b.group, "quantityGroup_coef")), load(field(b.group, "quantityGroup_rowLen"))
	asm.SHLQ(operand.U8(3), b.row)
	asm.XORQ(b.inside, b.inside) // every group gives the same count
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
	for first := 0; first < lanes; first += b.width {
		var vectors [][4]op // indexed by vector of states, and by lane
		for state := 0; state < count; state += b.width {
			sums := func(k int) op { return b.item(b.sumsOf, (state+k)*groupLanes+first) }
			vectors = append(vectors, b.transpose([4]op{b.copy(sums(0)), b.copy(sums(1)), b.copy(sums(2)), b.copy(sums(3))}))
		}
		for k := range b.width {
			results, scales := load(b.item(b.resultsOf, first+k)), load(b.item(b.scalesOf, first+k))
			for v, sums := range vectors {
				if first+k == 0 {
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
	asm.CMPQ(field(b.group, "quantityGroup_squared"), operand.U8(0)) // all eight flags
	asm.JEQ(done)
	lane := load(operand.U32(0))
	countUp(lane, operand.U8(groupLanes), func() {
		asm.CMPB(field(b.group, "quantityGroup_squared").Idx(lane, 1), operand.U8(0))
		asm.JEQ(skip)
		results := load(element(b.frame, lane).Offset(int(b.resultsOf)))
		b.pass(func() { b.write(results, b.apply(asm.VSQRTPD, b.read(results))) })
		asm.Label(string(skip))
	})
	asm.Label(string(done))
}
