package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { group("stairs", addStairs) }

// addStairs follows ../stairs.go by fours. It sums read one step at a time, since the rounding decides the level.
func addStairs() {
	kernel("addStairsAVX2", "(dst, x *float64, n, origin, direction int, read, speed, end, base, slope float64) (done int, after float64)")
	dst, x, n, i := word("dst"), word("x"), word("n"), zero()
	read, speed, end, base, slope := spread("read"), spread("speed"), spread("end"), spread("base"), spread("slope")
	build.LEAQ(at(x, word("origin"), 0), x)
	scan := func(backwards bool) {
		stride(i, n, 4, func() {
			second := plus(read, speed)
			third := plus(second, speed)
			fourth := plus(third, speed)
			build.VUCOMISD(end.AsX(), fourth.AsX())
			build.JCC(operand.LabelRef("stop"))
			var places [4]operand.Mem
			reads := build.YMM()
			for lane, v := range []reg.VecVirtual{read, second, third, fourth} {
				count := build.GP64()
				build.VCVTTSD2SIQ(v.AsX(), count)
				if places[lane] = at(x, count, 0); backwards {
					build.NOTQ(count)
				}
				if lane == 1 {
					build.VBLENDPD(operand.U8(2), v, read, reads)
				} else if lane > 1 {
					build.VBLENDPD(operand.U8(1<<lane), v, reads, reads)
				}
			}
			build.VADDPD(speed, fourth, read)
			even, odd, whole := pairs(places[0], places[2]), pairs(places[1], places[3]), floor(reads)
			from, to := calc(build.VUNPCKLPD, even, odd), calc(build.VUNPCKHPD, even, odd)
			if backwards {
				from, to = to, from
			}
			y := plus(from, times(minus(reads, whole), minus(to, from)))
			build.VMOVUPD(plus(times(plus(base, times(slope, whole)), y), at(dst, i, 0)), at(dst, i, 0))
		})
	}
	build.CMPQ(address("direction"), operand.U8(0))
	branch(build.JL, func() { scan(true) }, func() { scan(false) })
	build.Label("stop")
	build.VZEROUPPER()
	build.Store(i, build.ReturnIndex(0))
	build.Store(read.AsX(), build.ReturnIndex(1))
	build.RET()
}
