package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../rooms.go.
func init() {
	group("rooms", func() {
		emitDampedCombs()
		kernel("diffuseAVX2", "(dst, x, cells *float64, n int, gain float64)")
		dst, x, cells, n, gain, i := word("dst"), word("x"), word("cells"), word("n"), spread("gain"), zero()
		stride(i, n, 4, func() {
			in, old := fetch(at(x, i, 0)), fetch(at(cells, i, 0))
			build.VMOVUPD(plus(in, times(gain, old)), at(cells, i, 0))
			build.VMOVUPD(minus(old, in), at(dst, i, 0))
		})
		leave()
	})
}

// emitDampedCombs turns four samples of four lines on their side, so that each filter has a lane.
func emitDampedCombs() {
	kernel("dampedCombsAVX2", "(dst, x *float64, cells **float64, low, gain *float64, n int, pass, pole float64)")
	var lines [8]reg.Register
	cells := word("cells")
	for k := range lines {
		lines[k] = build.GP64()
		build.MOVQ(operand.Mem{Base: cells, Disp: 8 * k}, lines[k])
	}
	past := word("low")
	lows := []reg.Register{fetch(operand.Mem{Base: past}), fetch(operand.Mem{Base: past, Disp: 32})}
	dst, x, gain, pass, pole, i := word("dst"), word("x"), word("gain"), spread("pass"), spread("pole"), zero()
	stride(i, word("n"), 4, func() {
		sum := fetch(at(dst, i, 0))
		for half, low := range lows {
			var rows [4]reg.Register
			for k := range rows {
				rows[k] = fetch(at(lines[4*half+k], i, 0))
			}
			sum = plus(plus(sum, plus(rows[0], rows[1])), plus(rows[2], rows[3]))
			rows = onItsSide(rows)
			for k, y := range rows {
				build.VADDPD(times(pole, low), times(pass, y), low)
				rows[k] = times(low, operand.Mem{Base: gain, Disp: 32 * half})
			}
			for k, back := range onItsSide(rows) {
				build.VMOVUPD(plus(back, at(x, i, 0)), at(lines[4*half+k], i, 0))
			}
		}
		build.VMOVUPD(sum, at(dst, i, 0))
	})
	past = word("low")
	build.VMOVUPD(lows[0], operand.Mem{Base: past})
	build.VMOVUPD(lows[1], operand.Mem{Base: past, Disp: 32})
	leave()
}

// onItsSide transposes four rows of four lanes.
func onItsSide(rows [4]reg.Register) (columns [4]reg.Register) {
	for k, unpack := range []func(...operand.Op){build.VUNPCKLPD, build.VUNPCKHPD} {
		upper, lower := calc(unpack, rows[0], rows[1]), calc(unpack, rows[2], rows[3])
		columns[k], columns[k+2] = build.YMM(), build.YMM()
		build.VPERM2F128(operand.U8(0x20), lower, upper, columns[k])
		build.VPERM2F128(operand.U8(0x31), lower, upper, columns[k+2])
	}
	return columns
}
