package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// operation is an instruction in its packed and its scalar form: op(b, a, r) sets r = a op b.
type operation struct {
	packed, scalar func(...operand.Op)
}

func init() {
	group("arithmetic", func() {
		add, sub := operation{build.VADDPD, build.VADDSD}, operation{build.VSUBPD, build.VSUBSD}
		mul, div := operation{build.VMULPD, build.VMULSD}, operation{build.VDIVPD, build.VDIVSD}
		binary("add", add)
		binary("sub", sub)
		binary("mul", mul)
		binary("div", div)
		withConstant("addConst", add, false)
		withConstant("mulConst", mul, false)
		withConstant("divConst", div, false)
		withConstant("constSub", sub, true)
		withConstant("constDiv", div, true)
		addScaled()
		addScaledTwice()
		hold()
		holdShort()
		peak()
	})
}

// elementwise emits dst[i] = value(i) for i < n: by sixteen, by four, then singly.
func elementwise(op operation, value func(apply func(...operand.Op), v reg.Register, load func(reg.Register) operand.Mem)) {
	dst, x, n, i := word("dst"), word("x"), word("n"), zero()
	for _, step := range []int{16, 4} {
		stride(i, n, step, func() {
			for offset := 0; offset < step; offset += 4 {
				v := build.YMM()
				build.VMOVUPD(at(x, i, offset), v)
				value(op.packed, v, func(y reg.Register) operand.Mem { return at(y, i, offset) })
				build.VMOVUPD(v, at(dst, i, offset))
			}
		})
	}
	stride(i, n, 1, func() {
		v := build.XMM()
		build.VMOVSD(at(x, i, 0), v)
		value(op.scalar, v, func(y reg.Register) operand.Mem { return at(y, i, 0) })
		build.VMOVSD(v, at(dst, i, 0))
	})
	leave()
}

func binary(name string, op operation) {
	kernel(name+"AVX2", "(dst, x, y *float64, n int)")
	y := word("y")
	elementwise(op, func(apply func(...operand.Op), v reg.Register, load func(reg.Register) operand.Mem) {
		apply(load(y), v, v)
	})
}

func withConstant(name string, op operation, constantFirst bool) {
	kernel(name+"AVX2", "(dst, x *float64, c float64, n int)")
	wide := spread("c")
	elementwise(op, func(apply func(...operand.Op), v reg.Register, _ func(reg.Register) operand.Mem) {
		c := reg.Register(wide)
		if v.Size() == 16 {
			c = wide.AsX()
		}
		if constantFirst {
			apply(v, c, v)
		} else {
			apply(c, v, v)
		}
	})
}

// addScaled emits dst[i] = y[i] + x[i] c.
func addScaled() {
	kernel("addScaledAVX2", "(dst, x, y *float64, c float64, n int)")
	y, wide := word("y"), spread("c")
	elementwise(operation{build.VADDPD, build.VADDSD}, func(add func(...operand.Op), v reg.Register, load func(reg.Register) operand.Mem) {
		if v.Size() == 16 {
			build.VMULSD(wide.AsX(), v, v)
		} else {
			build.VMULPD(wide, v, v)
		}
		add(load(y), v, v)
	})
}

// addScaledTwice emits a[i] += x[i] c and b[i] += x[i] d, for a multiple of 8 values.
func addScaledTwice() {
	kernel("addScaledTwiceAVX2", "(a, b, x *float64, c, d float64, n int)")
	sums, gains, x, i := []reg.Register{word("a"), word("b")}, []reg.Register{spread("c"), spread("d")}, word("x"), zero()
	stride(i, word("n"), 8, func() {
		values := []reg.Register{fetch(at(x, i, 0)), fetch(at(x, i, 4))}
		for k, sum := range sums {
			for half, v := range values {
				build.VMOVUPD(plus(times(v, gains[k]), at(sum, i, 4*half)), at(sum, i, 4*half))
			}
		}
	})
	leave()
}

// hold emits runs of n >= 4 equal values. The last store of a run overlaps the one before.
func hold() {
	kernel("holdAVX2", "(dst, x *float64, count, n int)")
	dst, x, count, n, k := word("dst"), word("x"), word("count"), word("n"), zero()
	stride(k, count, 1, func() {
		v, i := build.YMM(), zero()
		build.VBROADCASTSD(at(x, k, 0), v)
		for _, step := range []int{16, 4} {
			stride(i, n, step, func() {
				for offset := 0; offset < step; offset += 4 {
					build.VMOVUPD(v, at(dst, i, offset))
				}
			})
		}
		build.VMOVUPD(v, at(dst, n, -4))
		build.LEAQ(at(dst, n, 0), dst)
	})
	leave()
}

// holdShort is hold for n from 8 to 16, where four stores, which may overlap, cover a period.
func holdShort() {
	kernel("holdShortAVX2", "(dst, x *float64, count, n int)")
	dst, x, count, n, k := word("dst"), word("x"), word("count"), word("n"), zero()
	stride(k, count, 1, func() {
		v := build.YMM()
		build.VBROADCASTSD(at(x, k, 0), v)
		for _, place := range []operand.Mem{{Base: dst}, {Base: dst, Disp: 32}, at(dst, n, -8), at(dst, n, -4)} {
			build.VMOVUPD(v, place)
		}
		build.LEAQ(at(dst, n, 0), dst)
	})
	leave()
}

// peak emits the greatest magnitude of n values, n a multiple of 8, and the greatest high word of
// their bits, which tells whether all are finite.
func peak() {
	kernel("peakAVX2", "(x *float64, n int) (greatest float64, highWord uint32)")
	x, n, i := word("x"), word("n"), zero()
	mask, high, best := build.YMM(), build.YMM(), []reg.VecVirtual{build.YMM(), build.YMM()}
	build.VMOVUPD(fourWords(1<<63-1), mask)
	for _, v := range append(best, high) {
		build.VXORPD(v, v, v)
	}
	stride(i, n, 8, func() {
		for k, b := range best {
			v := build.YMM()
			build.VANDPD(at(x, i, 4*k), mask, v)
			build.VMAXPD(v, b, b)
			build.VPMAXUD(v, high, high)
		}
	})
	other, top := build.XMM(), build.GP32()
	build.VMAXPD(best[1], best[0], best[0])
	build.VEXTRACTF128(operand.U8(1), best[0], other)
	build.VMAXPD(other, best[0].AsX(), best[0].AsX())
	build.VUNPCKHPD(best[0].AsX(), best[0].AsX(), other)
	build.VMAXSD(other, best[0].AsX(), best[0].AsX())
	build.VEXTRACTF128(operand.U8(1), high, other)
	build.VPMAXUD(other, high.AsX(), high.AsX())
	build.VPUNPCKHQDQ(high.AsX(), high.AsX(), other)
	build.VPMAXUD(other, high.AsX(), other)
	build.VPEXTRD(operand.U8(1), other, top)
	build.VZEROUPPER()
	build.Store(best[0].AsX(), build.Return("greatest"))
	build.Store(top, build.Return("highWord"))
	build.RET()
}
