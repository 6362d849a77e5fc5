package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// Each kernel here takes a multiple of four values.
func init() {
	group("pack", func() {
		packInts()
		packFloats()
		interleave()
		deinterleave()
	})
}

// packInts emits scaling, clipping and rounding. Each store is 16 bytes, and the next overlaps it.
func packInts() {
	kernel("packIntsAVX2", "(dst *byte, x *float64, n, width int, scale float64, keep *byte)")
	dst, x, n, width, i := word("dst"), word("x"), word("n"), word("width"), zero()
	scale, highest, lowest, keep := spread("scale"), build.YMM(), build.YMM(), build.XMM()
	build.VSUBPD(fourFloats(1), scale, highest)
	build.VMULPD(fourFloats(-1), scale, lowest)
	build.VMOVDQU(operand.Mem{Base: word("keep")}, keep)
	stride(i, n, 4, func() {
		const ordered = 7
		v, isNumber, ints := build.YMM(), build.YMM(), build.XMM()
		build.VMULPD(at(x, i, 0), scale, v)
		build.VCMPPD(operand.U8(ordered), v, v, isNumber)
		build.VANDPD(isNumber, v, v)
		build.VMINPD(highest, v, v)
		build.VMAXPD(lowest, v, v)
		build.VCVTPD2DQY(v, ints)
		build.VPSHUFB(keep, ints, ints)
		build.VMOVDQU(ints, operand.Mem{Base: dst})
		build.LEAQ(operand.Mem{Base: dst, Index: width, Scale: 4}, dst)
	})
	leave()
}

func packFloats() {
	kernel("packFloatsAVX2", "(dst *byte, x *float64, n int)")
	dst, x, n, i := word("dst"), word("x"), word("n"), zero()
	stride(i, n, 4, func() {
		v := build.XMM()
		build.VCVTPD2PSY(at(x, i, 0), v)
		build.VMOVUPS(v, operand.Mem{Base: dst, Index: i, Scale: 4})
	})
	leave()
}

func interleave() {
	kernel("interleaveAVX2", "(dst, left, right *float64, n int)")
	dst, left, right, n, i := word("dst"), word("left"), word("right"), word("n"), zero()
	stride(i, n, 4, func() {
		const swapMiddle = 0b11_01_10_00
		l, r, v := build.YMM(), build.YMM(), build.YMM()
		build.VPERMPD(operand.U8(swapMiddle), at(left, i, 0), l)
		build.VPERMPD(operand.U8(swapMiddle), at(right, i, 0), r)
		build.VUNPCKLPD(r, l, v)
		build.VMOVUPD(v, operand.Mem{Base: dst})
		build.VUNPCKHPD(r, l, v)
		build.VMOVUPD(v, operand.Mem{Base: dst, Disp: 32})
		build.ADDQ(operand.U8(64), dst)
	})
	leave()
}

func deinterleave() {
	kernel("deinterleaveAVX2", "(left, right, x *float64, n int)")
	left, right, x, i := word("left"), word("right"), operand.Mem{Base: word("x")}, zero()
	stride(i, word("n"), 4, func() {
		even, odd := pairs(x, x.Offset(32)), pairs(x.Offset(16), x.Offset(48))
		build.VMOVUPD(calc(build.VUNPCKLPD, even, odd), at(left, i, 0))
		build.VMOVUPD(calc(build.VUNPCKHPD, even, odd), at(right, i, 0))
		build.ADDQ(operand.U8(64), x.Base)
	})
	leave()
}
