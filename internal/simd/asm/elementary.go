package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../elementary.go operation by operation.

const rounder, sineLimit = 0x1.8p52, 1 << 26

func init() {
	group("elementary", func() {
		function("sin", sineLimit, sine)
		function("cos", sineLimit, func(x reg.Register) reg.Register {
			rounded := plus(plus(times(x, fourFloats(1/math.Pi)), fourFloats(0.5)), fourFloats(rounder))
			return reducedSine(x, minus(minus(rounded, fourFloats(rounder)), fourFloats(0.5)), rounded)
		})
		function("exp", 700, func(x reg.Register) reg.Register {
			rounded := plus(times(x, fourFloats(math.Log2E)), fourFloats(rounder))
			return reducedExp(reduce(x, minus(rounded, fourFloats(rounder)), 0x1.62e42feep-1, 0x1.a39ef35793c76p-33), rounded)
		})
		function("exp2", 700, func(x reg.Register) reg.Register {
			rounded := plus(x, fourFloats(rounder))
			return reducedExp(times(minus(x, minus(rounded, fourFloats(rounder))), fourFloats(math.Ln2)), rounded)
		})
	})
}

// function emits dst[i] = f(x[i]) by fours, until a magnitude reaches limit. It returns the count done.
func function(name string, limit float64, f func(x reg.Register) reg.Register) {
	kernel(name+"AVX2", "(dst, x *float64, n int) (done int)")
	dst, x, n, i := word("dst"), word("x"), word("n"), zero()
	stride(i, n, 4, func() {
		v := fetch(at(x, i, 0))
		unlessBelow(v, fourFloats(limit), "stop")
		build.VMOVUPD(f(v), at(dst, i, 0))
	})
	build.Label("stop")
	leaveWith(i)
}

// reduce emits x - k (parts[0] + parts[1] + ...), a part at a time.
func reduce(x, k reg.Register, parts ...float64) reg.Register {
	for _, part := range parts {
		x = minus(x, times(k, fourFloats(part)))
	}
	return x
}

// line emits terms[i] + terms[i+1] z.
func line(terms string, i int, z reg.Register) reg.Register {
	return plus(goFloat(terms, i), times(goFloat(terms, i+1), z))
}

// firstEight emits the polynomial in z of the first eight terms. It also returns z^2 and z^4.
func firstEight(terms string, z reg.Register) (p, square, fourth reg.Register) {
	square = times(z, z)
	fourth = times(square, square)
	low := plus(line(terms, 0, z), times(square, line(terms, 2, z)))
	high := plus(line(terms, 4, z), times(square, line(terms, 6, z)))
	return plus(low, times(fourth, high)), square, fourth
}

func sine(x reg.Register) reg.Register {
	rounded := plus(times(x, fourFloats(1/math.Pi)), fourFloats(rounder))
	return reducedSine(x, minus(rounded, fourFloats(rounder)), rounded)
}

func reducedSine(x, k, rounded reg.Register) reg.Register {
	r := reduce(x, k, 0x1.921fb5p+1, 0x1.110b46p-25, 0x1.1a62633145c07p-53)
	z := times(r, r)
	p, _, _ := firstEight("sineTerms", z)
	y := plus(r, times(times(r, z), p))
	y = calc(build.VMAXPD, calc(build.VMINPD, y, fourFloats(1)), fourFloats(-1))
	return calc(build.VXORPD, y, shiftLeft(rounded, 63))
}

func reducedExp(r, rounded reg.Register) reg.Register {
	p, square, fourth := firstEight("expTerms", r)
	p = plus(p, times(times(fourth, fourth), line("expTerms", 8, r)))
	y := plus(plus(r, times(square, p)), fourFloats(1))
	return calc(build.VPADDQ, y, shiftLeft(rounded, 52))
}

func shiftLeft(x reg.Register, bits uint8) reg.Register {
	return calc(build.VPSLLQ, x, operand.U8(bits))
}
