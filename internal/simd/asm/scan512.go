package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// calc8 emits a op b into a new register of eight lanes.
func calc8(op func(...operand.Op), a reg.Register, b operand.Op) reg.VecVirtual {
	r := build.ZMM()
	op(b, a, r)
	return r
}

func broadcast8(m operand.Mem) reg.VecVirtual {
	v := build.ZMM()
	build.VBROADCASTSD(m, v)
	return v
}

func joined(low, high reg.Register) reg.VecVirtual {
	v := build.ZMM()
	build.VINSERTF64X4(operand.U8(1), high, low.(reg.VecVirtual).AsZ(), v)
	return v
}

// modulatedByEights is modulated for AVX-512, with n a multiple of 8, and an ampPace for every eight samples.
// Unlike the steady scan it waits for arithmetic more than for memory, and so gains from the width.
func modulatedByEights(name, shape string) {
	kernel(name+shape+"AVX512", "(dst, table, "+modulatedSignature)
	dst, table, hz := word("dst"), word("table"), word("hz")
	wide := func(name string) reg.VecVirtual { return broadcast8(address(name)) }
	size, phase, scale, unused, centre := wide("size"), wide("phase"), wide("scale"), wide("unused"), wide("centre")
	power, magic, none, last := broadcast8(fourFloats(1<<20)), broadcast8(fourFloats(rounder)), broadcast8(fourWords(0)), broadcast8(fourWords(7))
	lowHalves := build.K()
	build.KMOVW(fourWords(0x5555), lowHalves)
	locate := func(i reg.Register, ahead int) {
		steps := calc8(build.VMULPD, calc8(build.VADDPD, centre, at(hz, i, ahead)), scale)
		if name == "rounded" {
			build.VADDPD(magic, steps, steps)
		} else {
			build.VCVTTPD2DQ(steps, steps.AsY())
			build.VPMOVZXDQ(steps.AsY(), steps)
		}
		build.VPSLLVQ(unused, steps, steps)
		sums := steps
		for _, lanes := range []uint8{1, 2, 4} {
			earlier := build.ZMM()
			build.VALIGNQ(operand.U8(8-lanes), none, sums, earlier)
			sums = calc8(build.VPADDQ, sums, earlier)
		}
		build.VMOVDQU64(calc8(build.VPMULUDQ, calc8(build.VPADDQ, calc8(build.VPSUBQ, phase, steps), sums), size), at(dst, i, ahead))
		build.VPADDQ(calc8(build.VPERMQ, last, sums), phase, phase)
	}
	lookUp := func(i reg.Register, gain func() operand.Op) {
		products := at(dst, i, 0)
		point := func(lane int) operand.Mem { return at(table, stored(products.Offset(4))(lane), 0) }
		var y reg.VecVirtual
		if shape == "Line" {
			even := joined(pairs(point(0), point(2)), pairs(point(4), point(6)))
			odd := joined(pairs(point(1), point(3)), pairs(point(5), point(7)))
			fraction := build.ZMM()
			build.VPBLENDMD(products, power, lowHalves, fraction)
			y = calc8(build.VUNPCKLPD, even, odd)
			slope := calc8(build.VSUBPD, calc8(build.VUNPCKHPD, even, odd), y)
			y = calc8(build.VADDPD, y, calc8(build.VMULPD, slope, calc8(build.VSUBPD, fraction, power)))
		} else {
			y = joined(singles([4]operand.Mem{point(0), point(1), point(2), point(3)}), singles([4]operand.Mem{point(4), point(5), point(6), point(7)}))
		}
		build.VMOVUPD(calc8(build.VMULPD, y, gain()), products)
	}
	pipeline(8, locate, lookUp, broadcast8)
	leaveWithPhase(phase)
}
