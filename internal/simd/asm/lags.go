package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	group("lags", func() {
		kernel("squaredDifferencesAVX2", "(dst, x, y *float32, n, step int)")
		step := word("step")
		sumOverRows(step, step, func(term, x reg.Register, y operand.Mem) {
			build.VSUBPS(y, x, term)
			build.VMULPS(term, term, term)
		})
		kernel("mixRowsAVX2", "(dst, y, x *float32, n int)")
		sumOverRows(operand.U32(4), operand.U32(256), func(term, x reg.Register, y operand.Mem) { build.VMULPS(y, x, term) })
		distance()
	})
}

// clearedVectors returns n registers of zeros.
func clearedVectors(n int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, n)
	for i := range vectors {
		vectors[i] = build.YMM()
		build.VXORPD(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}

// sumOverRows emits dst[j] = the sum of n terms in x[0] and y[j], for 64 values of j. After each
// term, x and y move on by their steps, in bytes.
func sumOverRows(xStep, yStep operand.Op, emitTerm func(term, x reg.Register, y operand.Mem)) {
	dst, x, y, n := word("dst"), word("x"), word("y"), word("n")
	sums := clearedVectors(8)
	stride(zero(), n, 1, func() {
		v := build.YMM()
		build.VBROADCASTSS(operand.Mem{Base: x}, v)
		for j, sum := range sums {
			term := build.YMM()
			emitTerm(term, v, operand.Mem{Base: y, Disp: 32 * j})
			build.VADDPS(term, sum, sum)
		}
		build.ADDQ(xStep, x)
		build.ADDQ(yStep, y)
	})
	for j, sum := range sums {
		build.VMOVUPS(sum, operand.Mem{Base: dst, Disp: 32 * j})
	}
	leave()
}

func distance() {
	kernel("distanceAVX2", "(dst, x, y *float64, n int)")
	dst, x, y, n, i := word("dst"), word("x"), word("y"), word("n"), zero()
	sums, magnitude := clearedVectors(4), build.YMM()
	build.VMOVUPD(fourWords(math.MaxInt64), magnitude)
	stride(i, n, 16, func() {
		for j, sum := range sums {
			v := build.YMM()
			build.VMOVUPD(at(x, i, 4*j), v)
			build.VSUBPD(at(y, i, 4*j), v, v)
			build.VANDPD(magnitude, v, v)
			build.VADDPD(v, sum, sum)
		}
	})
	for j, sum := range sums {
		build.VMOVUPD(sum, operand.Mem{Base: dst, Disp: 32 * j})
	}
	leave()
}
