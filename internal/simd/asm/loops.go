package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels of this group take a multiple of four values.
func init() {
	group("loops", func() {
		addComb()
		loopAllpass()
		weigh()
		glideCubic()
		scanLinear()
		sweep("sweepLinearAVX2", false)
		sweep("sweepCubicAVX2", true)
	})
}

func addComb() {
	kernel("addCombAVX2", "(dst, x, cells *float64, gain float64, n int)")
	dst, x, cells, gain, i := word("dst"), word("x"), word("cells"), spread("gain"), zero()
	stride(i, word("n"), 4, func() {
		old := fetch(at(cells, i, 0))
		build.VMOVUPD(plus(times(old, gain), at(x, i, 0)), at(cells, i, 0))
		build.VMOVUPD(plus(old, at(dst, i, 0)), at(dst, i, 0))
	})
	leave()
}

func loopAllpass() {
	kernel("loopAllpassAVX2", "(dst, x, cells *float64, gain float64, n int)")
	dst, x, cells, gain, i := word("dst"), word("x"), word("cells"), spread("gain"), zero()
	stride(i, word("n"), 4, func() {
		old := fetch(at(cells, i, 0))
		w := plus(times(old, gain), at(x, i, 0))
		build.VMOVUPD(w, at(cells, i, 0))
		build.VMOVUPD(minus(old, times(w, gain)), at(dst, i, 0))
	})
	leave()
}

func weigh() {
	kernel("weighAVX2", "(dst, x, y *float64, a, b float64, n int)")
	dst, x, y, a, b, i := word("dst"), word("x"), word("y"), spread("a"), spread("b"), zero()
	stride(i, word("n"), 4, func() {
		build.VMOVUPD(plus(times(a, at(x, i, 0)), times(b, at(y, i, 0))), at(dst, i, 0))
	})
	leave()
}

// firstLanes returns start + step (0, 1, 2, 3), and four times step.
func firstLanes(start, step reg.Register) (values, stride reg.VecVirtual) {
	const one, two, three = 0x3ff0 << 48, 0x4000 << 48, 0x4008 << 48
	return plus(times(step, lanes([4]uint64{0, one, two, three})), start), times(step, fourFloats(4))
}

func glideCubic() {
	kernel("glideCubicAVX2", "(dst, x *float64, fraction, step float64, n int)")
	dst, x, i := word("dst"), word("x"), zero()
	f, onward := firstLanes(spread("fraction"), spread("step"))
	stride(i, word("n"), 4, func() {
		build.VMOVUPD(cubic(fetch(at(x, i, 0)), fetch(at(x, i, 1)), fetch(at(x, i, 2)), fetch(at(x, i, 3)), f), at(dst, i, 0))
		build.VADDPD(onward, f, f)
	})
	leave()
}

func scanLinear() {
	kernel("scanLinearAVX2", "(dst, x *float64, phase, step int, first, onward float64, n int)")
	dst, x, phase, step, i := word("dst"), word("x"), word("phase"), word("step"), zero()
	place, onward := firstLanes(spread("first"), spread("onward"))
	stride(i, word("n"), 4, func() {
		var pairs [4]operand.Mem
		for k := range pairs {
			index := build.GP64()
			build.MOVQ(phase, index)
			build.SHRQ(operand.U8(8), index)
			build.ADDQ(step, phase)
			pairs[k] = at(x, index, 0)
		}
		y0, y1 := neighbours(pairs, 0)
		whole := build.YMM()
		build.VROUNDPD(operand.U8(towardsFloor), place, whole)
		build.VMOVUPD(plus(y0, times(minus(y1, y0), minus(place, whole))), at(dst, i, 0))
		build.VADDPD(onward, place, place)
	})
	leave()
}

const towardsFloor = 9 // the mode of VROUNDPD

// neighbours loads the values at offset and offset + 1 from each of four places.
func neighbours(places [4]operand.Mem, offset int) (first, second reg.Register) {
	even, odd := build.YMM(), build.YMM()
	build.VMOVUPD(places[0].Offset(8*offset), even.AsX())
	build.VMOVUPD(places[1].Offset(8*offset), odd.AsX())
	build.VINSERTF128(operand.U8(1), places[2].Offset(8*offset), even, even)
	build.VINSERTF128(operand.U8(1), places[3].Offset(8*offset), odd, odd)
	return calc(build.VUNPCKLPD, even, odd), calc(build.VUNPCKHPD, even, odd)
}

func sweep(name string, fourPoint bool) {
	kernel(name, "(dst, ring, delays *float64, scale, shortest, longest, start, size float64, n int) (done int)")
	dst, ring, delays, i := word("dst"), word("ring"), word("delays"), zero()
	scale, shortest, longest, size := spread("scale"), spread("shortest"), spread("longest"), spread("size")
	now, onward := firstLanes(spread("start"), fetch(fourFloats(1)))
	one, last, stop := fetch(fourFloats(1)), minus(size, fourFloats(1)), newLabel("stop")
	stride(i, word("n"), 4, func() {
		const less, notAtLeast = 0x11, 0x19
		delay, whole := times(scale, at(delays, i, 0)), build.YMM()
		build.VROUNDPD(operand.U8(towardsFloor), delay, whole)
		place, negative := minus(now, whole), build.YMM()
		build.VCMPPD(operand.U8(less), fourFloats(0), place, negative)
		place = plus(place, calc(build.VANDPD, negative, size))
		unlessLess(delay, longest, stop)
		unlessLess(one, place, stop)
		unlessLess(place, last, stop)
		short := build.YMM()
		build.VCMPPD(operand.U8(notAtLeast), shortest, delay, short)
		build.VTESTPD(short, short)
		build.JNE(operand.LabelRef(stop))

		indices := build.XMM()
		build.VCVTTPD2DQY(place, indices)
		var places [4]operand.Mem
		for k := range places {
			index := build.GP64()
			build.VPEXTRD(operand.U8(k), indices, index.As32())
			places[k] = at(ring, index, 0)
		}
		f := minus(delay, whole)
		if fourPoint {
			after, y1 := neighbours(places, -2)
			y0, before := neighbours(places, 0)
			build.VMOVUPD(cubic(before, y0, y1, after, f), at(dst, i, 0))
		} else {
			y1, y0 := neighbours(places, -1)
			build.VMOVUPD(plus(y0, times(minus(y1, y0), f)), at(dst, i, 0))
		}
		build.VADDPD(onward, now, now)
	})
	build.Label(stop)
	leaveWith(i)
}
