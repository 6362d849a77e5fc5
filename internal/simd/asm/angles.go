package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func init() {
	group("angles", func() {
		kernel("anglesAVX2", "(dst, hz, offset *float64, hzMask, offsetMask, n int, phase uint64, scale float64) uint64")
		hzMask, offsetMask := word("hzMask"), word("offsetMask")
		dst, hz, offset, n, i := word("dst"), signal("hz", hzMask), signal("offset", offsetMask), word("n"), zero()
		phase, scale, one := spread("phase"), spread("scale"), fetch(fourFloats(1))
		stride(i, n, 4, func() {
			before, total := prefixSums(shiftLeft(plus(times(scale, maskedAt(hz, i, hzMask)), fourFloats(rounder)), 16))
			cycles := minus(calc(build.VORPD, calc(build.VPSRLQ, calc(build.VPADDQ, phase, before), operand.U8(12)), one), one)
			build.VMOVUPD(plus(times(cycles, fourFloats(2*math.Pi)), maskedAt(offset, i, offsetMask)), at(dst, i, 0))
			build.VPADDQ(total, phase, phase)
		})
		leaveWithPhase(phase)
	})
}
