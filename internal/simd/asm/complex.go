package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// These kernels follow ../complex.go.
func init() {
	group("complex", func() {
		width(4).products()
		emitNormalise()
		for _, w := range widths {
			w.sumProducts()
		}
	})
}

func (w width) products() {
	w.kernel("products", "(yr, yi, ar, ai, br, bi *float64, n int, turn float64)")
	yr, yi, ar, ai, br, bi, k, turn := word("yr"), word("yi"), word("ar"), word("ai"), word("br"), word("bi"), zero(), w.broadcast(address("turn"))
	stride(k, word("n"), int(w), func() {
		y := w.product(complexVector{w.fetch(at(ar, k, 0)), w.fetch(at(ai, k, 0))}, complexVector{w.fetch(at(br, k, 0)), w.times(turn, at(bi, k, 0))})
		build.VMOVUPD(y.re, at(yr, k, 0))
		build.VMOVUPD(y.im, at(yi, k, 0))
	})
	leave()
}

func (w width) sumProducts() {
	w.kernel("sumProducts", "(dst, x, y *float64, n, count int)")
	dst, x, y, n := word("dst"), word("x"), word("y"), word("n")
	apart := build.GP64()
	build.MOVQ(n, apart)
	build.SHLQ(operand.U8(4), apart)
	stride(zero(), n, int(w), func() {
		re, im, a, b := w.fetch(operand.Mem{Base: dst}), w.fetch(at(dst, n, 0)), build.GP64(), build.GP64()
		build.MOVQ(x, a)
		build.MOVQ(y, b)
		stride(zero(), word("count"), 1, func() {
			term := w.product(complexVector{w.fetch(operand.Mem{Base: a}), w.fetch(at(a, n, 0))}, complexVector{w.fetch(operand.Mem{Base: b}), w.fetch(at(b, n, 0))})
			build.VADDPD(term.re, re, re)
			build.VADDPD(term.im, im, im)
			build.ADDQ(apart, a)
			build.ADDQ(apart, b)
		})
		build.VMOVUPD(re, operand.Mem{Base: dst})
		build.VMOVUPD(im, at(dst, n, 0))
		for _, p := range []operand.Op{dst, x, y} {
			build.ADDQ(operand.U8(w.bytes()), p)
		}
	})
	leave()
}

func emitNormalise() {
	kernel("normaliseAVX2", "(re, im *float64, n int, fallback float64)")
	res, ims, fallback, k := word("re"), word("im"), spread("fallback"), zero()
	stride(k, word("n"), 4, func() {
		re, im := fetch(at(res, k, 0)), fetch(at(ims, k, 0))
		length := width(4).lengthOf(re, im)
		short, scale := compared(isLess, length, fourFloats(1e-100)), calc(build.VDIVPD, fetch(fourFloats(1)), length)
		build.VMOVUPD(where(short, fallback, times(re, scale)), at(res, k, 0))
		build.VMOVUPD(calc(build.VANDNPD, short, times(im, scale)), at(ims, k, 0))
	})
	leave()
}
