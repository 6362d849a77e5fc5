package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The helpers here write four-lane arithmetic as expressions. The second operand may be in memory.

// calc emits a op b into a new register.
func calc(op func(...operand.Op), a reg.Register, b operand.Op) reg.VecVirtual {
	r := build.YMM()
	op(b, a, r)
	return r
}

func plus(a reg.Register, b operand.Op) reg.VecVirtual  { return calc(build.VADDPD, a, b) }
func minus(a reg.Register, b operand.Op) reg.VecVirtual { return calc(build.VSUBPD, a, b) }
func times(a reg.Register, b operand.Op) reg.VecVirtual { return calc(build.VMULPD, a, b) }

func fetch(m operand.Mem) reg.VecVirtual {
	v := build.YMM()
	build.VMOVUPD(m, v)
	return v
}

// goFloat loads element i of a float64 array of package simd into four lanes.
func goFloat(name string, i int) reg.VecVirtual {
	return broadcast(operand.NewDataAddr(operand.Symbol{Name: "·" + name}, 8*i))
}

// leaveWith ends a kernel that returns one integer.
func leaveWith(result reg.Register) {
	build.Store(result, build.ReturnIndex(0))
	leave()
}

// unlessBelow jumps to label if a lane's magnitude is not below limit.
func unlessBelow(x reg.Register, limit operand.Op, label string) {
	unlessLess(calc(build.VANDPD, x, fourWords(1<<63-1)), limit, label)
}

// unlessLess jumps to label if a lane is NaN or not less than limit.
func unlessLess(x reg.Register, limit operand.Op, label string) {
	const notLess = 0x15
	outside := build.YMM()
	build.VCMPPD(operand.U8(notLess), limit, x, outside)
	build.VTESTPD(outside, outside)
	build.JNE(operand.LabelRef(label))
}
