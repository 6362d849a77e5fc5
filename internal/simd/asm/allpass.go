package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { group("allpass", allpass) }

// allpass runs 36 stages, whose outputs stay in nine registers. A step waits about as long for its
// shift, subtraction, product and sum as nine registers take to issue.
func allpass() {
	const stages = 36
	kernel("allpassAVX2", "(pass, in, out, m, tap *float64, rampIn, frames, steps int)")
	pass, in, out, m, tap, t := word("pass"), word("in"), word("out"), word("m"), word("tap"), zero()
	field := func(which, r int) operand.Mem { return operand.Mem{Base: pass, Disp: 8*stages*which + 32*r} }
	const x1, y1, gain = 0, 1, 2

	y := make([]reg.VecVirtual, stages/4)
	for r := range y {
		y[r] = build.YMM()
		build.VMOVUPD(field(y1, r), y[r])
	}
	step := func(someIdle bool) {
		below := build.YMM() // lane 0 feeds the next register's first stage
		build.VBROADCASTSD(at(in, t, 0), below)
		for r := range y {
			turned, x, c, v := build.YMM(), build.YMM(), build.YMM(), build.YMM()
			build.VPERMPD(operand.U8(0b10_01_00_11), y[r], turned)
			build.VBLENDPD(operand.U8(1), below, turned, x)
			below = turned
			build.VMOVUPD(operand.Mem{Base: m, Disp: 32 * r}, c)
			build.VMULPD(field(gain, r), c, c)
			build.VSUBPD(y[r], x, v)
			build.VMULPD(c, v, v)
			if someIdle {
				build.VADDPD(field(x1, r), v, v)
				build.VCMPPD(operand.U8(3), c, c, c) // unordered
				build.VBLENDVPD(c, y[r], v, y[r])
				build.VBLENDVPD(c, field(x1, r), x, x)
			} else {
				build.VADDPD(field(x1, r), v, y[r])
			}
			build.VMOVUPD(x, field(x1, r))
			build.VMOVUPD(y[r], field(y1, r))
		}
		result := build.XMM()
		build.VMOVSD(operand.Mem{Base: tap}, result)
		build.VMOVSD(result, at(out, t, 0))
		build.SUBQ(operand.U8(8), m)
	}
	stride(t, word("rampIn"), 1, func() { step(true) })
	stride(t, word("frames"), 1, func() { step(false) })
	stride(t, word("steps"), 1, func() { step(true) })
	leave()
}
