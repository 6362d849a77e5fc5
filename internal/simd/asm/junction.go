package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("junction", func() {
		scatter()
		glideCubicByEights()
	})
}

// scatter follows ../junction.go. The filters have a line in each lane, and all else a sample.
func scatter() {
	const run = 256
	kernel("scatterAVX2", "(rows, low, left, right, inLeft, inRight *float64, n int, pole, gain, level float64)")
	rows, low, i := word("rows"), word("low"), zero()
	outs, ins := []reg.Register{word("left"), word("right")}, []reg.Register{word("inLeft"), word("inRight")}
	onStack := func(name string) operand.Mem {
		m := build.AllocLocal(32)
		build.VMOVUPD(spread(name), m)
		return m
	}
	pole, gain, level := onStack("pole"), onStack("gain"), onStack("level")
	filters := []reg.VecVirtual{fetch(operand.Mem{Base: low}), fetch(operand.Mem{Base: low, Disp: 32})}
	stride(i, word("n"), 4, func() {
		var arrivals [2][4]reg.VecVirtual // of each line, a sample earlier
		var sums [2]reg.Register
		row := func(side, line, column int) operand.Mem { return at(rows, i, (2*line+side)*run+column) }
		for side, filter := range filters {
			var halves [2][2]reg.Register // for two samples: lines 0 and 2, and lines 1 and 3
			for k := range halves {
				even, odd := pairs(row(side, 0, 2*k), row(side, 2, 2*k)), pairs(row(side, 1, 2*k), row(side, 3, 2*k))
				next := plus(times(filter, pole), times(calc(build.VUNPCKLPD, even, odd), gain))
				second := times(calc(build.VUNPCKHPD, even, odd), gain)
				halves[k] = [2]reg.Register{calc(build.VUNPCKLPD, filter, next), calc(build.VUNPCKHPD, filter, next)}
				build.VADDPD(second, times(next, pole), filter)
			}
			a := &arrivals[side]
			for line := range a {
				a[line] = build.YMM()
				build.VPERM2F128(operand.U8(0x20+line/2*0x11), halves[1][line%2], halves[0][line%2], a[line])
			}
			sums[side] = plus(plus(a[0], a[1]), plus(a[2], a[3]))
			build.VMOVUPD(times(sums[side], level), at(outs[side], i, 0))
		}
		pressure := times(plus(sums[0], sums[1]), fourFloats(0.25))
		for side, in := range ins {
			driven := plus(pressure, at(in, i, 0))
			for line, arrival := range arrivals[side] {
				build.VMOVUPD(minus(driven, arrival), row(side, line, 0))
			}
		}
	})
	build.VMOVUPD(filters[0], operand.Mem{Base: low})
	build.VMOVUPD(filters[1], operand.Mem{Base: low, Disp: 32})
	leave()
}

// glideCubicByEights is glideCubic for an n that is a multiple of 8.
func glideCubicByEights() {
	const w = laneCount(8)
	kernel("glideCubicAVX512", "(dst, x *float64, fraction, step float64, n int)")
	dst, x, i, step := word("dst"), word("x"), zero(), w.broadcast(address("step"))
	f := w.plus(w.broadcast(address("fraction")), w.times(step, w.floats(func(i int) float64 { return float64(i) })))
	onward, one, half, sixth := w.times(step, w.broadcast(fourFloats(8))), w.broadcast(fourFloats(1)), w.broadcast(fourFloats(0.5)), w.broadcast(fourFloats(1.0/6))
	stride(i, word("n"), 8, func() {
		y0, y1 := w.fetch(at(x, i, 1)), w.fetch(at(x, i, 2))
		d1 := w.minus(y1, y0)
		curve := w.minus(d1, w.minus(y0, at(x, i, 0)))
		twist := w.times(w.minus(w.minus(w.minus(w.fetch(at(x, i, 3)), y1), d1), curve), w.times(w.plus(f, one), sixth))
		bend := w.times(w.minus(f, one), w.plus(w.times(curve, half), twist))
		build.VMOVUPD(w.plus(y0, w.times(f, w.plus(d1, bend))), at(dst, i, 0))
		build.VADDPD(onward, f, f)
	})
	leave()
}
