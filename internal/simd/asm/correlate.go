package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("correlate", func() {
		for _, w := range widths {
			w.addCorrelation()
		}
	})
}

func (w width) addCorrelation() {
	w.kernel("addCorrelation", "(dst, x, taps *float64, n, count int)")
	dst, x, taps, n, count, i := word("dst"), word("x"), word("taps"), word("n"), word("count"), zero()
	for _, vectors := range []int{8, 4, 1} {
		stride(i, n, int(w)*vectors, func() {
			from, j, sums := build.GP64(), zero(), make([]reg.Register, vectors)
			build.LEAQ(at(x, i, 0), from)
			for k := range sums {
				sums[k] = w.fetch(at(dst, i, int(w)*k))
			}
			stride(j, count, 1, func() {
				tap := w.broadcast(at(taps, j, 0))
				for k, sum := range sums {
					build.VADDPD(w.times(tap, at(from, j, int(w)*k)), sum, sum)
				}
			})
			for k, sum := range sums {
				build.VMOVUPD(sum, at(dst, i, int(w)*k))
			}
		})
	}
	leave()
}
