package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../fourier.go.
func init() {
	group("fourier", func() {
		width(8).radix4Second()
		for _, w := range widths {
			w.radix4()
			w.untangle()
			for _, pairs := range []bool{false, true} {
				w.radix4First(pairs)
				w.lastPass(4, pairs)
				w.lastPass(8, pairs)
			}
		}
	})
}

// complexVector is a complex value in each lane.
type complexVector struct{ re, im reg.Register }

func (w width) product(a, b complexVector) complexVector {
	return complexVector{
		w.minus(w.times(a.re, b.re), w.times(a.im, b.im)),
		w.plus(w.times(a.re, b.im), w.times(a.im, b.re)),
	}
}

// runs addresses up to eight evenly spaced runs of values.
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

// beyond returns the runs that lie gap values further on.
func (r runs) beyond(gap reg.Register) runs {
	far := runs{build.GP64(), r.bytes, r.thrice}
	build.LEAQ(at(r.base, gap, 0), far.base)
	return far
}

func (r runs) advance(bytes int) { build.ADDQ(operand.U32(bytes), r.base) }

// reader returns what loads run k of the real parts and of the imaginary parts.
func (w width) reader(re runs, gap reg.Register) func(k int) complexVector {
	im := re.beyond(gap)
	return func(k int) complexVector { return complexVector{w.fetch(re.run(k)), w.fetch(im.run(k))} }
}

func (w width) radix2(a, b complexVector) (sum, difference complexVector) {
	sum.re, difference.re = w.sumAndDifference(a.re, b.re)
	sum.im, difference.im = w.sumAndDifference(a.im, b.im)
	return sum, difference
}

// butterfly is the transform of four values.
func (w width) butterfly(x func(k int) complexVector) [4]complexVector {
	s, d := w.radix2(x(0), x(2))
	t, e := w.radix2(x(1), x(3))
	return w.join(s, d, t, e)
}

// join ends a butterfly, given the sums and differences of its even values and of its odd ones.
func (w width) join(s, d, t, e complexVector) (y [4]complexVector) {
	y[0], y[2] = w.radix2(s, t)
	y[1].re, y[3].re = w.sumAndDifference(d.re, e.im)
	y[3].im, y[1].im = w.sumAndDifference(d.im, e.re)
	return y
}

func (w width) twiddled(y [4]complexVector, twiddle func(run int) reg.Register) [4]complexVector {
	for k := 1; k < 4; k++ {
		y[k] = w.product(y[k], complexVector{twiddle(2*k - 2), twiddle(2*k - 1)})
	}
	return y
}

const passSignature = "(dst, x, twiddles *float64, gap, quarter, m, span int)"

// storeRows writes the real parts and the imaginary parts of y, each as arrange orders them, and moves on.
func (w width) storeRows(dst, gap reg.Register, y [4]complexVector, arrange func(a, b, c, d reg.Register) [4]reg.Register) {
	for k, v := range arrange(y[0].re, y[1].re, y[2].re, y[3].re) {
		build.VMOVUPD(v, operand.Mem{Base: dst, Disp: k * w.bytes()})
	}
	for k, v := range arrange(y[0].im, y[1].im, y[2].im, y[3].im) {
		build.VMOVUPD(v, at(dst, gap, k*int(w)))
	}
	build.ADDQ(operand.U32(4*w.bytes()), dst)
}

// radix4First has a twiddle a lane, and transposes its results.
func (w width) radix4First(pairs bool) {
	w.kernel(map[bool]string{false: "radix4First", true: "radix4Pairs"}[pairs], passSignature)
	length, step := word("quarter"), 1
	var unzip shuffle
	if pairs {
		build.ADDQ(length, length)
		unzip, step = w.unzipper(), 2
	}
	dst, gap, x, twiddles := word("dst"), word("gap"), newRuns(word("x"), length), newRuns(word("twiddles"), word("m"))
	transpose := func(a, b, c, d reg.Register) (rows [4]reg.Register) {
		even, odd := w.unpack(a, b)
		evenToo, oddToo := w.unpack(c, d)
		rows[0], rows[2] = w.halves(even, evenToo)
		rows[1], rows[3] = w.halves(odd, oddToo)
		return rows
	}
	if w == 8 {
		zip := w.zipper()
		transpose = func(a, b, c, d reg.Register) (rows [4]reg.Register) {
			low, high := zip(a, c)
			lowToo, highToo := zip(b, d)
			rows[0], rows[1] = zip(low, lowToo)
			rows[2], rows[3] = zip(high, highToo)
			return rows
		}
	}
	stride(zero(), word("m"), int(w), func() {
		read := func(k int) (v complexVector) {
			v.re, v.im = unzip(w.fetch(x.run(k)), w.fetch(x.run(k).Offset(w.bytes())))
			return v
		}
		if !pairs {
			read = w.reader(x, gap)
		}
		w.storeRows(dst, gap, w.twiddled(w.butterfly(read), func(k int) reg.Register { return w.fetch(twiddles.run(k)) }), transpose)
		x.advance(step * w.bytes())
		twiddles.advance(w.bytes())
	})
	leave()
}

// radix4Second is the pass of stride 4 in eight lanes, which hold two groups.
func (w width) radix4Second() {
	w.kernel("radix4Second", passSignature)
	dst, gap, x, twiddles := word("dst"), word("gap"), newRuns(word("x"), word("quarter")), newRuns(word("twiddles"), word("m"))
	fourEach := order(0, 0, 0, 0, 1, 1, 1, 1)
	stride(zero(), word("m"), 2, func() {
		y := w.twiddled(w.butterfly(w.reader(x, gap)), func(k int) reg.Register {
			return w.op(build.VPERMPD, w.op(build.VBROADCASTF64X2, twiddles.run(k)), fourEach)
		})
		w.storeRows(dst, gap, y, func(a, b, c, d reg.Register) (rows [4]reg.Register) {
			rows[0], rows[2] = w.halves(a, b)
			rows[1], rows[3] = w.halves(c, d)
			return rows
		})
		x.advance(w.bytes())
		twiddles.advance(16)
	})
	leave()
}

func (w width) radix4() {
	w.kernel("radix4", passSignature)
	x, twiddles := newRuns(word("x"), word("quarter")), newRuns(word("twiddles"), word("m"))
	dst, gap, left := newRuns(word("dst"), word("span")), word("gap"), build.GP64()
	groups := local(word("m"))
	build.Label("group")
	build.MOVQ(dst.bytes, left)
	// Sixteen registers hold half of the twiddles beside a butterfly.
	held := make([]reg.Register, min(w-1, 6))
	for k := range held {
		held[k] = w.broadcast(twiddles.run(k))
	}
	build.Label("next")
	y := w.twiddled(w.butterfly(w.reader(x, gap)), func(k int) reg.Register {
		if k < len(held) {
			return held[k]
		}
		return w.broadcast(twiddles.run(k))
	})
	imaginary := dst.beyond(gap)
	for k, v := range y {
		build.VMOVUPD(v.re, dst.run(k))
		build.VMOVUPD(v.im, imaginary.run(k))
	}
	x.advance(w.bytes())
	dst.advance(w.bytes())
	build.SUBQ(operand.U8(w.bytes()), left)
	build.JG(operand.LabelRef("next"))
	build.ADDQ(dst.thrice, dst.base)
	twiddles.advance(8)
	build.DECQ(groups)
	build.JG(operand.LabelRef("group"))
	leave()
}

func (w width) lastPass(radix int, pairs bool) {
	w.kernel(fmt.Sprint("last", radix, map[bool]string{true: "Pairs"}[pairs]), "(dst, x *float64, gap, span int)")
	length, step := word("span"), 1
	var zip shuffle
	if pairs {
		build.ADDQ(length, length)
		zip, step = w.zipper(), 2
	}
	gap, x, dst := word("gap"), newRuns(word("x"), word("span")), newRuns(word("dst"), length)
	store := func(y [4]complexVector, first int) {
		for k, v := range y {
			run := first + k*radix/4
			if to := dst.run(run); pairs {
				low, high := zip(v.im, v.re)
				build.VMOVUPD(low, to)
				build.VMOVUPD(high, to.Offset(w.bytes()))
			} else {
				build.VMOVUPD(v.re, to)
				build.VMOVUPD(v.im, dst.beyond(gap).run(run))
			}
		}
	}
	stride(zero(), word("span"), int(w), func() {
		if radix == 4 {
			store(w.butterfly(w.reader(x, gap)), 0)
		} else {
			im := x.beyond(gap)
			both := func(op func(reg.Register, operand.Op) reg.Register, k int) complexVector {
				return complexVector{op(w.fetch(x.run(k)), x.run(k+4)), op(w.fetch(im.run(k)), im.run(k+4))}
			}
			store(w.butterfly(func(k int) complexVector { return both(w.plus, k) }), 0)
			store(w.oddEighths(func(k int) complexVector { return both(w.minus, k) }), 1)
		}
		x.advance(w.bytes())
		dst.advance(step * w.bytes())
	})
	leave()
}

// oddEighths is the butterfly of x[k] exp(-2 pi i k / 8).
func (w width) oddEighths(x func(k int) complexVector) [4]complexVector {
	var s, d, t, e complexVector
	h, x1, x3 := w.broadcast(fourFloats(math.Sqrt2/2)), x(1), x(3)
	t.re, e.re = w.sumAndDifference(w.times(w.plus(x1.re, x1.im), h), w.times(w.minus(x3.im, x3.re), h))
	e.im, t.im = w.sumAndDifference(w.times(w.minus(x1.im, x1.re), h), w.times(w.plus(x3.re, x3.im), h))
	x0, x2 := x(0), x(2)
	s.re, d.re = w.sumAndDifference(x0.re, x2.im)
	d.im, s.im = w.sumAndDifference(x0.im, x2.re)
	return w.join(s, d, t, e)
}

func (w width) untangle() {
	w.kernel("untangle", "(yr, yi, zr, zi, wr, wi *float64, count, n int, turn, scale float64)")
	yr, yi, zr, zi, wr, wi := word("yr"), word("yi"), word("zr"), word("zi"), word("wr"), word("wi")
	k, mirror, last := zero(), word("n"), 1-int(w)
	backwards, turn, scale := w.reverser(), w.broadcast(address("turn")), w.broadcast(address("scale"))
	stride(k, word("count"), int(w), func() {
		ar, ai, cr, ci := w.fetch(at(zr, k, 0)), w.fetch(at(zi, k, 0)), backwards(at(zr, mirror, last)), backwards(at(zi, mirror, last))
		d := w.product(complexVector{w.minus(ar, cr), w.plus(ai, ci)}, complexVector{w.fetch(at(wr, k, 0)), w.times(turn, at(wi, k, 0))})
		build.VMOVUPD(w.times(w.plus(d.re, cr), scale), at(yr, k, 0))
		build.VMOVUPD(w.times(w.minus(d.im, ci), scale), at(yi, k, 0))
		build.VMOVUPD(backwards(w.times(w.minus(ar, d.re), scale)), at(yr, mirror, last))
		build.VMOVUPD(backwards(w.times(w.minus(d.im, ai), scale)), at(yi, mirror, last))
		build.SUBQ(operand.U8(w), mirror)
	})
	leave()
}
