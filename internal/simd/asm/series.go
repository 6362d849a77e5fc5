package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../series.go, for tables whose size is a power of two.

const nearPole = 0.0002

func init() {
	group("series", func() {
		pulses()
		geometric()
	})
}

// narrow emits a op b on four 32-bit lanes.
func narrow(op func(...operand.Op), a, b reg.Register) reg.Register {
	r := build.XMM()
	op(b, a, r)
	return r
}

// spreadNarrow loads a 32-bit parameter into four lanes.
func spreadNarrow(name string) reg.Register {
	v := build.XMM()
	build.VBROADCASTSS(address(name), v)
	return v
}

// pointsAt truncates four places.
func pointsAt(places operand.Mem) reg.Register {
	points := build.XMM()
	build.VCVTTPD2DQY(places, points)
	return points
}

// gather loads table[points & keep], with plain loads, for the reason given at reader.write.
func gather(table, points, keep reg.Register) reg.Register {
	stored, halves := build.AllocLocal(16), [2]reg.VecVirtual{build.YMM(), build.XMM()}
	build.VMOVDQU(narrow(build.VANDPS, points, keep), stored)
	for lane := range 4 {
		point, half := build.GP64(), halves[lane/2].AsX()
		if build.MOVL(stored.Offset(4*lane), point.As32()); lane%2 == 0 {
			build.VMOVSD(at(table, point, 0), half)
		} else {
			build.VMOVHPD(at(table, point, 0), half, half)
		}
	}
	build.VINSERTF128(operand.U8(1), halves[1], halves[0], halves[0])
	return halves[0]
}

// clearOfPole returns the mask of the lanes whose magnitude exceeds nearPole.
func clearOfPole(below reg.Register) reg.Register {
	const greater = 0x1e
	mask := build.YMM()
	build.VCMPPD(operand.U8(greater), fourFloats(nearPole), calc(build.VANDPD, below, fourWords(1<<63-1)), mask)
	return mask
}

func pulses() {
	kernel("pulsesAVX2", "(x, sine *float64, n int, keep, multiple uint32, scale float64)")
	x, sine, n, i := word("x"), word("sine"), word("n"), zero()
	keep, multiple, scale, one := spreadNarrow("keep"), spreadNarrow("multiple"), spread("scale"), fetch(fourFloats(1))
	stride(i, n, 4, func() {
		points := pointsAt(at(x, i, 0))
		below, above := gather(sine, points, keep), gather(sine, narrow(build.VPMULLD, points, multiple), keep)
		y := times(minus(calc(build.VDIVPD, above, below), one), scale)
		build.VBLENDVPD(clearOfPole(below), y, one, y)
		build.VMOVUPD(y, at(x, i, 0))
	})
	leave()
}

// geometric works by fours until it meets a pole. It returns the count done.
func geometric() {
	kernel("geometricAVX2", "(x, cosine *float64, n int, keep, low, high uint32, r, rn, rn1, squarePlusOne, twice, scale float64) (done int)")
	x, cosine, n, i := word("x"), word("cosine"), word("n"), zero()
	keep, low, high := spreadNarrow("keep"), spreadNarrow("low"), spreadNarrow("high")
	stride(i, n, 4, func() {
		points := pointsAt(at(x, i, 0))
		below := minus(spread("squarePlusOne"), times(spread("twice"), gather(cosine, points, keep)))
		build.VTESTPD(fourWords(1<<63), clearOfPole(below))
		build.JCC(operand.LabelRef("stop"))
		a, c := narrow(build.VPMULLD, points, low), narrow(build.VPMULLD, points, high)
		y := minus(gather(cosine, a, keep), times(spread("r"), gather(cosine, narrow(build.VPSUBD, a, points), keep)))
		y = minus(y, times(spread("rn"), gather(cosine, c, keep)))
		y = plus(y, times(spread("rn1"), gather(cosine, narrow(build.VPSUBD, c, points), keep)))
		build.VMOVUPD(times(calc(build.VDIVPD, y, below), spread("scale")), at(x, i, 0))
	})
	build.Label("stop")
	leaveWith(i)
}
