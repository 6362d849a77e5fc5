package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../sums.go.
func init() {
	group("sums", func() {
		emitConvolved()
		emitMoments()
		emitChebyshev()
		emitAddMirrored()
		emitGreatest()
	})
}

// eightSums is two vectors of running sums.
type eightSums [2]reg.Register

func newEightSums() eightSums { return eightSums{fetch(fourWords(0)), fetch(fourWords(0))} }

func (s eightSums) add(half int, term reg.Register) { build.VADDPD(term, s[half], s[half]) }

// giveAs adds the lanes up into a result.
func (s eightSums) giveAs(result int) {
	four, two, one := plus(s[0], s[1]), build.XMM(), build.XMM()
	build.VEXTRACTF128(operand.U8(1), four, two)
	build.VADDPD(two, four.AsX(), two)
	build.VUNPCKHPD(two, two, one)
	build.VADDSD(one, two, one)
	to, err := build.ReturnIndex(result).Resolve()
	if err != nil {
		panic(err)
	}
	build.VMOVSD(one, to.Addr)
}

func emitConvolved() {
	kernel("convolvedAVX2", "(x, y *float64, count, n int) float64")
	x, y, i, mirror, sums, backwards := word("x"), word("y"), zero(), word("n"), newEightSums(), width(4).reverser()
	stride(i, word("count"), 8, func() {
		for half := range sums {
			sums.add(half, times(backwards(at(y, mirror, -4-4*half)), at(x, i, 4*half)))
		}
		build.SUBQ(operand.U8(8), mirror)
	})
	sums.giveAs(0)
	leave()
}

func emitMoments() {
	kernel("momentsAVX2", "(x *float64, n int) (sum, moment float64)")
	x, i, sums, moments := word("x"), zero(), newEightSums(), newEightSums()
	first := fetch(lanes([4]uint64{math.Float64bits(0.5), math.Float64bits(1.5), math.Float64bits(2.5), math.Float64bits(3.5)}))
	places := eightSums{first, plus(first, fourFloats(4))}
	stride(i, word("n"), 8, func() {
		for half := range sums {
			v := fetch(at(x, i, 4*half))
			sums.add(half, v)
			moments.add(half, times(v, places[half]))
			places.add(half, fetch(fourFloats(8)))
		}
	})
	sums.giveAs(0)
	moments.giveAs(1)
	leave()
}

func emitChebyshev() {
	kernel("chebyshevAVX2", "(before, x, twice *float64, n int) float64")
	before, x, twice, i, sums := word("before"), word("x"), word("twice"), zero(), newEightSums()
	stride(i, word("n"), 8, func() {
		for half := range sums {
			v := fetch(at(x, i, 4*half))
			sums.add(half, v)
			build.VMOVUPD(minus(times(v, at(twice, i, 4*half)), at(before, i, 4*half)), at(before, i, 4*half))
		}
	})
	sums.giveAs(0)
	leave()
}

func emitAddMirrored() {
	kernel("addMirroredAVX2", "(x *float64, count, n int, gain float64)")
	x, i, mirror, gain, backwards := word("x"), zero(), word("n"), spread("gain"), width(4).reverser()
	stride(i, word("count"), 4, func() {
		front, back := fetch(at(x, i, 0)), fetch(at(x, mirror, -4))
		build.VMOVUPD(plus(front, times(gain, backwards(back))), at(x, i, 0))
		build.VMOVUPD(plus(back, times(gain, backwards(front))), at(x, mirror, -4))
		build.SUBQ(operand.U8(4), mirror)
	})
	leave()
}

func emitGreatest() {
	kernel("greatestAVX2", "(lanes, x *float64, n int)")
	x, i := word("x"), zero()
	var most [4]reg.Register
	for k := range most {
		most[k] = fetch(fourFloats(math.Inf(-1)))
	}
	stride(i, word("n"), 16, func() {
		for k, m := range most {
			build.VMAXPD(m, fetch(at(x, i, 4*k)), m) // NaN leaves m
		}
	})
	build.VMOVUPD(calc(build.VMAXPD, calc(build.VMAXPD, most[0], most[1]), calc(build.VMAXPD, most[2], most[3])), operand.Mem{Base: word("lanes")})
	leave()
}
