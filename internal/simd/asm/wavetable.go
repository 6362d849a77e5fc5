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
			readProducts(shape)
		}
		heldProducts()
		readCubic()
	})
}

// reader emits the part that the kernels share: the lookup and the amplitude.
type reader struct {
	dst, table, amp, ampStep, n, i reg.Register
	line                           bool
}

func newReader(name, shape, signature string) *reader {
	kernel(name+shape+"AVX2", "(dst, table, amp *float64, mask, n int, "+signature)
	mask := word("mask")
	amp := signal("amp", mask)
	build.ANDQ(operand.U8(32), mask)
	return &reader{word("dst"), word("table"), amp, mask, word("n"), zero(), shape == "Line"}
}

// write stores four results, given a way to get each lane's point. Plain loads fetch a point and
// the next: on AMD's Zen that is quicker than two gathers.
func (r *reader) write(point func(lane int) reg.Register, fraction func() reg.Register) {
	var places [4]operand.Mem
	for lane := range places {
		places[lane] = at(r.table, point(lane), 0)
	}
	var y reg.Register
	if r.line {
		even, odd := pairs(places[0], places[2]), pairs(places[1], places[3])
		y = calc(build.VUNPCKLPD, even, odd)
		y = plus(y, times(minus(calc(build.VUNPCKHPD, even, odd), y), fraction()))
	} else {
		y = singles(places)
	}
	build.VMOVUPD(times(y, operand.Mem{Base: r.amp}), at(r.dst, r.i, 0))
	build.ADDQ(r.ampStep, r.amp)
}

// stored returns points that lie in memory as 32-bit words, 8 bytes apart.
func stored(first operand.Mem) func(lane int) reg.Register {
	return func(lane int) reg.Register {
		i := build.GP64()
		build.MOVL(first.Offset(8*lane), i.As32())
		return i
	}
}

// singles loads one value from each address.
func singles(places [4]operand.Mem) reg.Register {
	all := build.YMM()
	build.VBROADCASTSD(places[0], all)
	for lane := 1; lane < 4; lane++ {
		v := build.YMM()
		build.VBROADCASTSD(places[lane], v)
		build.VBLENDPD(operand.U8(1<<lane), v, all, all)
	}
	return all
}

// signal loads a pointer parameter. With a mask of 0 it points to four copies of the first value.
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

// fractions returns the low halves of products of phase and size, as fractions of a point. Put
// under the exponent of power, which is 2^20, such a half is that power plus the fraction.
func fractions(products operand.Op, power reg.Register) reg.Register {
	v := build.YMM()
	build.VPBLENDD(operand.U8(0x55), products, power, v)
	return minus(v, power)
}

func leaveWithPhase(phases reg.VecVirtual) {
	first := build.GP64()
	build.VMOVQ(phases.AsX(), first)
	leaveWith(first)
}

// steady emits a scan at one frequency. The integer unit, which is otherwise idle, finds the points.
func steady(shape string) {
	r := newReader("steady", shape, "size int, phase, step uint64) uint64")
	size, phase, step := word("size"), word("phase").(reg.GPVirtual), word("step").(reg.GPVirtual)
	sizes, power, steps := spread("size"), fetch(fourFloats(1<<20)), spread("step")
	phases := calc(build.VPADDQ, spread("phase"), calc(build.VPMULUDQ, steps, lanes([4]uint64{0, 1, 2, 3})))
	products, advance := calc(build.VPMULUDQ, phases, sizes), calc(build.VPMULUDQ, shiftLeft(steps, 2), sizes)
	build.MOVQ(phase, reg.RDX) // in the high half, where the high word of its product with size is the point
	build.SHLQ(operand.U8(32), reg.RDX)
	build.SHLQ(operand.U8(32), step)
	stride(r.i, r.n, 4, func() {
		r.write(func(int) reg.Register {
			point := build.GP64()
			build.MULXQ(size, point, point)
			build.ADDQ(step, reg.RDX)
			return point
		}, func() reg.Register {
			f := fractions(products, power)
			build.VPADDQ(advance, products, products)
			return f
		})
	})
	build.SHRQ(operand.U8(32), reg.RDX)
	leaveWith(reg.RDX)
}

// modulated emits a scan with a frequency for each sample; toStep makes integers of scaled frequencies.
// One pass would be too long a chain for the processor to overlap its turns, so the first of two
// leaves phase times size in dst. The high half of that is the point.
func modulated(name, shape string, toStep func(reg.Register) reg.Register) {
	r := newReader(name, shape, "size int, phase uint64, hz *float64, scale float64, unused uint64) uint64")
	size, power, hz := spread("size"), fetch(fourFloats(1<<20)), word("hz")
	phase, scale, unused := spread("phase"), spread("scale"), spread("unused")
	stride(r.i, r.n, 4, func() {
		before, total := prefixSums(calc(build.VPSLLVQ, toStep(times(scale, at(hz, r.i, 0))), unused))
		build.VMOVDQU(calc(build.VPMULUDQ, calc(build.VPADDQ, phase, before), size), at(r.dst, r.i, 0))
		build.VPADDQ(total, phase, phase)
	})
	r.i = zero()
	r.readProducts(power)
	leaveWithPhase(phase)
}

// readProducts replaces the products of phase and size in dst with the table's values.
func (r *reader) readProducts(power reg.Register) {
	stride(r.i, r.n, 4, func() {
		products := at(r.dst, r.i, 0)
		r.write(stored(products.Offset(4)), func() reg.Register { return fractions(products, power) })
	})
}

func readProducts(shape string) {
	newReader("products", shape, ")").readProducts(fetch(fourFloats(1 << 20)))
	leave()
}

// heldProducts writes phase times size for count periods of n samples, n at least 4, with a rounded
// step for each period. The last four samples of a period may overlap those before.
func heldProducts() {
	kernel("heldProductsAVX2", "(dst, hz *float64, count, n, size int, phase uint64, scale float64, unused uint64) uint64")
	dst, hz, count, n, k := word("dst"), word("hz"), word("count"), word("n"), zero()
	size, phase, scale, unused, length := spread("size"), spread("phase"), spread("scale"), spread("unused"), spread("n")
	stride(k, count, 1, func() {
		v, i := build.YMM(), zero()
		build.VBROADCASTSD(at(hz, k, 0), v)
		step := calc(build.VPSLLVQ, plus(times(v, scale), fourFloats(rounder)), unused)
		spacing, fourSteps := calc(build.VPMULUDQ, step, lanes([4]uint64{0, 1, 2, 3})), shiftLeft(step, 2)
		phases := calc(build.VPADDQ, phase, spacing)
		stride(i, n, 4, func() {
			build.VMOVDQU(calc(build.VPMULUDQ, phases, size), at(dst, i, 0))
			build.VPADDQ(fourSteps, phases, phases)
		})
		build.VPADDQ(calc(build.VPMULUDQ, step, length), phase, phase)
		last := calc(build.VPADDQ, phase, calc(build.VPSUBQ, spacing, fourSteps))
		build.VMOVDQU(calc(build.VPMULUDQ, last, size), at(dst, n, -4))
		build.LEAQ(at(dst, n, 0), dst)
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
		r.write(stored(points), func() reg.Register { return minus(place, whole) })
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
