package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels read tables for ../scan.go and ../index.go.

func init() {
	group("wavetable", func() {
		for _, shape := range []string{"Point", "Line"} {
			steady(shape)
			modulated("rounded", shape, func(v reg.Register) reg.Register { return plus(v, fourFloats(rounder)) })
			modulated("truncated", shape, func(v reg.Register) reg.Register {
				narrow, wide := build.XMM(), build.YMM()
				build.VCVTTPD2DQY(v, narrow)
				build.VPMOVZXDQ(narrow, wide)
				return wide
			})
			modulatedByEights("rounded", shape)
			modulatedByEights("truncated", shape)
			read(shape)
		}
		readCubic()
	})
}

// reader emits the lookup that the kernels share.
type reader struct {
	dst, table reg.Register
	line       bool
}

func newReader(name, shape, signature string) reader {
	kernel(name+shape+"AVX2", "(dst, table, "+signature)
	return reader{word("dst"), word("table"), shape == "Line"}
}

// values returns four values of the table, given a way to get each lane's point. Plain loads fetch
// a point and the next: on AMD's Zen that is quicker than two gathers.
func (r reader) values(point func(lane int) reg.Register, fraction func() reg.Register) reg.Register {
	var places [4]operand.Mem
	for lane := range places {
		places[lane] = at(r.table, point(lane), 0)
	}
	if !r.line {
		return singles(places)
	}
	even, odd := pairs(places[0], places[2]), pairs(places[1], places[3])
	y := calc(build.VUNPCKLPD, even, odd)
	return plus(y, times(minus(calc(build.VUNPCKHPD, even, odd), y), fraction()))
}

// stored returns points that lie in memory as 32-bit words, 8 bytes apart.
func stored(first operand.Mem) func(lane int) reg.Register {
	return func(lane int) reg.Register {
		i := build.GP64()
		build.MOVL(first.Offset(8*lane), i.As32())
		return i
	}
}

// singles loads one value from each address.
func singles(places [4]operand.Mem) reg.Register {
	all := broadcast(places[0])
	for lane := 1; lane < 4; lane++ {
		build.VBLENDPD(operand.U8(1<<lane), broadcast(places[lane]), all, all)
	}
	return all
}

// signal loads a pointer parameter. With a mask of 0 it points to four copies of the first value.
func signal(name string, mask reg.Register) reg.Register {
	x, copies, held, v := word(name), build.AllocLocal(32), build.GP64(), build.YMM()
	build.VBROADCASTSD(operand.Mem{Base: x}, v)
	build.VMOVUPD(v, copies)
	build.LEAQ(copies, held)
	build.TESTQ(mask, mask)
	build.CMOVQEQ(held, x)
	return x
}

// maskedAt addresses base[i & mask]: a signal, or with a mask of 0 a held value.
func maskedAt(base, i, mask reg.Register) operand.Mem {
	j := build.GP64()
	build.MOVQ(i, j)
	build.ANDQ(mask, j)
	return at(base, j, 0)
}

// read needs n to be a multiple of 4.
func read(shape string) {
	r := newReader("read", shape, "amp *float64, mask, n int, x *float64, offset, scale, low, high float64, keep int)")
	mask, i := word("mask"), zero()
	amp := signal("amp", mask)
	x, offset, scale, low, high, keep := word("x"), spread("offset"), spread("scale"), spread("low"), spread("high"), spread("keep")
	points := build.AllocLocal(32)
	stride(i, word("n"), 4, func() {
		place := times(plus(offset, at(x, i, 0)), scale)
		whole := floor(place)
		bounded := calc(build.VMINPD, calc(build.VMAXPD, whole, low), high) // NaN becomes low
		build.VMOVDQU(calc(build.VANDPD, plus(bounded, fourFloats(rounder)), keep), points)
		y := r.values(stored(points), func() reg.Register { return minus(place, whole) })
		build.VMOVUPD(times(y, maskedAt(amp, i, mask)), at(r.dst, i, 0))
	})
	leave()
}

// readCubic works by fours until a point is the table's first or last, or outside it. It returns the count done.
func readCubic() {
	kernel("readCubicAVX2", "(dst, table, x *float64, n int, offset, scale, middle float64, keep uint64) (done int)")
	dst, table, x, n, i := word("dst"), word("table"), word("x"), word("n"), zero()
	offset, scale, middle, keep, points := spread("offset"), spread("scale"), spread("middle"), spread("keep"), build.AllocLocal(32)
	stride(i, n, 4, func() {
		place := times(plus(offset, at(x, i, 0)), scale)
		unlessBelow(place, fourFloats(1<<30), "stop")
		whole := floor(place)
		kept := calc(build.VANDPD, plus(whole, fourFloats(rounder)), keep)
		unlessBelow(minus(minus(calc(build.VORPD, kept, fourFloats(0x1p52)), fourFloats(0x1p52)), middle), middle, "stop")
		build.VMOVDQU(kept, points)
		var around [4]operand.Mem
		for lane := range around {
			point := build.GP64()
			build.MOVL(points.Offset(8*lane), point.As32())
			around[lane] = at(table, point, 0)
		}
		var y [4]reg.Register
		for half := range 2 {
			shift := 16*half - 8
			even, odd := pairs(around[0].Offset(shift), around[2].Offset(shift)), pairs(around[1].Offset(shift), around[3].Offset(shift))
			y[2*half], y[2*half+1] = calc(build.VUNPCKLPD, even, odd), calc(build.VUNPCKHPD, even, odd)
		}
		build.VMOVUPD(cubic(y[0], y[1], y[2], y[3], minus(place, whole)), at(dst, i, 0))
	})
	build.Label("stop")
	leaveWith(i)
}

// pairs loads two values from each address.
func pairs(low, high operand.Mem) reg.Register {
	first, both := build.YMM(), build.YMM()
	build.VBROADCASTF128(low, first)
	build.VINSERTF128(operand.U8(1), high, first, both)
	return both
}

func floor(x reg.Register) reg.Register {
	const down = 9
	whole := build.YMM()
	build.VROUNDPD(operand.U8(down), x, whole)
	return whole
}

// cubic follows simd.Cubic.
func cubic(before, y0, y1, after, f reg.Register) reg.Register {
	d1 := minus(y1, y0)
	curve := minus(d1, minus(y0, before))
	twist := times(minus(minus(minus(after, y1), d1), curve), times(plus(f, fourFloats(1)), fourFloats(1.0/6)))
	bend := times(minus(f, fourFloats(1)), plus(times(curve, fourFloats(0.5)), twist))
	return plus(y0, times(f, plus(d1, bend)))
}
