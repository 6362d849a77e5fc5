package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../scan.go. Phases lie in the low halves of 64-bit lanes, and the high halves are ignored.

// fractions returns the low halves of products of phase and size, as fractions of a point. Put
// under the exponent of power, which is 2^20, such a half is that power plus the fraction.
func fractions(products operand.Op, power reg.Register) reg.Register {
	v := build.YMM()
	build.VPBLENDD(operand.U8(0x55), products, power, v)
	return minus(v, power)
}

func spreadWord(x reg.Register) reg.VecVirtual {
	v := build.YMM()
	build.VMOVQ(x, v.AsX())
	build.VPBROADCASTQ(v.AsX(), v)
	return v
}

// steady emits a scan of periods of n samples, each at one frequency. It works by fours, so a period
// may spill into the next. The integer unit, which is otherwise idle, finds the points: by a shift
// if size is a power of two, or else, for a shift of 0, by a multiplication.
func steady(shape string) {
	r := newReader("steady", shape, "amp, hz *float64, ampStride, hzStride, periods, n, size, shift int, phase, unused uint64, scale, centre float64, truncate, ampMoves bool) uint64")
	amp, phase, shift, n := word("amp"), word("phase").(reg.GPVirtual), word("shift"), word("n")
	sizes, power := spread("size"), fetch(fourFloats(1<<20))
	hz, left := local(word("hz")), local(word("periods"))
	top := newLabel("period")
	build.Label(top)
	step := stepAt(hz)
	steps := calc(build.VPMULUDQ, spreadWord(step), sizes)
	products := calc(build.VPADDD, calc(build.VPMULUDQ, spreadWord(phase), sizes), calc(build.VPMULUDQ, steps, lanes([4]uint64{0, 1, 2, 3})))
	advance, i := shiftLeft(steps, 2), zero()
	scan := func(gain func() operand.Op, locate func(point reg.Register)) {
		again := newLabel("loop")
		build.Label(again)
		y := r.values(func(int) reg.Register {
			point := build.GP64()
			locate(point)
			build.ADDL(step.As32(), phase.As32())
			return point
		}, func() reg.Register {
			f := fractions(products, power)
			build.VPADDD(advance, products, products)
			return f
		})
		build.VMOVUPD(times(y, gain()), at(r.dst, i, 0))
		build.ADDQ(operand.U8(4), i)
		build.CMPQ(i, n)
		build.JL(operand.LabelRef(again))
	}
	scanWith := func(gain func() operand.Op) {
		build.TESTQ(shift, shift)
		branch(build.JE, func() {
			scan(gain, func(point reg.Register) {
				build.MOVQ(phase, point)
				build.IMULQ(address("size"), point)
				build.SHRQ(operand.U8(32), point)
			})
		}, func() {
			scan(gain, func(point reg.Register) { build.SHRXQ(shift, phase, point) })
		})
	}
	build.CMPB(address("ampMoves"), operand.U8(0))
	branch(build.JE, func() {
		held := broadcast(operand.Mem{Base: amp})
		scanWith(func() operand.Op { return held })
	}, func() {
		scanWith(func() operand.Op { return at(amp, i, 0) })
	})
	build.SUBQ(n, i) // what spilled over
	build.IMULQ(step, i)
	build.SUBL(i.As32(), phase.As32())
	build.LEAQ(at(r.dst, n, 0), r.dst)
	build.ADDQ(address("ampStride"), amp)
	build.ADDQ(word("hzStride"), hz)
	build.DECQ(left)
	build.JNE(operand.LabelRef(top))
	leaveWith(phase)
}

// stepAt follows Phase.Step, for the frequency that the word at hz points to.
func stepAt(hz operand.Mem) reg.GPVirtual {
	step, v := build.GP64(), build.XMM()
	build.MOVQ(hz, step)
	build.VMOVSD(operand.Mem{Base: step}, v)
	build.VADDSD(address("centre"), v, v)
	build.VMULSD(address("scale"), v, v)
	build.CMPB(address("truncate"), operand.U8(0))
	branch(build.JE, func() {
		build.VADDSD(fourFloats(rounder), v, v)
		build.VMOVQ(v, step)
	}, func() {
		build.VCVTTSD2SI(v, step.As32()) // an overflow gives 2^31, which the shift turns into 0
	})
	build.SHLXL(word("unused").(reg.GPVirtual).As32(), step.As32(), step.As32())
	return step
}

const modulatedSignature = "amp, hz *float64, ampPace, n, size int, phase, unused uint64, scale, centre float64) uint64"

// modulated emits a scan with a frequency for each of n samples, a multiple of 4; toStep makes integers
// of scaled frequencies. The amplitude has a value for each sample if ampPace is negative, and otherwise
// moves on by ampPace / 2^32 every four.
func modulated(name, shape string, toStep func(reg.Register) reg.Register) {
	r := newReader(name, shape, modulatedSignature)
	hz, size, power := word("hz"), spread("size"), fetch(fourFloats(1<<20))
	phase, scale, unused, centre := spread("phase"), spread("scale"), spread("unused"), spread("centre")
	locate := func(i reg.Register, ahead int) {
		before, total := prefixSums(calc(build.VPSLLVQ, toStep(times(plus(centre, at(hz, i, ahead)), scale)), unused))
		build.VMOVDQU(calc(build.VPMULUDQ, calc(build.VPADDQ, phase, before), size), at(r.dst, i, ahead))
		build.VPADDQ(total, phase, phase)
	}
	lookUp := func(i reg.Register, gain func() operand.Op) {
		products := at(r.dst, i, 0)
		y := r.values(stored(products.Offset(4)), func() reg.Register { return fractions(products, power) })
		build.VMOVUPD(times(y, gain()), products)
	}
	pipeline(4, locate, lookUp, broadcast)
	leaveWithPhase(phase)
}

// pipeline emits the loops of a modulated scan. From frequency to value is too long a chain for the processor
// to overlap its turns, so locate runs ahead and leaves phase times size in dst. The high half of that is the point.
func pipeline(width int, locate func(i reg.Register, ahead int), lookUp func(i reg.Register, gain func() operand.Op), held func(operand.Mem) reg.VecVirtual) {
	lead := 8 * width
	amp, pace, n, i, first := word("amp"), word("ampPace"), word("n"), zero(), build.GP64()
	build.MOVQ(operand.U32(lead), first)
	build.CMPQ(n, first)
	build.CMOVQLT(n, first)
	stride(i, first, width, func() { locate(i, 0) })
	scan := func(gain func(i reg.Register) operand.Op) {
		i, end := zero(), build.GP64()
		next := func() { lookUp(i, func() operand.Op { return gain(i) }) }
		build.LEAQ(operand.Mem{Base: n, Disp: -lead}, end)
		stride(i, end, width, func() { next(); locate(i, lead) })
		stride(i, n, width, next)
	}
	build.TESTQ(pace, pace)
	branch(build.JS, func() {
		scan(func(i reg.Register) operand.Op { return at(amp, i, 0) })
	}, func() {
		place := zero()
		scan(func(reg.Register) operand.Op {
			k := build.GP64()
			build.MOVQ(place, k)
			build.SHRQ(operand.U8(32), k)
			build.ADDQ(pace, place)
			return held(at(amp, k, 0))
		})
	})
}

func leaveWithPhase(phases reg.VecVirtual) {
	first := build.GP64()
	build.VMOVQ(phases.AsX(), first)
	leaveWith(first)
}

// prefixSums returns, in each lane, the sum of the lanes before it, and the sum of all four.
func prefixSums(x reg.Register) (before, total reg.Register) {
	shifted, swapped, own, other, carry := build.YMM(), build.YMM(), build.YMM(), build.YMM(), build.YMM()
	build.VPSLLDQ(operand.U8(8), x, shifted)
	build.VPSHUFD(operand.U8(0x4e), x, swapped)
	build.VPADDQ(x, swapped, own)
	build.VPERM2I128(operand.U8(0x01), own, own, other)
	build.VPAND(lanes([4]uint64{0, 0, 1<<64 - 1, 1<<64 - 1}), other, carry)
	return calc(build.VPADDQ, shifted, carry), calc(build.VPADDQ, own, other)
}
