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
		emitLengths()
		emitPolar()
		emitRectangular()
		emitAdvances()
		emitLogAbove()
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

func wrapped(turns reg.Register) reg.Register {
	return minus(turns, minus(plus(turns, fourFloats(rounder)), fourFloats(rounder)))
}

// oddTail emits x^3 times the polynomial in z = x^2.
func oddTail(terms string, x, z reg.Register) reg.Register {
	p, _, _ := firstEight(terms, z)
	return times(times(x, z), p)
}

func lengthOf(re, im reg.Register) reg.Register {
	power := plus(times(re, re), times(im, im))
	build.VSQRTPD(power, power)
	return power
}

func emitLengths() {
	kernel("lengthsAVX2", "(dst, re, im *float64, n int)")
	dst, re, im, n, i := word("dst"), word("re"), word("im"), word("n"), zero()
	stride(i, n, 4, func() { build.VMOVUPD(lengthOf(fetch(at(re, i, 0)), fetch(at(im, i, 0))), at(dst, i, 0)) })
	leave()
}

func emitPolar() {
	kernel("polarAVX2", "(length, turns, re, im *float64, n int)")
	length, turns, res, ims, n, i := word("length"), word("turns"), word("re"), word("im"), word("n"), zero()
	stride(i, n, 4, func() {
		re, im := fetch(at(res, i, 0)), fetch(at(ims, i, 0))
		build.VMOVUPD(lengthOf(re, im), at(length, i, 0))
		x, y := calc(build.VANDPD, re, fourWords(1<<63-1)), calc(build.VANDPD, im, fourWords(1<<63-1))
		steep := compared(isLess, x, y)
		small, large := where(steep, x, y), where(steep, y, x)
		far := compared(isLess, times(large, fourFloats(math.Sqrt2-1)), small)
		t := calc(build.VDIVPD, minus(small, calc(build.VANDPD, far, large)), plus(large, calc(build.VANDPD, far, small)))
		within := times(plus(t, oddTail("arctanTerms", t, times(t, t))), fourFloats(0.5/math.Pi))
		var phase reg.Register = plus(calc(build.VANDPD, far, fourFloats(0.125)), within)
		phase = where(steep, minus(fetch(fourFloats(0.25)), phase), phase)
		phase = where(re, minus(fetch(fourFloats(0.5)), phase), phase)
		phase = calc(build.VORPD, phase, calc(build.VANDPD, im, fourWords(1<<63)))
		build.VMOVUPD(calc(build.VANDPD, phase, compared(isOrdered, t, t)), at(turns, i, 0))
	})
	leave()
}

func emitRectangular() {
	kernel("rectangularAVX2", "(re, im, length, turns *float64, n int)")
	re, im, length, turns, n, i := word("re"), word("im"), word("length"), word("turns"), word("n"), zero()
	stride(i, n, 4, func() {
		phase := wrapped(fetch(at(turns, i, 0)))
		build.VMOVUPD(phase, at(turns, i, 0))
		halves := plus(phase, phase)
		rounded := plus(halves, fourFloats(rounder))
		r := times(minus(halves, minus(rounded, fourFloats(rounder))), fourFloats(math.Pi))
		z, signed := times(r, r), calc(build.VXORPD, shiftLeft(rounded, 63), at(length, i, 0))
		p, _, _ := firstEight("cosineTerms", z)
		build.VMOVUPD(times(signed, plus(times(z, p), fourFloats(1))), at(re, i, 0))
		build.VMOVUPD(times(signed, plus(r, oddTail("sineTerms", r, z))), at(im, i, 0))
	})
	leave()
}

func emitAdvances() {
	kernel("advancesAVX2", "(x, past, length *float64, n int, step, scale, silent float64)")
	x, past, length, n, i := word("x"), word("past"), word("length"), word("n"), zero()
	step, scale, silent := spread("step"), spread("scale"), spread("silent")
	bin := fetch(lanes([4]uint64{0, math.Float64bits(1), math.Float64bits(2), math.Float64bits(3)}))
	stride(i, n, 4, func() {
		now, before, expected := fetch(at(x, i, 0)), fetch(at(past, i, 0)), times(bin, step)
		quiet := compared(isLess, fetch(at(length, i, 0)), silent)
		build.VMOVUPD(where(quiet, wrapped(plus(before, expected)), now), at(past, i, 0))
		drift := calc(build.VANDNPD, quiet, wrapped(minus(minus(now, before), expected)))
		build.VMOVUPD(times(plus(expected, drift), scale), at(x, i, 0))
		build.VADDPD(fourFloats(4), bin, bin)
	})
	leave()
}

func emitLogAbove() {
	const one, rootHalf = 0x3ff << 52, 0x3fe6a09e667f3bcd
	kernel("logAboveAVX2", "(dst, x *float64, n int, least float64)")
	dst, x, n, least, i := word("dst"), word("x"), word("n"), spread("least"), zero()
	stride(i, n, 4, func() {
		bits := calc(build.VPADDQ, calc(build.VMAXPD, fetch(at(x, i, 0)), least), fourWords(one-rootHalf))
		m := calc(build.VPADDQ, calc(build.VANDPD, bits, fourWords(1<<52-1)), fourWords(rootHalf))
		e := minus(calc(build.VORPD, calc(build.VPSRLQ, bits, operand.U8(52)), fourFloats(1<<52)), fourFloats(1<<52+1023))
		s := calc(build.VDIVPD, minus(m, fourFloats(1)), plus(m, fourFloats(1)))
		build.VMOVUPD(plus(times(e, fourFloats(math.Ln2)), plus(plus(s, s), oddTail("logTerms", s, times(s, s)))), at(dst, i, 0))
	})
	leave()
}
