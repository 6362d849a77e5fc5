package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("bands", func() {
		stepBands()
		stepFewBands()
	})
}

// stepBands follows ../bands.go. It loads just as it has stored, and finds neighbours by shuffles,
// since a load that straddles two recent stores has to wait for both.
func stepBands() {
	kernel("stepBandsAVX2", "(states, bands *float64, size, further int)")
	before, size, further := word("states"), word("size"), word("further")
	last, next, inner := build.GP64(), build.GP64(), build.GP64()
	build.LEAQ(operand.Mem{Base: size, Disp: -4}, inner)
	none := fetch(fourFloats(0))
	straddle := func(low reg.Register, high operand.Op) reg.VecVirtual {
		v := build.YMM()
		build.VPERM2F128(operand.U8(0x21), high, low, v)
		return v
	}
	shifted := func(low, high reg.Register) reg.Register {
		v := build.YMM()
		build.VSHUFPD(operand.U8(5), high, low, v)
		return v
	}
	build.Label("state")
	build.LEAQ(at(before, size, 0), last)
	build.LEAQ(at(last, size, 0), next)
	bands, i := word("bands"), zero()
	uBelow, vBelow := straddle(none, operand.Mem{Base: last}), straddle(none, operand.Mem{Base: before})
	four := func(uNext, vNext operand.Op) {
		weigh := func(row int, x reg.Register) reg.Register { return times(x, operand.Mem{Base: bands, Disp: 32 * row}) }
		u, v := fetch(at(last, i, 0)), fetch(at(before, i, 0))
		uAbove, vAbove := straddle(u, uNext), straddle(v, vNext)
		old := plus(plus(weigh(5, shifted(vBelow, v)), weigh(7, shifted(v, vAbove))), weigh(6, v))
		sum := plus(plus(old, weigh(2, u)), plus(weigh(0, uBelow), weigh(4, uAbove)))
		build.VMOVUPD(plus(sum, plus(weigh(1, shifted(uBelow, u)), weigh(3, shifted(u, uAbove)))), at(next, i, 0))
		build.VMOVAPD(uAbove, uBelow)
		build.VMOVAPD(vAbove, vBelow)
		build.ADDQ(operand.U32(8*32), bands)
	}
	stride(i, inner, 4, func() { four(at(last, i, 4), at(before, i, 4)) })
	four(none, none)
	build.MOVQ(last, before)
	build.SUBQ(size, further)
	build.JGE(operand.LabelRef("state"))
	leave()
}

// stepFewBands is stepBands for up to 32 points, which stay in registers. It has a loop for each size.
func stepFewBands() {
	const w, most, rowBytes = laneCount(8), 32, 64
	build.TEXT("stepBandsAVX512", 0, "func(states, bands *float64, size, further int)")
	build.Pragma("noescape")
	states, bands, further, weights := word("states"), word("bands"), word("further"), build.GP64()
	build.LEAQ(build.AllocLocal((most+1)*rowBytes).Offset(rowBytes-1), weights)
	build.ANDQ(operand.I32(-rowBytes), weights)
	none := w.broadcast(fourFloats(0))
	for size := 4; size <= most; size += 4 {
		build.CMPQ(address("size"), operand.U8(size))
		build.JNE(operand.LabelRef(fmt.Sprint("above", size)))
		// part returns as much of a register as holds points from first on.
		part := func(v reg.VecVirtual, first int) reg.Register {
			if first+4 == size {
				return v.AsY()
			}
			return v
		}
		weight := func(first, row int) operand.Mem { return operand.Mem{Base: weights, Disp: (first + row) * rowBytes} }
		load := func(low operand.Mem, toHigh, first int) reg.VecVirtual {
			v := w.register()
			if build.VINSERTF64X4(operand.U8(0), low, none, v); first+4 < size {
				build.VINSERTF64X4(operand.U8(1), low.Offset(toHigh), v, v)
			}
			return v
		}
		var before, last []reg.VecVirtual
		for first := 0; first < size; first += 8 {
			for row := range 8 {
				build.VMOVUPD(load(operand.Mem{Base: bands, Disp: (2*first + row) * 32}, 8*32, first), weight(first, row))
			}
			before = append(before, load(operand.Mem{Base: states, Disp: 8 * first}, 32, first))
			last = append(last, load(operand.Mem{Base: states, Disp: 8 * (size + first)}, 32, first))
		}
		build.Label(fmt.Sprint("state", size))
		var next []reg.VecVirtual
		for k := range last {
			term := func(row int, state []reg.VecVirtual, away int) reg.Register {
				x, padded := state[k], append(append([]reg.VecVirtual{none}, state...), none)
				if low := k + (away+8)/8; away != 0 {
					x = w.register()
					build.VALIGNQ(operand.U8(away&7), padded[low], padded[low+1], x)
				}
				return w.times(x, weight(8*k, row))
			}
			old := w.plus(w.plus(term(5, before, -1), term(7, before, 1)), term(6, before, 0))
			sum := w.plus(w.plus(old, term(2, last, 0)), w.plus(term(0, last, -2), term(4, last, 2)))
			next = append(next, w.plus(sum, w.plus(term(1, last, -1), term(3, last, 1))))
		}
		for k, v := range next {
			build.VMOVUPD(part(v, 8*k), operand.Mem{Base: states, Disp: 8 * (2*size + 8*k)})
			build.VMOVAPD(last[k], before[k])
			build.VMOVAPD(v, last[k])
		}
		build.ADDQ(operand.U32(8*size), states)
		build.SUBQ(operand.U8(size), further)
		build.JGE(operand.LabelRef(fmt.Sprint("state", size)))
		build.Label(fmt.Sprint("above", size))
	}
	leave()
}
