package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("periods", func() {
		energies()
		glideGain()
	})
}

// energies reads the last n % 4 values of a period through mask.
func energies() {
	kernel("energiesAVX2", "(dst, x, weights *float64, mask *uint64, periods, n int)")
	dst, x, weights, periods, n, k := word("dst"), word("x"), word("weights"), word("periods"), word("n"), zero()
	mask := build.YMM()
	build.VMOVUPD(at(word("mask"), k, 0), mask)
	stride(k, periods, 1, func() {
		j, sum, v, w, half := zero(), build.YMM(), build.YMM(), build.YMM(), build.XMM()
		build.VXORPD(sum, sum, sum)
		add := func() {
			build.VMULPD(v, v, v)
			build.VMULPD(w, v, v)
			build.VADDPD(v, sum, sum)
		}
		stride(j, n, 4, func() {
			build.VMOVUPD(at(x, j, 0), v)
			build.VMOVUPD(at(weights, j, 0), w)
			add()
		})
		build.VMASKMOVPD(at(x, j, 0), mask, v)
		build.VMASKMOVPD(at(weights, j, 0), mask, w)
		add()
		build.VEXTRACTF128(operand.U8(1), sum, half)
		build.VADDPD(sum.AsX(), half, half)
		build.VHADDPD(half, half, half)
		build.VMOVSD(half, at(dst, k, 0))
		build.LEAQ(at(x, n, 0), x)
	})
	leave()
}

// glideGain needs n >= 4: it ends a period by doing its last four values, perhaps again.
func glideGain() {
	kernel("glideGainAVX2", "(dst, x, from, step *float64, periods, n int, lastFour float64)")
	dst, x, from, step, periods, n, k := word("dst"), word("x"), word("from"), word("step"), word("periods"), word("n"), zero()
	first, last := build.YMM(), spread("lastFour")
	build.VMOVUPD(lanes([4]uint64{0, math.Float64bits(1), math.Float64bits(2), math.Float64bits(3)}), first)
	build.VADDPD(first, last, last)
	stride(k, periods, 1, func() {
		j, gain, slope, index := zero(), build.YMM(), build.YMM(), build.YMM()
		build.VBROADCASTSD(at(from, k, 0), gain)
		build.VBROADCASTSD(at(step, k, 0), slope)
		build.VMOVAPD(first, index)
		scale := func(index reg.VecVirtual, i reg.Register, offset int) {
			v := build.YMM()
			build.VMULPD(index, slope, v)
			build.VADDPD(gain, v, v)
			build.VMULPD(at(x, i, offset), v, v)
			build.VMOVUPD(v, at(dst, i, offset))
		}
		stride(j, n, 4, func() {
			scale(index, j, 0)
			build.VADDPD(fourFloats(4), index, index)
		})
		scale(last, n, -4)
		build.LEAQ(at(x, n, 0), x)
		build.LEAQ(at(dst, n, 0), dst)
	})
	leave()
}
