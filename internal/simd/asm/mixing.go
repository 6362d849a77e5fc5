package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../mixing.go.
func init() {
	group("mixing", func() {
		emitMix()
		emitSpray()
		for _, w := range widths {
			w.warp()
			w.addWeighed()
		}
	})
}

func emitMix() {
	kernel("mixAVX2", "(dst *float64, rows *[]float64, weights *float64, n, count int)")
	dst, weights, n, count, i := word("dst"), word("weights"), word("n"), word("count"), zero()
	for _, vectors := range []int{8, 5, 1} {
		stride(i, n, 4*vectors, func() {
			rows, k, sums := word("rows"), zero(), make([]reg.Register, vectors)
			for j := range sums {
				sums[j] = fetch(fourWords(0))
			}
			stride(k, count, 1, func() {
				const sliceBytes = 24
				row, weight := build.GP64(), broadcast(at(weights, k, 0))
				build.MOVQ(operand.Mem{Base: rows}, row)
				build.LEAQ(at(row, i, 0), row)
				build.ADDQ(operand.U8(sliceBytes), rows)
				for j, sum := range sums {
					build.VADDPD(times(weight, operand.Mem{Base: row, Disp: 32 * j}), sum, sum)
				}
			})
			for j, sum := range sums {
				build.VMOVUPD(sum, at(dst, i, 4*j))
			}
		})
	}
	leave()
}

func fourOf(a, b, c, d float64) operand.Mem {
	return lanes([4]uint64{math.Float64bits(a), math.Float64bits(b), math.Float64bits(c), math.Float64bits(d)})
}

func emitSpray() {
	kernel("sprayAVX2", "(ring, x, gains, rises *float64, n, cursor int, place, stride float64)")
	ring, x, cursor, i := word("ring"), word("x"), word("cursor"), zero()
	gains, rises, place, apart := fetch(operand.Mem{Base: word("gains")}), fetch(operand.Mem{Base: word("rises")}), spread("place"), spread("stride")
	n, w := fetch(fourWords(0)), width(4)
	stride(i, word("n"), 1, func() {
		here, frame := plus(place, times(n, apart)), build.GP64()
		build.VCVTTSD2SIQ(here.AsX(), frame)
		build.ADDQ(cursor, frame)
		build.SHLQ(operand.U8(2), frame)
		f := minus(here, floored(w, here))
		weights := times(times(minus(f, fourOf(0, -1, -1, -1)), minus(f, fourOf(1, 1, 0, 0))), times(minus(f, fourOf(2, 2, 2, 1)), fourOf(-1.0/6, 0.5, -0.5, 1.0/6)))
		v := times(plus(gains, times(n, rises)), broadcast(at(x, i, 0)))
		for k := range 4 {
			y := at(ring, frame, 4*k-4)
			build.VMOVUPD(plus(times(v, w.op(build.VPERMPD, operand.U8(0x55*k), weights)), y), y)
		}
		build.VADDPD(fourFloats(1), n, n)
	})
	leave()
}

func floored(w width, x reg.Register) reg.Register {
	const down = 9 // and quietly
	if w == 8 {
		return w.op(build.VRNDSCALEPD, operand.U8(down), x)
	}
	r := build.YMM()
	build.VROUNDPD(operand.U8(down), x, r)
	return r
}

// warp stops before a vector that reads across the end of the ring, and returns the count done.
func (w width) warp() {
	w.kernel("warp", "(dst, ring, wave, depth *float64, n int, longest, start, stride, size float64) (done int)")
	dst, ring, wave, depth, i, stop := word("dst"), word("ring"), word("wave"), word("depth"), zero(), newLabel("stop")
	longest, apart, size, none := w.broadcast(address("longest")), w.broadcast(address("stride")), w.broadcast(address("size")), w.constant(0)
	counted := w.counting(func(k uint64) uint64 { return math.Float64bits(float64(k)) })
	oldest, onward := w.minus(w.plus(w.broadcast(address("start")), w.times(counted, apart)), w.constant(2)), w.times(apart, w.constant(float64(w)))
	last, room, points := w.minus(size, w.constant(4)), build.AllocLocal(64), build.GP64()
	build.LEAQ(room.Offset(31), points)
	build.ANDQ(operand.I8(-32), points)
	stride(i, word("n"), int(w), func() {
		d := w.fetch(at(depth, i, 0))
		delay := w.minus(w.times(d, at(wave, i, 0)), w.op(build.VMINPD, none, d))
		delay = w.op(build.VMINPD, longest, w.op(build.VMAXPD, none, delay))
		whole := floored(w, delay)
		place := w.minus(oldest, whole)
		if w == 8 {
			mask := build.K()
			build.VCMPPD(operand.U8(isLess), none, place, mask)
			build.VADDPD(size, place, mask, place)
			build.VCMPPD(operand.U8(isLess), place, last, mask)
			build.KORTESTW(mask, mask)
			build.JNE(operand.LabelRef(stop))
			build.VMOVUPD(width(4).op(build.VCVTTPD2DQ, place), operand.Mem{Base: points})
		} else {
			place = plus(place, calc(build.VANDPD, compared(isLess, place, none), size))
			beyond, indices := compared(isLess, last, place), build.XMM()
			build.VTESTPD(beyond, beyond)
			build.JNE(operand.LabelRef(stop))
			build.VCVTTPD2DQY(place, indices)
			build.VMOVUPD(indices, operand.Mem{Base: points})
		}
		after, y1, y0, before := w.fourPoints(ring, points, 0)
		f, d1, one := w.minus(delay, whole), w.minus(y1, y0), w.constant(1)
		curve := w.minus(d1, w.minus(y0, before))
		twist := w.times(w.minus(w.minus(w.minus(after, y1), d1), curve), w.times(w.plus(f, one), w.constant(1.0/6)))
		bend := w.times(w.minus(f, one), w.plus(w.times(curve, w.constant(0.5)), twist))
		build.VMOVUPD(w.plus(y0, w.times(f, w.plus(d1, bend))), at(dst, i, 0))
		build.VADDPD(onward, oldest, oldest)
	})
	build.Label(stop)
	leaveWith(i)
}

func (w width) addWeighed() {
	w.kernel("addWeighed", "(dst, x, y, table *float64, points *int32, fractions *float64, n int)")
	dst, x, y, table, points, fractions, i := word("dst"), word("x"), word("y"), word("table"), word("points"), word("fractions"), zero()
	stride(i, word("n"), int(w), func() {
		a, riseA, b, riseB := w.fourPoints(table, points, 4096-4)
		f := w.fetch(at(fractions, i, 0))
		sum := w.plus(w.times(w.plus(a, w.times(riseA, f)), at(x, i, 0)), w.times(w.plus(b, w.times(riseB, f)), at(y, i, 0)))
		build.VMOVUPD(w.plus(sum, at(dst, i, 0)), at(dst, i, 0))
		build.ADDQ(operand.U8(4*w), points)
	})
	leave()
}

// fourPoints loads four values in a row for each lane, from the 32-bit indices at points. A mask of 0 is none.
func (w width) fourPoints(table, points reg.Register, mask uint32) (first, second, third, fourth reg.Register) {
	row := func(lane int) operand.Mem {
		index := build.GP64()
		build.MOVL(operand.Mem{Base: points, Disp: 4 * lane}, index.As32())
		if mask != 0 {
			build.ANDL(operand.U32(mask), index.As32())
		}
		return at(table, index, 0)
	}
	if w == 4 {
		even, odd := w.unpack(fetch(row(0)), fetch(row(1)))
		evenToo, oddToo := w.unpack(fetch(row(2)), fetch(row(3)))
		first, third = w.halves(even, evenToo)
		second, fourth = w.halves(odd, oddToo)
		return first, second, third, fourth
	}
	two := func(lane int) reg.Register {
		return w.op(build.VINSERTF64X4, operand.U8(1), row(lane+2), w.op(build.VBROADCASTF64X4, row(lane)))
	}
	quarters := func(a, b reg.Register) (even, odd reg.Register) {
		return w.op(build.VSHUFF64X2, operand.U8(0x88), b, a), w.op(build.VSHUFF64X2, operand.U8(0xdd), b, a)
	}
	even, odd := w.unpack(two(0), two(1))
	evenToo, oddToo := w.unpack(two(4), two(5))
	first, third = quarters(even, evenToo)
	second, fourth = quarters(odd, oddToo)
	return first, second, third, fourth
}
