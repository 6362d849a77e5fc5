package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../wavetable.go. n is a multiple of 4. Phases lie in the low halves of
// 64-bit lanes, and the high halves are ignored.

func init() {
	group("wavetable", func() {
		for _, shape := range []string{"Point", "Line"} {
			steady(shape)
			modulated("rounded", shape, func(v reg.Register) reg.Register { return plus(v, fourFloats(rounder)) })
			modulated("truncated", shape, func(v reg.Register) reg.Register {
				narrow, wide := build.XMM(), build.YMM()
				build.VCVTTPD2DQY(v, narrow)
				build.VPMOVZXDQ(narrow, wide)
				return wide
			})
			read(shape)
		}
		readCubic()
	})
}

// reader emits the part that the kernels share: the lookup and the amplitude.
type reader struct {
	dst, table, amp, mask, n, i reg.Register
	line                        bool
}

func newReader(name, shape, signature string) *reader {
	kernel(name+shape+"AVX2", "(dst, table, amp *float64, mask, n int, "+signature)
	mask := word("mask")
	return &reader{word("dst"), word("table"), signal("amp", mask), mask, word("n"), zero(), shape == "Line"}
}

// write stores four results. The points are 32-bit words, 8 bytes apart from points on. They go to
// plain loads, each of which fetches a point and the next: on AMD's Zen that is quicker than two gathers.
func (r *reader) write(points operand.Mem, fraction func() reg.Register) {
	point := func(lane int) operand.Mem {
		i := build.GP64()
		build.MOVL(points.Offset(8*lane), i.As32())
		return at(r.table, i, 0)
	}
	even, odd := pairs(point(0), point(2)), pairs(point(1), point(3))
	y := calc(build.VUNPCKLPD, even, odd)
	if r.line {
		y = plus(y, times(minus(calc(build.VUNPCKHPD, even, odd), y), fraction()))
	}
	build.VMOVUPD(times(y, maskedAt(r.amp, r.i, r.mask)), at(r.dst, r.i, 0))
}

// signal loads a pointer parameter for maskedAt. With a mask of 0 it points to four copies of the first value.
func signal(name string, mask reg.Register) reg.Register {
	x, copies, held, v := word(name), build.AllocLocal(32), build.GP64(), build.YMM()
	build.VBROADCASTSD(operand.Mem{Base: x}, v)
	build.VMOVUPD(v, copies)
	build.LEAQ(copies, held)
	build.TESTQ(mask, mask)
	build.CMOVQEQ(held, x)
	return x
}

// maskedAt addresses base[i & mask]: a signal, or with a mask of 0 a held value.
func maskedAt(base, i, mask reg.Register) operand.Mem {
	j := build.GP64()
	build.MOVQ(i, j)
	build.ANDQ(mask, j)
	return at(base, j, 0)
}

// scan emits two passes, because one would be too long a chain for the processor to overlap its turns.
// The first leaves phase times size in dst. The high half of that is the point; the low half, put
// under the exponent of 2^20, is that power plus the fraction.
func (r *reader) scan(nextPhases func() reg.Register) {
	size, power := spread("size"), fetch(fourFloats(1<<20))
	stride(r.i, r.n, 4, func() {
		build.VMOVDQU(calc(build.VPMULUDQ, nextPhases(), size), at(r.dst, r.i, 0))
	})
	r.i = zero()
	stride(r.i, r.n, 4, func() {
		r.write(at(r.dst, r.i, 0).Offset(4), func() reg.Register {
			v := build.YMM()
			build.VPBLENDD(operand.U8(0x55), at(r.dst, r.i, 0), power, v)
			return minus(v, power)
		})
	})
}

func leaveWithPhase(phases reg.VecVirtual) {
	first := build.GP64()
	build.VMOVQ(phases.AsX(), first)
	leaveWith(first)
}

func steady(shape string) {
	r := newReader("steady", shape, "size int, phase, step uint64) uint64")
	step := spread("step")
	phases := calc(build.VPADDQ, spread("phase"), calc(build.VPMULUDQ, step, lanes([4]uint64{0, 1, 2, 3})))
	fourSteps := shiftLeft(step, 2)
	r.scan(func() reg.Register {
		now := build.YMM()
		build.VMOVDQU(phases, now)
		build.VPADDQ(fourSteps, phases, phases)
		return now
	})
	leaveWithPhase(phases)
}

// modulated emits a scan with a frequency for each sample; toStep makes integers of scaled frequencies.
func modulated(name, shape string, toStep func(reg.Register) reg.Register) {
	r := newReader(name, shape, "size int, phase uint64, hz *float64, scale float64, unused uint64) uint64")
	hz, phase, scale, unused := word("hz"), spread("phase"), spread("scale"), spread("unused")
	r.scan(func() reg.Register {
		steps := calc(build.VPSLLVQ, toStep(times(scale, at(hz, r.i, 0))), unused)
		before, total := prefixSums(steps)
		now := calc(build.VPADDQ, phase, before)
		build.VPADDQ(total, phase, phase)
		return now
	})
	leaveWithPhase(phase)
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

func read(shape string) {
	r := newReader("read", shape, "x *float64, offset, scale, low, high float64, keep int)")
	x, offset, scale, low, high, keep := word("x"), spread("offset"), spread("scale"), spread("low"), spread("high"), spread("keep")
	points := build.AllocLocal(32)
	stride(r.i, r.n, 4, func() {
		place := times(plus(offset, at(x, r.i, 0)), scale)
		whole := floor(place)
		bounded := calc(build.VMINPD, calc(build.VMAXPD, whole, low), high) // NaN becomes low
		build.VMOVDQU(calc(build.VANDPD, plus(bounded, fourFloats(rounder)), keep), points)
		r.write(points, func() reg.Register { return minus(place, whole) })
	})
	leave()
}

// readCubic works by fours until a point is the table's first or last, or outside it. It returns the count done.
func readCubic() {
	kernel("readCubicAVX2", "(dst, table, x *float64, n int, offset, scale, middle float64, keep uint64) (done int)")
	dst, table, x, n, i := word("dst"), word("table"), word("x"), word("n"), zero()
	offset, scale, middle, keep, points := spread("offset"), spread("scale"), spread("middle"), spread("keep"), build.AllocLocal(32)
	stride(i, n, 4, func() {
		place := times(plus(offset, at(x, i, 0)), scale)
		unlessBelow(place, fourFloats(1<<30), "stop")
		whole := floor(place)
		kept := calc(build.VANDPD, plus(whole, fourFloats(rounder)), keep)
		unlessBelow(minus(minus(calc(build.VORPD, kept, fourFloats(0x1p52)), fourFloats(0x1p52)), middle), middle, "stop")
		build.VMOVDQU(kept, points)
		var around [4]operand.Mem
		for lane := range around {
			point := build.GP64()
			build.MOVL(points.Offset(8*lane), point.As32())
			around[lane] = at(table, point, 0)
		}
		var y [4]reg.Register
		for half := range 2 {
			shift := 16*half - 8
			even, odd := pairs(around[0].Offset(shift), around[2].Offset(shift)), pairs(around[1].Offset(shift), around[3].Offset(shift))
			y[2*half], y[2*half+1] = calc(build.VUNPCKLPD, even, odd), calc(build.VUNPCKHPD, even, odd)
		}
		build.VMOVUPD(cubic(y[0], y[1], y[2], y[3], minus(place, whole)), at(dst, i, 0))
	})
	build.Label("stop")
	leaveWith(i)
}

// pairs loads two values from each address.
func pairs(low, high operand.Mem) reg.Register {
	first, both := build.YMM(), build.YMM()
	build.VBROADCASTF128(low, first)
	build.VINSERTF128(operand.U8(1), high, first, both)
	return both
}

func floor(x reg.Register) reg.Register {
	const down = 9
	whole := build.YMM()
	build.VROUNDPD(operand.U8(down), x, whole)
	return whole
}

// cubic follows simd.Cubic.
func cubic(before, y0, y1, after, f reg.Register) reg.Register {
	d1 := minus(y1, y0)
	curve := minus(d1, minus(y0, before))
	twist := times(minus(minus(minus(after, y1), d1), curve), times(plus(f, fourFloats(1)), fourFloats(1.0/6)))
	bend := times(minus(f, fourFloats(1)), plus(times(curve, fourFloats(0.5)), twist))
	return plus(y0, times(f, plus(d1, bend)))
}
