package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

func init() { group("correlate", addCorrelation) }

func addCorrelation() {
	kernel("addCorrelationAVX2", "(dst, x, taps *float64, n, count int)")
	dst, x, taps, n, count, i := word("dst"), word("x"), word("taps"), word("n"), word("count"), zero()
	for _, width := range []int{8, 1} {
		stride(i, n, 4*width, func() {
			from, j, sums := build.GP64(), zero(), make([]reg.VecVirtual, width)
			build.LEAQ(at(x, i, 0), from)
			for k := range sums {
				sums[k] = build.YMM()
				build.VMOVUPD(at(dst, i, 4*k), sums[k])
			}
			stride(j, count, 1, func() {
				tap := build.YMM()
				build.VBROADCASTSD(at(taps, j, 0), tap)
				for k, sum := range sums {
					term := build.YMM()
					build.VMULPD(at(from, j, 4*k), tap, term)
					build.VADDPD(term, sum, sum)
				}
			})
			for k, sum := range sums {
				build.VMOVUPD(sum, at(dst, i, 4*k))
			}
		})
	}
	leave()
}
