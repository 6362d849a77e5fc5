package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// width is the number of lanes, 4 or 8, for kernels that are written once for AVX2 and AVX-512.
type width int

var widths = [...]width{4, 8}

func (w width) kernel(name, signature string) {
	kernel(name+map[width]string{4: "AVX2", 8: "AVX512"}[w], signature)
}

func (w width) bytes() int { return 8 * int(w) }

// op emits an instruction whose result is a new register. The operands are in the assembler's order.
func (w width) op(emit func(...operand.Op), operands ...operand.Op) reg.Register {
	r := build.YMM()
	if w == 8 {
		r = build.ZMM()
	}
	emit(append(operands, r)...)
	return r
}

func (w width) fetch(m operand.Op) reg.Register     { return w.op(build.VMOVUPD, m) }
func (w width) broadcast(m operand.Op) reg.Register { return w.op(build.VBROADCASTSD, m) }

func (w width) plus(a reg.Register, b operand.Op) reg.Register  { return w.op(build.VADDPD, b, a) }
func (w width) minus(a reg.Register, b operand.Op) reg.Register { return w.op(build.VSUBPD, b, a) }
func (w width) times(a reg.Register, b operand.Op) reg.Register { return w.op(build.VMULPD, b, a) }

func (w width) and(a reg.Register, b operand.Op) reg.Register { return w.op(build.VANDPD, b, a) }

func (w width) constant(v float64) reg.Register { return w.broadcast(fourFloats(v)) }
func (w width) word(v uint64) reg.Register      { return w.broadcast(fourWords(v)) }

// compared returns a mask, for where and only.
func (w width) compared(predicate uint8, a, b reg.Register) reg.Register {
	if w == 4 {
		return compared(predicate, a, b)
	}
	mask := build.K()
	build.VCMPPD(operand.U8(predicate), b, a, mask)
	return mask
}

// signed returns the mask of the lanes whose sign is set, for where.
func (w width) signed(x reg.Register) reg.Register {
	if w == 4 {
		return x
	}
	mask := build.K()
	build.VPMOVQ2M(x, mask)
	return mask
}

func (w width) where(mask, yes, no reg.Register) reg.Register {
	if w == 4 {
		return where(mask, yes, no)
	}
	return w.op(build.VBLENDMPD, yes, no, mask)
}

// only returns x in the lanes of the mask, and 0 in the others.
func (w width) only(mask, x reg.Register) reg.Register {
	if w == 4 {
		return w.and(mask, x)
	}
	r := build.ZMM()
	build.VMOVAPD_Z(x, mask, r)
	return r
}

// firstEight emits the polynomial in z of the first eight terms.
func (w width) firstEight(terms string, z reg.Register) reg.Register {
	line := func(i int) reg.Register {
		term := func(i int) reg.Register {
			return w.broadcast(operand.NewDataAddr(operand.Symbol{Name: "·" + terms}, 8*i))
		}
		return w.plus(term(i), w.times(term(i+1), z))
	}
	square := w.times(z, z)
	low, high := w.plus(line(0), w.times(square, line(2))), w.plus(line(4), w.times(square, line(6)))
	return w.plus(low, w.times(w.times(square, square), high))
}

func (w width) sumAndDifference(a, b reg.Register) (sum, difference reg.Register) {
	return w.plus(a, b), w.minus(a, b)
}

// order loads the lane numbers of a permutation of eight.
func order(lane ...uint64) reg.Register {
	r := build.ZMM()
	build.VBROADCASTF64X4(lanes([4]uint64(lane)), r)
	build.VINSERTF64X4(operand.U8(1), lanes([4]uint64(lane[4:])), r, r)
	return r
}

// picker returns what takes eight of the sixteen lanes of two registers.
func picker(lane ...uint64) func(a, b reg.Register) reg.Register {
	which := order(lane...)
	return func(a, b reg.Register) reg.Register {
		r := width(8).op(build.VMOVAPD, which)
		build.VPERMI2PD(b, a, r)
		return r
	}
}

// shuffle makes two registers from two.
type shuffle func(a, b reg.Register) (first, second reg.Register)

func pickers(first, second []uint64) shuffle {
	p, q := picker(first...), picker(second...)
	return func(a, b reg.Register) (reg.Register, reg.Register) { return p(a, b), q(a, b) }
}

// halves returns the low halves of a and b, and their high halves.
func (w width) halves(a, b reg.Register) (low, high reg.Register) {
	if w == 8 {
		return w.op(build.VSHUFF64X2, operand.U8(0x44), b, a), w.op(build.VSHUFF64X2, operand.U8(0xee), b, a)
	}
	low, high = build.YMM(), build.YMM()
	build.VPERM2F128(operand.U8(0x20), b, a, low)
	build.VPERM2F128(operand.U8(0x31), b, a, high)
	return low, high
}

func (w width) unpack(a, b reg.Register) (even, odd reg.Register) {
	return w.op(build.VUNPCKLPD, b, a), w.op(build.VUNPCKHPD, b, a)
}

// zipper returns what interleaves two registers, and unzipper what undoes that. Call them outside the loop.
func (w width) zipper() shuffle {
	if w == 8 {
		return pickers([]uint64{0, 8, 1, 9, 2, 10, 3, 11}, []uint64{4, 12, 5, 13, 6, 14, 7, 15})
	}
	return func(a, b reg.Register) (reg.Register, reg.Register) { return w.halves(w.unpack(a, b)) }
}

func (w width) unzipper() shuffle {
	if w == 8 {
		return pickers([]uint64{0, 2, 4, 6, 8, 10, 12, 14}, []uint64{1, 3, 5, 7, 9, 11, 13, 15})
	}
	return func(a, b reg.Register) (reg.Register, reg.Register) { return w.unpack(w.halves(a, b)) }
}

// reverser returns what reverses the lanes. Call it outside the loop.
func (w width) reverser() func(operand.Op) reg.Register {
	var backwards operand.Op = operand.U8(0b00_01_10_11)
	if w == 4 {
		return func(x operand.Op) reg.Register { return w.op(build.VPERMPD, backwards, x) }
	}
	backwards = order(7, 6, 5, 4, 3, 2, 1, 0)
	return func(x operand.Op) reg.Register { return w.op(build.VPERMPD, x, backwards) }
}
