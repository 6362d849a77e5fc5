package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("fourier", func() {
		radix4First()
		radix4()
		untangle()
	})
}

// complexVector is four complex values.
type complexVector struct{ re, im reg.Register }

func sumAndDifference(a, b reg.Register) (sum, difference reg.Register) {
	return plus(a, b), minus(a, b)
}

func (a complexVector) times(b complexVector) complexVector {
	return complexVector{
		minus(times(a.re, b.re), times(a.im, b.im)),
		plus(times(a.re, b.im), times(a.im, b.re)),
	}
}

// runs addresses up to six evenly spaced runs of values.
type runs struct{ base, bytes, thrice reg.Register }

func newRuns(base, length reg.Register) runs {
	r := runs{base, build.GP64(), build.GP64()}
	build.LEAQ(operand.Mem{Base: zero(), Index: length, Scale: 8}, r.bytes)
	build.LEAQ(operand.Mem{Base: r.bytes, Index: r.bytes, Scale: 2}, r.thrice)
	return r
}

// run returns the start of run k, from 0 to 7.
func (r runs) run(k int) operand.Mem {
	switch k {
	case 0:
		return operand.Mem{Base: r.base}
	case 1, 2, 4:
		return operand.Mem{Base: r.base, Index: r.bytes, Scale: uint8(k)}
	case 3:
		return operand.Mem{Base: r.base, Index: r.thrice, Scale: 1}
	}
	far := runs{build.GP64(), r.bytes, r.thrice}
	build.LEAQ(r.run(4), far.base)
	return far.run(k - 4)
}

// butterfly reads four quarters of real parts and four of imaginary parts, and moves on.
func butterfly(x runs, twiddle func(k int) reg.Register) [4]complexVector {
	pair := func(k int) (sum, difference reg.Register) {
		return sumAndDifference(fetch(x.run(k)), fetch(x.run(k+2)))
	}
	sr, dr := pair(0)
	tr, er := pair(1)
	si, di := pair(4)
	ti, ei := pair(5)
	build.ADDQ(operand.U8(32), x.base)
	var y [4]complexVector
	y[0].re, y[2].re = sumAndDifference(sr, tr)
	y[0].im, y[2].im = sumAndDifference(si, ti)
	y[1].re, y[3].re = sumAndDifference(dr, ei)
	y[3].im, y[1].im = sumAndDifference(di, er)
	for k := 1; k < 4; k++ {
		y[k] = y[k].times(complexVector{twiddle(2*k - 2), twiddle(2*k - 1)})
	}
	return y
}

// radix4First has a twiddle a lane, and transposes its results.
func radix4First() {
	kernel("radix4FirstAVX2", "(dst, x, twiddles *float64, quarter, m int)")
	dst, x, twiddles := word("dst"), newRuns(word("x"), word("quarter")), newRuns(word("twiddles"), word("m"))
	store := func(to operand.Mem, rows ...reg.Register) {
		for odd, unpack := range []func(...operand.Op){build.VUNPCKLPD, build.VUNPCKHPD} {
			first, second := calc(unpack, rows[0], rows[1]), calc(unpack, rows[2], rows[3])
			for half, choice := range []operand.U8{0x20, 0x31} {
				v := build.YMM()
				build.VPERM2F128(choice, second, first, v)
				build.VMOVUPD(v, to.Offset(32*odd+64*half))
			}
		}
	}
	stride(zero(), word("m"), 4, func() {
		y := butterfly(x, func(k int) reg.Register { return fetch(twiddles.run(k)) })
		store(operand.Mem{Base: dst}, y[0].re, y[1].re, y[2].re, y[3].re)
		store(operand.Mem{Base: dst, Index: x.bytes, Scale: 4}, y[0].im, y[1].im, y[2].im, y[3].im)
		build.ADDQ(operand.U8(32), twiddles.base)
		build.ADDQ(operand.U32(128), dst)
	})
	leave()
}

func radix4() {
	kernel("radix4AVX2", "(dst, x, twiddles *float64, quarter, m, span int)")
	x, twiddles := newRuns(word("x"), word("quarter")), newRuns(word("twiddles"), word("m"))
	dst, groups, left := newRuns(word("dst"), word("span")), word("m"), build.GP64()
	build.Label("group")
	build.MOVQ(dst.bytes, left)
	build.Label("next")
	y := butterfly(x, func(k int) reg.Register {
		v := build.YMM()
		build.VBROADCASTSD(twiddles.run(k), v)
		return v
	})
	imaginary := runs{build.GP64(), dst.bytes, dst.thrice}
	build.LEAQ(operand.Mem{Base: dst.base, Index: x.bytes, Scale: 4}, imaginary.base)
	for k, v := range y {
		build.VMOVUPD(v.re, dst.run(k))
		build.VMOVUPD(v.im, imaginary.run(k))
	}
	build.ADDQ(operand.U8(32), dst.base)
	build.SUBQ(operand.U8(32), left)
	build.JG(operand.LabelRef("next"))
	build.ADDQ(dst.thrice, dst.base)
	build.ADDQ(operand.U8(8), twiddles.base)
	build.DECQ(groups)
	build.JG(operand.LabelRef("group"))
	leave()
}

func untangle() {
	kernel("untangleAVX2", "(yr, yi, zr, zi, wr, wi *float64, n int)")
	yr, yi, zr, zi, wr, wi := word("yr"), word("yi"), word("zr"), word("zi"), word("wr"), word("wi")
	k, mirror := zero(), word("n")
	backwards := func(z reg.Register) reg.Register {
		v := build.YMM()
		build.VPERMPD(operand.U8(0b00_01_10_11), at(z, mirror, -4), v)
		return v
	}
	stride(k, word("n"), 4, func() {
		cr, ci := backwards(zr), backwards(zi)
		v := complexVector{minus(fetch(at(zr, k, 0)), cr), plus(fetch(at(zi, k, 0)), ci)}
		v = v.times(complexVector{fetch(at(wr, k, 0)), fetch(at(wi, k, 0))})
		build.VMOVUPD(plus(v.re, cr), at(yr, k, 0))
		build.VMOVUPD(minus(v.im, ci), at(yi, k, 0))
		build.SUBQ(operand.U8(4), mirror)
	})
	leave()
}
