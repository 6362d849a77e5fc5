package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() { group("bands", stepBands) }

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
