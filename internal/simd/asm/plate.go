package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../plate.go.
func init() {
	group("plate", func() {
		laneCount(4).stepPlate()
		laneCount(8).stepPlate()
	})
}

func (w laneCount) stepPlate() {
	kernel("stepPlate"+w.suffix(), "(next, last, before, weights *float64, n, down int)")
	var weights [9]reg.Register
	for k := range weights {
		weights[k] = w.broadcast(operand.Mem{Base: word("weights"), Disp: 8 * k})
	}
	row := func(grid string, rows int) reg.Register {
		start, offset := word(grid), word("down")
		build.IMUL3Q(operand.I32(8*rows), offset, offset)
		build.ADDQ(offset, start)
		return start
	}
	u, above, below, top, bottom := word("last"), row("last", -1), row("last", 1), row("last", -2), row("last", 2)
	v, vAbove, vBelow, next, i := word("before"), row("before", -1), row("before", 1), word("next"), zero()
	stride(i, word("n"), int(w), func() {
		beside := func(x reg.Register, away int) reg.Register { return w.plus(w.fetch(at(x, i, -away)), at(x, i, away)) }
		both := func(x, y reg.Register, shift int) reg.Register {
			return w.plus(w.fetch(at(x, i, shift)), at(y, i, shift))
		}
		weigh := func(first int, a, b, c reg.Register) reg.Register {
			return w.plus(w.plus(w.times(a, weights[first]), w.times(b, weights[first+1])), w.times(c, weights[first+2]))
		}
		across := weigh(0, w.fetch(at(u, i, 0)), beside(u, 1), beside(u, 2))
		sum := w.plus(across, weigh(3, both(above, below, 0), both(top, bottom, 0), w.plus(both(above, below, -1), both(above, below, 1))))
		build.VMOVUPD(w.plus(sum, weigh(6, w.fetch(at(v, i, 0)), beside(v, 1), both(vAbove, vBelow, 0))), at(next, i, 0))
	})
	leave()
}
