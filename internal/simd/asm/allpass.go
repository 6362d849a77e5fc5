package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("allpass", func() {
		kernel("allpassAVX2", "(pass, in, out, m *float64, skew, frames, steps int)")
		registers := word("skew")
		build.SHRQ(operand.U8(2), registers)
		for n := fewestRegisters; n <= mostRegisters; n++ {
			next := newLabel("longer")
			if n < mostRegisters {
				build.CMPQ(registers, operand.U8(n))
				build.JGE(operand.LabelRef(next))
			}
			allpass(n)
			if n < mostRegisters {
				build.Label(next)
			}
		}
	})
}

// A step waits about as long for its shift, subtraction, product and sum as nine registers take to issue.
const fewestRegisters, mostRegisters = 2, 9

// allpass runs skew + 1 stages, whose outputs stay in n registers, the last stage in the last of them.
func allpass(n int) {
	pass, in, out, m, t := word("pass"), word("in"), word("out"), word("m"), zero()
	field := func(which, r int) operand.Mem { return operand.Mem{Base: pass, Disp: 32 * (mostRegisters*which + r)} }
	const x1, y1, gain, tap = 0, 1, 2, 3

	y := make([]reg.VecVirtual, n)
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
		}
		lane, result := fetch(field(tap, 0)), build.YMM()
		build.VPERMPS(y[len(y)-1], lane, result)
		build.VMOVSD(result.AsX(), at(out, t, 0))
		build.SUBQ(operand.U8(8), m)
	}
	stride(t, word("skew"), 1, func() { step(true) })
	stride(t, word("frames"), 1, func() { step(false) })
	stride(t, word("steps"), 1, func() { step(true) })
	for r := range y {
		build.VMOVUPD(y[r], field(y1, r))
	}
	leave()
}
