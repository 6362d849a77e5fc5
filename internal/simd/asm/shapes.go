package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../shapes.go.
func init() {
	group("shapes", func() {
		magnitude := func(x reg.Register) reg.Register { return calc(build.VANDPD, x, fourWords(1<<63-1)) }
		function("abs", math.Inf(1), magnitude)
		function("sqrt", math.Inf(1), func(x reg.Register) reg.Register {
			root := build.YMM()
			build.VSQRTPD(x, root)
			return root
		})
		function("tanh", math.Inf(1), func(x reg.Register) reg.Register {
			twice := calc(build.VMINPD, times(magnitude(x), fourFloats(2)), fourFloats(40))
			rounded := plus(times(twice, fourFloats(math.Log2E)), fourFloats(rounder))
			r := reduce(twice, minus(rounded, fourFloats(rounder)), 0x1.62e42feep-1, 0x1.a39ef35793c76p-33)
			p, square, fourth := firstEight("expTerms", r)
			p = plus(p, times(times(fourth, fourth), line("expTerms", 8, r)))
			power := calc(build.VPADDQ, shiftLeft(rounded, 52), fourFloats(1))
			m := plus(times(power, plus(r, times(square, p))), minus(power, fourFloats(1)))
			return calc(build.VORPD, calc(build.VDIVPD, m, plus(m, fourFloats(2))), calc(build.VANDPD, x, fourWords(1<<63)))
		})
	})
}
