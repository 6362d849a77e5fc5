package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../polar.go.
func init() {
	group("polar", func() {
		for _, w := range widths {
			w.lengths()
			w.polar()
			w.rectangular()
			w.advances()
			w.logAbove()
		}
		kernel("addMulAVX2", "(dst, x, y *float64, n int)")
		dst, x, y, n, i := word("dst"), word("x"), word("y"), word("n"), zero()
		stride(i, n, 4, func() {
			build.VMOVUPD(plus(times(fetch(at(x, i, 0)), at(y, i, 0)), at(dst, i, 0)), at(dst, i, 0))
		})
		leave()
	})
}

// The predicates of VCMPPD.
const isLess, isOrdered = 0x11, 0x07

func compared(predicate uint8, a reg.Register, b operand.Op) reg.Register {
	mask := build.YMM()
	build.VCMPPD(operand.U8(predicate), b, a, mask)
	return mask
}

// where emits yes in the lanes whose mask has its sign set, and no in the others.
func where(mask reg.Register, yes operand.Op, no reg.Register) reg.Register {
	r := build.YMM()
	build.VBLENDVPD(mask, yes, no, r)
	return r
}

func (w width) wrapped(turns reg.Register) reg.Register {
	big := w.constant(rounder)
	return w.minus(turns, w.minus(w.plus(turns, big), big))
}

// oddTail emits x^3 times the polynomial in z = x^2.
func (w width) oddTail(terms string, x, z reg.Register) reg.Register {
	return w.times(w.times(x, z), w.firstEight(terms, z))
}

func (w width) lengthOf(re, im reg.Register) reg.Register {
	return w.op(build.VSQRTPD, w.plus(w.times(re, re), w.times(im, im)))
}

func (w width) lengths() {
	w.kernel("lengths", "(dst, re, im *float64, n int)")
	dst, re, im, n, i := word("dst"), word("re"), word("im"), word("n"), zero()
	stride(i, n, int(w), func() { build.VMOVUPD(w.lengthOf(w.fetch(at(re, i, 0)), w.fetch(at(im, i, 0))), at(dst, i, 0)) })
	leave()
}

func (w width) polar() {
	w.kernel("polar", "(length, turns, re, im *float64, n int)")
	length, turns, res, ims, n, i := word("length"), word("turns"), word("re"), word("im"), word("n"), zero()
	stride(i, n, int(w), func() {
		re, im := w.fetch(at(res, i, 0)), w.fetch(at(ims, i, 0))
		x, y := w.and(re, w.word(1<<63-1)), w.and(im, w.word(1<<63-1))
		steep := w.compared(isLess, x, y)
		small, large := w.where(steep, x, y), w.where(steep, y, x)
		far := w.compared(isLess, w.times(large, w.constant(math.Sqrt2-1)), small)
		t := w.op(build.VDIVPD, w.plus(large, w.only(far, small)), w.minus(small, w.only(far, large)))
		build.VMOVUPD(w.lengthOf(re, im), at(length, i, 0))
		within := w.times(w.plus(t, w.oddTail("arctanTerms", t, w.times(t, t))), w.constant(0.5/math.Pi))
		phase := w.plus(w.only(far, w.constant(0.125)), within)
		phase = w.where(steep, w.minus(w.constant(0.25), phase), phase)
		phase = w.where(w.signed(re), w.minus(w.constant(0.5), phase), phase)
		phase = w.op(build.VORPD, phase, w.and(im, w.word(1<<63)))
		build.VMOVUPD(w.only(w.compared(isOrdered, t, t), phase), at(turns, i, 0))
	})
	leave()
}

func (w width) rectangular() {
	w.kernel("rectangular", "(re, im, length, turns *float64, n int)")
	re, im, length, turns, n, i := word("re"), word("im"), word("length"), word("turns"), word("n"), zero()
	stride(i, n, int(w), func() {
		phase := w.wrapped(w.fetch(at(turns, i, 0)))
		build.VMOVUPD(phase, at(turns, i, 0))
		halves, big := w.plus(phase, phase), w.constant(rounder)
		rounded := w.plus(halves, big)
		r := w.times(w.minus(halves, w.minus(rounded, big)), w.constant(math.Pi))
		z, signed := w.times(r, r), w.op(build.VXORPD, at(length, i, 0), w.op(build.VPSLLQ, operand.U8(63), rounded))
		build.VMOVUPD(w.times(signed, w.plus(w.times(z, w.firstEight("cosineTerms", z)), w.constant(1))), at(re, i, 0))
		build.VMOVUPD(w.times(signed, w.plus(r, w.oddTail("sineTerms", r, z))), at(im, i, 0))
	})
	leave()
}

func (w width) advances() {
	w.kernel("advances", "(x, past, length *float64, n int, step, scale, silent float64)")
	x, past, length, n, i := word("x"), word("past"), word("length"), word("n"), zero()
	step, scale, silent, none := w.broadcast(address("step")), w.broadcast(address("scale")), w.broadcast(address("silent")), w.constant(0)
	bin := w.counting(func(k uint64) uint64 { return math.Float64bits(float64(k)) })
	stride(i, n, int(w), func() {
		now, before, expected := w.fetch(at(x, i, 0)), w.fetch(at(past, i, 0)), w.times(bin, step)
		quiet := w.compared(isLess, w.fetch(at(length, i, 0)), silent)
		build.VMOVUPD(w.where(quiet, w.wrapped(w.plus(before, expected)), now), at(past, i, 0))
		drift := w.where(quiet, none, w.wrapped(w.minus(w.minus(now, before), expected)))
		build.VMOVUPD(w.times(w.plus(expected, drift), scale), at(x, i, 0))
		build.VADDPD(w.constant(float64(w)), bin, bin)
	})
	leave()
}

func (w width) logAbove() {
	const one, rootHalf = 0x3ff << 52, 0x3fe6a09e667f3bcd
	w.kernel("logAbove", "(dst, x *float64, n int, least float64)")
	dst, x, n, least, i := word("dst"), word("x"), word("n"), w.broadcast(address("least")), zero()
	stride(i, n, int(w), func() {
		bits := w.op(build.VPADDQ, w.word(one-rootHalf), w.op(build.VMAXPD, least, w.fetch(at(x, i, 0))))
		m := w.op(build.VPADDQ, w.word(rootHalf), w.and(bits, w.word(1<<52-1)))
		e := w.minus(w.op(build.VORPD, w.constant(1<<52), w.op(build.VPSRLQ, operand.U8(52), bits)), w.constant(1<<52+1023))
		s := w.op(build.VDIVPD, w.plus(m, w.constant(1)), w.minus(m, w.constant(1)))
		build.VMOVUPD(w.plus(w.times(e, w.constant(math.Ln2)), w.plus(w.plus(s, s), w.oddTail("logTerms", s, w.times(s, s)))), at(dst, i, 0))
	})
	leave()
}
