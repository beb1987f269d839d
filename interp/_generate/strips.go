package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A stripBlock emits what the kernels that read the strips of a Surface share. Gather instructions are slow on
// many processors, so the kernels load each state's strips whole, and transpose them.
type stripBlock struct {
	*block
	surface, strips reg.Register
	weights         [4]scratch   // as from kappaWeights
	spread          reg.Register // not zero if the strips should be prefetched
}

const stripSize = 32 // bytes

func newStripBlock(set isa, size int, surface reg.Register, secondInput string) *stripBlock {
	s := &stripBlock{block: newBlock(set, size, secondInput), surface: surface, strips: load(field(surface, "Surface_strips"))}
	for k := range s.weights {
		s.weights[k] = s.newScratch()
	}
	return s
}

// locator returns a field of the surface's locator, broadcast to a vector.
func (s *stripBlock) locator(name string) op { return s.broadcast(locatorField(s.surface, name)) }

func locatorField(surface reg.Register, name string) operand.Mem {
	return field(surface, "Surface_locator+locator_"+name)
}

// splitKappa returns the index of κ's node, as a float, and x.
func (s isa) splitKappa(kappa, cellsPerKappa op) (row, x vector) {
	scaled := s.mul(kappa, cellsPerKappa)
	row = s.truncate(scaled)
	return row, s.sub(scaled, row)
}

// cellConstants are what rowOffset and cellOffset need, each broadcast to a vector.
type cellConstants struct{ stripSize, bias, shift, columnSize op }

func (s *stripBlock) newCellConstants() cellConstants {
	inBytes := func(name string) reg.Register {
		r := load(locatorField(s.surface, name))
		asm.IMUL3Q(operand.U8(stripSize), r, r)
		return r
	}
	return cellConstants{s.broadcast(float(stripSize)), s.integerBias(inBytes("firstCell")), s.locator("shift"), s.broadcast(toVector(inBytes("gammaStride")))}
}

// integerBias returns a float such that the low 32 bits of i + bias are i − first, for any whole float i below 2⁵⁰.
// That spares a conversion, which AVX2 lacks.
func (s isa) integerBias(first reg.Register) op {
	bias := load(float(0x1.8p52))
	asm.SUBQ(first, bias)
	return s.broadcast(toVector(bias))
}

// rowOffset returns the part of a cell's offset that depends on κ. It overwrites row.
func (s isa) rowOffset(c cellConstants, row op) op {
	asm.VFMADD213PD(c.bias, c.stripSize, row)
	return row
}

// cellOffset returns vectors whose low 32 bits are the offsets of the cells, in bytes.
func (s isa) cellOffset(c cellConstants, rowOffset, gamma op) op {
	return s.apply(asm.VPADDQ, rowOffset, s.apply(asm.VPMULUDQ, c.columnSize, s.apply(asm.VPSRLVQ, c.shift, gamma)))
}

type weightConstants struct{ one, three vector }

func (s isa) newWeightConstants() weightConstants {
	return weightConstants{s.broadcast(one), s.broadcast(three)}
}

// kappaWeights is the Go function of that name. It passes each weight to use as soon as it is made, which spares
// registers. It overwrites x, and returns the products that slopeWeights needs.
func (s isa) kappaWeights(c weightConstants, x op, use func(node int, weight op)) (products [3]op) {
	z := s.sub(c.one, x)
	zz, xz, xx := s.mul(z, z), s.mul(x, z), s.mul(x, x)
	use(0, s.mul(zz, z))
	use(3, s.mul(xx, x))
	t := s.copy(c.three)
	asm.VFMADD231PD(c.three, xz, t)
	asm.VFMADD213PD(c.one, t, z)
	use(1, z)
	asm.VFMADD213PD(c.one, t, x)
	use(2, x)
	return [3]op{zz, xz, xx}
}

// slopeWeights returns the weights of the three differences between a cell's strips, as in gradGo.
func (s isa) slopeWeights(c weightConstants, products [3]op) [3]op {
	products[1] = s.add(s.add(products[1], products[1]), c.one)
	return products
}

func (s *stripBlock) storeWeight(node int, weight op) { s.store(s.weights[node], weight) }

// address returns the address that is a state's element of offsets past base, or that element if base is nil.
func (b *block) address(base reg.Register, offsets scratch, state int) operand.Mem {
	if base == nil {
		return operand.Mem{Base: load(b.at(offsets, state))}
	}
	offset := asm.GP64()
	asm.MOVL(b.at(offsets, state), offset.As32())
	return operand.Mem{Base: base, Index: offset, Scale: 1}
}

// addresses returns the address of each state of the current vector.
func (b *block) addresses(base reg.Register, offsets scratch) (all [4]operand.Mem) {
	for state := range all {
		all[state] = b.address(base, offsets, state)
	}
	return all
}

func (s *stripBlock) cells() [4]operand.Mem { return s.addresses(s.strips, s.offset) }

// loadTransposed loads four numbers from the same offset past each address, and transposes them.
func (s isa) loadTransposed(from [4]operand.Mem, offset int) [4]op {
	return s.transpose([4]op{s.copy(from[0].Offset(offset)), from[1].Offset(offset), s.copy(from[2].Offset(offset)), from[3].Offset(offset)})
}

// cubics sums each state's strips with its weights, and returns the coefficients of the resulting cubics in y.
func (s *stripBlock) cubics() [4]op {
	var sums [4]op
	cells := s.cells()
	for node, w := range s.weights {
		for state, cell := range cells {
			sums[state] = s.accumulate(sums[state], s.broadcast(s.at(w, state)), cell.Offset(stripSize*node))
		}
	}
	return s.transpose(sums)
}

// stripPass is a pass that reads the strips. If the block is spread out, it prefetches them.
func (s *stripBlock) stripPass(body func()) {
	if s.spread == nil {
		s.pass(body)
		return
	}
	near, done := newLabel("near"), newLabel("done")
	asm.TESTQ(s.spread, s.spread)
	asm.JEQ(near)
	s.prefetchingPass(16, func(state int) {
		cell := s.address(s.strips, s.offset, state)
		for _, offset := range []int{0, 64, 3 * stripSize} { // a cell is in two or three cache lines
			asm.PREFETCHT0(cell.Offset(offset))
		}
	}, body)
	asm.JMP(done)
	asm.Label(string(near))
	s.pass(body)
	asm.Label(string(done))
}
