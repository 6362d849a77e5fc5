package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../chirp.go.
func init() {
	group("chirp", func() {
		for _, w := range widths {
			w.addChirp()
		}
	})
}

// counting returns f(k) in lane k.
func (w width) counting(f func(k uint64) uint64) reg.Register {
	values := make([]uint64, w)
	for k := range values {
		values[k] = f(uint64(k))
	}
	if w == 8 {
		return order(values...)
	}
	return fetch(lanes([4]uint64(values)))
}

// timesSmall multiplies 64-bit integers by ones of 32 bits.
func (w width) timesSmall(x, small reg.Register) reg.Register {
	high := w.op(build.VPMULUDQ, small, w.op(build.VPSRLQ, operand.U8(32), x))
	return w.op(build.VPADDQ, w.op(build.VPMULUDQ, small, x), w.op(build.VPSLLQ, operand.U8(32), high))
}

// chirpLanes returns the phases of as many samples as there are lanes, and their three differences over so many samples.
func (w width) chirpLanes() (cubic [4]reg.Register) {
	var given [4]reg.Register
	for k, name := range [...]string{"phase", "step", "bend", "jerk"} {
		given[k] = w.broadcast(address(name))
	}
	// The weight of difference d in sample n is n choose d, and weight differences that.
	var weight func(n uint64, d, differences int) uint64
	weight = func(n uint64, d, differences int) uint64 {
		if differences > 0 {
			return weight(n+uint64(w), d, differences-1) - weight(n, d, differences-1)
		}
		return [...]uint64{1, n, n * (n - 1) / 2, n * (n - 1) * (n - 2) / 6}[d]
	}
	cubic[0] = given[0]
	for k := range cubic {
		for d := max(k, 1); d < len(given); d++ {
			term := w.timesSmall(given[d], w.counting(func(n uint64) uint64 { return weight(n, d, k) }))
			if d > k {
				term = w.op(build.VPADDQ, term, cubic[k])
			}
			cubic[k] = term
		}
	}
	return cubic
}

func (w width) addChirp() {
	w.kernel("addChirp", "(dst, table *float64, n int, size, phase, step, bend, jerk uint64, level, rise float64)")
	dst, table, n, i, cubic := word("dst"), word("table"), word("n"), zero(), w.chirpLanes()
	size, level, rise := w.broadcast(address("size")), w.broadcast(address("level")), w.broadcast(address("rise"))
	low, unit, count := w.broadcast(fourWords(1<<32-1)), w.broadcast(fourFloats(1<<20)), w.broadcast(fourFloats(float64(w)))
	sample, room, points := w.counting(func(k uint64) uint64 { return math.Float64bits(float64(k)) }), build.AllocLocal(128), build.GP64()
	build.LEAQ(room.Offset(63), points)
	build.ANDQ(operand.I8(-64), points)
	stride(i, n, int(w), func() {
		product := w.op(build.VPMULUDQ, size, w.op(build.VPSRLQ, operand.U8(32), cubic[0]))
		build.VMOVUPD(product, operand.Mem{Base: points})
		pair := func(lane int) operand.Mem { // a point and the next
			point := build.GP64()
			build.MOVL(operand.Mem{Base: points, Disp: 8*lane + 4}, point.As32())
			return at(table, point, 0)
		}
		twoPairs := func(lane int, into reg.VecVirtual) reg.VecVirtual {
			build.VMOVUPD(pair(lane), into.AsX())
			build.VINSERTF128(operand.U8(1), pair(lane+2), into.AsY(), into.AsY())
			return into
		}
		var pairs [2]reg.VecVirtual // of the even lanes, and of the odd ones
		for k := range pairs {
			if w == 4 {
				pairs[k] = twoPairs(k, build.YMM())
			} else {
				pairs[k] = twoPairs(k, build.ZMM())
				build.VINSERTF64X4(operand.U8(1), twoPairs(k+4, build.YMM()), pairs[k], pairs[k])
			}
		}
		here, next := w.unpack(pairs[0], pairs[1])
		fraction := w.minus(w.op(build.VORPD, unit, w.op(build.VANDPD, low, product)), unit)
		wave := w.plus(here, w.times(w.minus(next, here), fraction))
		build.VMOVUPD(w.plus(w.times(w.plus(level, w.times(sample, rise)), wave), at(dst, i, 0)), at(dst, i, 0))
		for k := range 3 {
			build.VPADDQ(cubic[k+1], cubic[k], cubic[k])
		}
		build.VADDPD(count, sample, sample)
	})
	leave()
}
