package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// This kernel follows ../bumps.go.
func init() {
	group("bumps", func() {
		kernel("addBumpsAVX2", "(dst, offsets, heights *float64, count, width int, place, reach, gain float64)")
		dst, offsets, heights, count, width, k := word("dst"), word("offsets"), word("heights"), word("count"), word("width"), zero()
		place, reach, gain, one, none := spread("place"), spread("reach"), spread("gain"), fetch(fourFloats(1)), fetch(fourFloats(0))
		slope := calc(build.VDIVPD, one, reach)
		stride(k, count, 1, func() {
			centre, height := minus(place, broadcast(at(offsets, k, 0))), times(gain, broadcast(at(heights, k, 0)))
			before, first, i := floor(minus(centre, reach)).(reg.VecVirtual), build.GP64(), zero()
			build.VCVTTSD2SIQ(before.AsX(), first)
			build.LEAQ(at(dst, first, 1), first)
			points := plus(before, lanes([4]uint64{math.Float64bits(1), math.Float64bits(2), math.Float64bits(3), math.Float64bits(4)}))
			stride(i, width, 4, func() {
				distance := times(minus(points, centre), slope)
				bump := calc(build.VMAXPD, minus(one, times(distance, distance)), none)
				build.VMOVUPD(plus(times(bump, height), at(first, i, 0)), at(first, i, 0))
				build.VADDPD(fourFloats(4), points, points)
			})
		})
		leave()
	})
}
