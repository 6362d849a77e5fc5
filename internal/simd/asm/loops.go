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
		addProducts()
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
		even, odd, whole := build.YMM(), build.YMM(), build.YMM()
		build.VMOVUPD(pairs[0], even.AsX())
		build.VMOVUPD(pairs[1], odd.AsX())
		build.VINSERTF128(operand.U8(1), pairs[2], even, even)
		build.VINSERTF128(operand.U8(1), pairs[3], odd, odd)
		y0, y1 := calc(build.VUNPCKLPD, even, odd), calc(build.VUNPCKHPD, even, odd)
		const down = 9
		build.VROUNDPD(operand.U8(down), place, whole)
		build.VMOVUPD(plus(y0, times(minus(y1, y0), minus(place, whole))), at(dst, i, 0))
		build.VADDPD(onward, place, place)
	})
	leave()
}

func addProducts() {
	kernel("addProductsAVX2", "(dr, xr, yr, di, xi, yi *float64, n int)")
	dr, xr, yr, di, xi, yi, i := word("dr"), word("xr"), word("yr"), word("di"), word("xi"), word("yi"), zero()
	stride(i, word("n"), 4, func() {
		a, b, c, d := fetch(at(xr, i, 0)), fetch(at(xi, i, 0)), fetch(at(yr, i, 0)), fetch(at(yi, i, 0))
		build.VMOVUPD(plus(minus(times(a, c), times(b, d)), at(dr, i, 0)), at(dr, i, 0))
		build.VMOVUPD(plus(plus(times(a, d), times(b, c)), at(di, i, 0)), at(di, i, 0))
	})
	leave()
}
