package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This kernel follows ../chirp.go.
func init() {
	group("chirp", func() {
		kernel("addChirpAVX2", "(dst, table *float64, lanes *uint64, n int, size uint64, level, rise float64)")
		dst, table, start, n, i := word("dst"), word("table"), word("lanes"), word("n"), zero()
		size, level, rise := spread("size"), spread("level"), spread("rise")
		var cubic [4]reg.Register
		for k := range cubic {
			cubic[k] = fetch(operand.Mem{Base: start, Disp: 32 * k})
		}
		sample, points := fetch(lanes([4]uint64{0, math.Float64bits(1), math.Float64bits(2), math.Float64bits(3)})), build.AllocLocal(32)
		stride(i, n, 4, func() {
			product := calc(build.VPMULUDQ, calc(build.VPSRLQ, cubic[0], operand.U8(32)), size)
			build.VMOVUPD(product, points)
			var pairs [2]reg.VecVirtual // a point and the next, of lanes 0 and 2, and of 1 and 3
			for k := range pairs {
				low, high := build.GP64(), build.GP64()
				build.MOVL(points.Offset(8*k+4), low.As32())
				build.MOVL(points.Offset(8*k+20), high.As32())
				pairs[k] = build.YMM()
				build.VMOVUPD(at(table, low, 0), pairs[k].AsX())
				build.VINSERTF128(operand.U8(1), at(table, high, 0), pairs[k], pairs[k])
			}
			here, next := calc(build.VUNPCKLPD, pairs[0], pairs[1]), calc(build.VUNPCKHPD, pairs[0], pairs[1])
			fraction := minus(calc(build.VORPD, calc(build.VANDPD, product, fourWords(1<<32-1)), fourFloats(1<<20)), fourFloats(1<<20))
			wave := plus(here, times(minus(next, here), fraction))
			build.VMOVUPD(plus(times(plus(level, times(sample, rise)), wave), at(dst, i, 0)), at(dst, i, 0))
			for k := range 3 {
				build.VPADDQ(cubic[k+1], cubic[k], cubic[k])
			}
			build.VADDPD(fourFloats(4), sample, sample)
		})
		leave()
	})
}
