package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An inverseBlock solves a block of equations as solveGo does, but always in two steps, so that no state
// waits for another. Its block's gammas are the values to invert. A state that cannot be solved carries NaN, and
// every offset is clamped, so that even NaN reads within the table.
type inverseBlock struct {
	*stripBlock
	inverse reg.Register

	alpha, beta  scratch // the equation
	row          scratch // as from rowOffset
	gamma        scratch // the present estimate of the root
	maxGamma     scratch
	guess, inBin scratch // the offset of the first guess in guessTable.gammas, and the position in its bin
	cubic        [4]scratch
}

// These are as in package interp.
const (
	idealGasEnergy    = 1.5
	residualTolerance = 1e-12
	cellMargin        = 1e-5
	rowEndsSize       = 88
)

// inverseBlockKernel emits the assembly version of inverseBatchGo.
func inverseBlockKernel() {
	begin("inverseBlockAVX2", "func(inv, dst, kappas, values *byte, from, to int) (n int, unsolved uint64)")
	b := &inverseBlock{inverse: param("inv")}
	// A block has as many states as unsolved has bits.
	b.stripBlock = newStripBlock(avx2, 64, addressOf(field(b.inverse, "Inverse_surface")), "values")
	for _, s := range []*scratch{&b.x, &b.y, &b.alpha, &b.beta, &b.row, &b.gamma, &b.maxGamma, &b.guess, &b.inBin, &b.cubic[0], &b.cubic[1], &b.cubic[2], &b.cubic[3]} {
		*s = b.newScratch()
	}
	b.equationPass()
	b.ratioPass()
	b.guessPass()
	b.cubicPass()
	b.stepPass()
	b.spread = nil // the second step stays close to the first
	b.cubicPass()
	asm.Store(b.lastStepPass(), asm.Return("unsolved"))
	b.finish()
}

func (b *inverseBlock) get(s scratch) vector { return b.copy(b.at(s, 0)) }

// equationPass is Inverse.equation, and finds the row and the weights. It leaves in offset where the row's ends are.
func (b *inverseBlock) equationPass() {
	kappaMin, kappaMax, cellsPerKappa := b.locator("kappaMin"), b.locator("kappaMax"), b.locator("cellsPerKappa")
	c, weights := b.newCellConstants(), b.newWeightConstants()
	firstKappa := b.integerBias(load(locatorField(b.surface, "firstKappa")))
	b.pass(func() {
		kappa := b.read(b.kappas)
		inside := b.between(nil, kappa, kappaMin, kappaMax)
		b.store(b.alpha, b.overwrite(b.broadcast(notANumber), inside, b.read(b.gammas)))
		row, x := b.splitKappa(b.overwrite(b.copy(kappaMin), inside, kappa), cellsPerKappa)
		b.store(b.offset, b.apply(asm.VPMULUDQ, b.broadcast(word(rowEndsSize)), b.add(row, firstKappa)))
		b.store(b.row, b.rowOffset(c, row))
		b.store(b.x, x)
		b.kappaWeights(weights, x, b.storeWeight)
	})

	wa, wb, wc := b.weighting("a"), b.weighting("b"), b.weighting("c")
	b.pass(func() {
		kappa, value := b.read(b.kappas), b.get(b.alpha)
		w := b.accumulate(b.copy(wc), wa, b.mul(kappa, kappa))
		onlyIfTrue(field(b.surface, "Surface_weighting+weighting_squared"), func() { asm.VMULPD(b.abs(value), value, value) })
		alpha, beta := b.mul(value, w), b.mul(value, wb)
		onlyIfTrue(field(b.inverse, "Inverse_isEnergy"), func() {
			asm.VMOVUPD(alpha, beta)
			asm.VMULPD(b.broadcast(float(-idealGasEnergy)), w, alpha)
		})
		b.store(b.alpha, alpha)
		b.store(b.beta, beta)
	})
}

func (b *inverseBlock) guessField(name string) operand.Mem {
	return field(b.inverse, "Inverse_guessTable+guessTable_"+name)
}

// line returns α + β·Γ.
func (b *inverseBlock) line(gamma op) op { return b.accumulate(b.get(b.alpha), gamma, b.at(b.beta, 0)) }

// clampBits clamps the bit patterns of v, even NaN's, with 32-bit instructions, as AVX2 has no wider ones. The low
// word of least must be all zeros, and the low word of greatest all ones. It may clear the low word of v, which is
// a relative change under 10⁻⁶.
func (b *inverseBlock) clampBits(v, least, greatest op) vector {
	return b.apply(asm.VPMINUD, greatest, b.apply(asm.VPMAXSD, least, v))
}

// ratioPass is Inverse.residualRatio, and finds the ratio's bin as guessTable.guess does.
func (b *inverseBlock) ratioPass() {
	ends := load(field(b.inverse, "Inverse_ends"))
	b.pass(func() {
		rows, x := b.addresses(ends, b.offset), b.get(b.x)
		fourAt := func(name string, offset int) [4]op {
			for state := range rows {
				rows[state].Symbol = field(nil, name).Symbol
			}
			return b.loadTransposed(rows, offset)
		}
		others := fourAt("rowEnds_maxGamma", -16) // the last three are minGamma, maxGamma and guesses
		b.store(b.maxGamma, others[2])
		b.store(b.guess, others[3])
		c, xx := fourAt("rowEnds_cubics", 0), b.mul(x, x)
		first, last := b.accumulate(c[0], x, c[2]), b.accumulate(c[1], x, c[3])
		c = fourAt("rowEnds_cubics", 32)
		below := b.sub(b.line(others[1]), b.accumulate(first, b.accumulate(c[0], x, c[2]), xx))
		above := b.sub(b.accumulate(last, b.accumulate(c[1], x, c[3]), xx), b.line(others[2]))
		b.store(b.inBin, b.div(below, above))
	})

	minKey, maxKey, shift := b.broadcast(b.guessField("minKey")), b.broadcast(b.guessField("maxKey")), b.broadcast(b.guessField("shift"))
	ones, zeros, otherBits := b.broadcast(one), b.broadcast(float(0)), b.apply(asm.VPSUBQ, shift, b.broadcast(word(64)))
	b.pass(func() {
		ratio := b.get(b.inBin)
		b.store(b.alpha, b.bitOr(b.compare(nil, ratio, notGreater, zeros), b.at(b.alpha, 0)))
		key := b.apply(asm.VPSUBQ, minKey, b.clampBits(ratio, minKey, maxKey))
		index := b.apply(asm.VPADDQ, b.at(b.guess, 0), b.apply(asm.VPSRLVQ, shift, key))
		b.store(b.guess, b.apply(asm.VPSLLQ, operand.U8(2), index))
		// The position in the bin becomes the mantissa of a float from 1 to 2.
		b.store(b.inBin, b.sub(b.bitOr(b.apply(asm.VPSRLQ, operand.U8(12), b.apply(asm.VPSLLVQ, otherBits, key)), ones), ones))
	})
}

// guessPass is the rest of guessTable.guess. It also sets b.spread.
func (b *inverseBlock) guessPass() {
	lower, upper := load(b.guessField("gammas")), asm.GP64()
	asm.LEAQ(operand.Mem{Base: lower, Index: load(b.guessField("bins")), Scale: 4}, upper)
	moveTo := b.estimateMover()
	least, greatest := b.broadcast(greatestWords), b.broadcast(leastWords)
	b.pass(func() {
		var corners [4]op
		for state := range corners {
			from, pairs := b.address(lower, b.guess, state), asm.XMM()
			asm.VMOVSD(from, pairs)
			from.Base = upper
			asm.VMOVHPS(from, pairs, pairs)
			v := b.vec()
			asm.VCVTPS2PD(pairs, v)
			corners[state] = v
		}
		c, x := b.transpose(corners), b.at(b.x, 0)
		gamma := moveTo(b.lerp(b.lerp(c[0], c[2], x), b.lerp(c[1], c[3], x), b.at(b.inBin, 0)))
		asm.VPMINSD(gamma, least, least)
		asm.VPMAXSD(gamma, greatest, greatest)
	})
	highWords := b.apply(asm.VPSRLQ, operand.U8(32), b.apply(asm.VPSUBD, least, greatest))
	b.spread = anySet(b.apply(asm.VPCMPGTD, b.broadcast(field(b.surface, "Surface_bounds+blockBounds_spread").Offset(8)), highWords))
}

// lerp returns from + t·(to − from). It overwrites from.
func (s isa) lerp(from, to, t op) op { return s.accumulate(from, s.sub(to, from), t) }

// estimateMover returns a function that clamps a new estimate of the root into its row, and stores it and its cell.
func (b *inverseBlock) estimateMover() func(gamma op) op {
	c, gammaMin, lowWord := b.newCellConstants(), b.locator("gammaMin"), b.broadcast(word(math.MaxUint32))
	return func(gamma op) op {
		// A row ends on a node or one float below a node. Either way, this is the last float below that node.
		greatest := b.bitOr(b.apply(asm.VPSUBQ, lowWord, b.get(b.maxGamma)), lowWord)
		gamma = b.clampBits(gamma, gammaMin, greatest)
		b.store(b.gamma, gamma)
		b.store(b.offset, b.cellOffset(c, b.at(b.row, 0), gamma))
		return gamma
	}
}

// cubicPass finds the equation's residual, as a cubic in y, in the cell of each estimate.
func (b *inverseBlock) cubicPass() {
	edgeMask := b.locator("edgeMask")
	b.stripPass(func() {
		c := b.cubics()
		c[0], c[1] = b.sub(c[0], b.line(b.bitAnd(edgeMask, b.at(b.gamma, 0)))), b.sub(c[1], b.at(b.beta, 0))
		for p, v := range c {
			b.store(b.cubic[p], v)
		}
	})
}

// refineRoot is the Go function of that name without its last term, from the present estimate. It also returns the cell's lower edge.
func (b *inverseBlock) refineRoot(edgeMask op) (edge, y op) {
	gamma := b.get(b.gamma)
	edge = b.bitAnd(gamma, edgeMask)
	y = b.sub(gamma, edge)
	// Horner's rule, repeated, gives the cubic's Taylor coefficients at y.
	d3 := b.get(b.cubic[3])
	square := b.accumulate(b.get(b.cubic[2]), d3, y)
	linear := b.accumulate(b.get(b.cubic[1]), square, y)
	residual := b.accumulate(b.get(b.cubic[0]), linear, y)
	slope := b.accumulate(linear, b.accumulate(square, d3, y), y)
	r := b.div(b.broadcast(one), slope)
	// With t = −minusT, the root is y + t + t²·(t·(2a² − d3·r) − a).
	minusT, a := b.mul(residual, r), b.mul(b.accumulate(square, d3, y), r)
	third := b.mul(d3, r)
	asm.VFMSUB231PD(b.add(a, a), a, third)
	y = b.sub(y, minusT)
	asm.VFNMADD231PD(b.accumulate(a, third, minusT), b.mul(minusT, minusT), y)
	return edge, y
}

func (b *inverseBlock) stepPass() {
	edgeMask, moveTo := b.locator("edgeMask"), b.estimateMover()
	b.pass(func() { moveTo(b.add(b.refineRoot(edgeMask))) })
}

// lastStepPass takes the second step, and writes each root that solveGo would accept. It returns the mask of
// the other states.
func (b *inverseBlock) lastStepPass() reg.Register {
	edgeMask := b.locator("edgeMask")
	b.pass(func() {
		_, y := b.refineRoot(edgeMask)
		b.store(b.y, y)
	})

	dst, solved := b.advance(param("dst")), load(operand.U32(0))
	invWidthBias, exponent, gammaMin := b.locator("invWidthBias"), b.broadcast(exponentMask), b.locator("gammaMin")
	halves, inCell, tolerance := b.broadcast(half), b.broadcast(float(0.5+cellMargin)), b.broadcast(float(residualTolerance))
	b.pass(func() {
		edge, y := b.bitAnd(edgeMask, b.at(b.gamma, 0)), b.get(b.y)
		fromCentre := b.apply(asm.VPSUBQ, b.bitAnd(edge, exponent), invWidthBias)
		asm.VFMSUB213PD(halves, y, fromCentre)
		residual := horner(y, [4]op{b.at(b.cubic[0], 0), b.at(b.cubic[1], 0), b.at(b.cubic[2], 0), b.get(b.cubic[3])})
		allowed := b.mul(b.accumulate(b.abs(b.at(b.alpha, 0)), b.abs(b.at(b.beta, 0)), edge), tolerance)
		accepted := b.compare(b.compare(nil, b.abs(fromCentre), less, inCell), b.abs(residual), less, allowed)
		root := b.apply(asm.VMINPD, b.at(b.maxGamma, 0), b.apply(asm.VMAXPD, gammaMin, b.add(edge, y)))
		b.write(dst, b.overwrite(b.read(dst), accepted, root))

		bits := asm.GP64()
		asm.VMOVMSKPD(accepted, bits.As32())
		asm.MOVQ(b.i, reg.RCX)
		asm.SHLQ(reg.CL, bits)
		asm.ORQ(bits, solved)
	})
	asm.NOTQ(solved)
	return solved
}
