package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("allpass", func() {
		allpassKernel("AVX2", 2, allpass)
		allpassKernel("AVX512", 3, allpassByEights)
	})
}

// allpassKernel emits a version for each number of registers, which hold 1<<shift stages each.
func allpassKernel(name string, shift uint8, emit func(registers int)) {
	kernel("allpass"+name, "(pass, in, out, m *float64, skew, frames, steps int)")
	registers := word("skew")
	build.SHRQ(operand.U8(shift), registers)
	for n := fewestRegisters; n < mostRegisters; n++ {
		next := newLabel("longer")
		build.CMPQ(registers, operand.U8(n))
		build.JGE(operand.LabelRef(next))
		emit(n)
		build.Label(next)
	}
	emit(mostRegisters)
}

// The fields of allpassPass.
const passX1, passY1, passGain, passTap = 0, 1, 2, 3

func passField(pass reg.Register, field, offset int) operand.Mem {
	return operand.Mem{Base: pass, Disp: 64*mostRegisters*field + offset}
}

// skewed emits the steps, of which the first and the last leave some stages idle.
func skewed(t reg.Register, step func(someIdle bool)) {
	stride(t, word("skew"), 1, func() { step(true) })
	stride(t, word("frames"), 1, func() { step(false) })
	stride(t, word("steps"), 1, func() { step(true) })
}

// A step waits about as long for its shift, subtraction, product and sum as nine registers take to issue.
const fewestRegisters, mostRegisters = 2, 9

// allpass runs skew + 1 stages, whose outputs stay in n registers, the last stage in the last of them.
func allpass(n int) {
	pass, in, out, m, t := word("pass"), word("in"), word("out"), word("m"), zero()
	field := func(which, r int) operand.Mem { return passField(pass, which, 32*r) }

	y := make([]reg.VecVirtual, n)
	for r := range y {
		y[r] = build.YMM()
		build.VMOVUPD(field(passY1, r), y[r])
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
			build.VMULPD(field(passGain, r), c, c)
			build.VSUBPD(y[r], x, v)
			build.VMULPD(c, v, v)
			if someIdle {
				build.VADDPD(field(passX1, r), v, v)
				build.VCMPPD(operand.U8(3), c, c, c) // unordered
				build.VBLENDVPD(c, y[r], v, y[r])
				build.VBLENDVPD(c, field(passX1, r), x, x)
			} else {
				build.VADDPD(field(passX1, r), v, y[r])
			}
			build.VMOVUPD(x, field(passX1, r))
		}
		lane, result := fetch(field(passTap, 0)), build.YMM()
		build.VPERMPS(y[len(y)-1], lane, result)
		build.VMOVSD(result.AsX(), at(out, t, 0))
		build.SUBQ(operand.U8(8), m)
	}
	skewed(t, step)
	for r := range y {
		build.VMOVUPD(y[r], field(passY1, r))
	}
	leave()
}

// allpassByEights is allpass for AVX-512, whose registers hold the inputs of the stages too.
func allpassByEights(n int) {
	pass, in, out, m, t := word("pass"), word("in"), word("out"), word("m"), zero()
	load := func(field, count int) (registers []reg.VecVirtual) {
		for r := range count {
			registers = append(registers, build.ZMM())
			build.VMOVUPD(passField(pass, field, 64*r), registers[r])
		}
		return registers
	}
	x1, y, tap := load(passX1, n), load(passY1, n), load(passTap, 1)[0]
	skewed(t, func(someIdle bool) {
		for r := n - 1; r >= 0; r-- {
			x, c := build.ZMM(), build.ZMM()
			if r > 0 {
				build.VALIGNQ(operand.U8(7), y[r-1], y[r], x)
			} else {
				build.VALIGNQ(operand.U8(7), broadcast8(at(in, t, 0)), y[r], x)
			}
			build.VMOVUPD(operand.Mem{Base: m, Disp: 64 * r}, c)
			build.VMULPD(passField(pass, passGain, 64*r), c, c)
			v := calc8(build.VMULPD, calc8(build.VSUBPD, x, y[r]), c)
			if someIdle {
				const ordered = 7
				busy := build.K()
				build.VCMPPD(operand.U8(ordered), c, c, busy)
				build.VADDPD(x1[r], v, busy, y[r])
				build.VMOVAPD(x, busy, x1[r])
			} else {
				build.VADDPD(x1[r], v, y[r])
				build.VMOVAPD(x, x1[r])
			}
		}
		result := build.ZMM()
		build.VPERMPS(y[n-1], tap, result)
		build.VMOVSD(result.AsX(), at(out, t, 0))
		build.SUBQ(operand.U8(8), m)
	})
	for r := range n {
		build.VMOVUPD(x1[r], passField(pass, passX1, 64*r))
		build.VMOVUPD(y[r], passField(pass, passY1, 64*r))
	}
	leave()
}
