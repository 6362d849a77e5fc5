package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../sinc.go.
func init() {
	group("sinc", func() {
		for _, w := range []laneCount{4, 8} {
			w.tapered()
			w.taperedSum()
			w.weightedSum()
		}
	})
}

const sincSignature = " *float64, n int, first, height, linear, cubic float64)"

// sincWindow holds the terms, and the distances of the next points.
type sincWindow struct {
	laneCount
	d, height, linear, cubic, step, half reg.VecVirtual
}

func (w laneCount) sincWindow() sincWindow {
	d := w.plus(w.broadcast(address("first")), w.floats(func(i int) float64 { return float64(i) }))
	return sincWindow{w, d, w.broadcast(address("height")), w.broadcast(address("linear")), w.broadcast(address("cubic")),
		w.broadcast(fourFloats(4)), w.broadcast(fourFloats(8))}
}

func (s sincWindow) weight(d, inverse reg.Register) reg.VecVirtual {
	return s.plus(inverse, s.times(d, s.plus(s.times(s.times(d, d), s.cubic), s.linear)))
}

// block hands use the weights from an offset in the next block, and those half a block on.
func (s sincWindow) block(use func(offset int, near, far reg.Register)) {
	for offset := 0; offset < 8; offset += int(s.laneCount) {
		d := s.d
		if offset > 0 {
			d = s.plus(d, s.step)
		}
		on := s.plus(d, s.half)
		shared := s.calc(build.VDIVPD, s.height, s.times(d, on))
		use(offset, s.weight(d, s.times(shared, on)), s.weight(on, s.times(shared, d)))
	}
	build.VADDPD(s.plus(s.half, s.half), s.d, s.d)
}

// four returns the next four weights.
func (s sincWindow) four() reg.Register {
	for _, v := range []*reg.VecVirtual{&s.d, &s.height, &s.linear, &s.cubic, &s.step} {
		*v = (*v).AsY().(reg.VecVirtual)
	}
	s.laneCount = 4
	weights := s.weight(s.d, calc(build.VDIVPD, s.height, s.d))
	build.VADDPD(s.step, s.d, s.d)
	return weights
}

func (w laneCount) tapered() {
	kernel("tapered"+w.suffix(), "(dst"+sincSignature)
	dst, n, i, s := word("dst"), word("n"), zero(), w.sincWindow()
	signs := w.floats(func(i int) float64 { return float64(1 - i%2*2) })
	s.height, s.linear, s.cubic = w.times(s.height, signs), w.times(s.linear, signs), w.times(s.cubic, signs)
	stride(i, n, 16, func() {
		s.block(func(offset int, near, far reg.Register) {
			build.VMOVUPD(near, at(dst, i, offset))
			build.VMOVUPD(far, at(dst, i, offset+8))
		})
	})
	stride(i, n, 4, func() { build.VMOVUPD(s.four(), at(dst, i, 0)) })
	leave()
}

func (w laneCount) taperedSum() {
	kernel("taperedSum"+w.suffix(), "(x"+sincSignature+" float64")
	s := w.sincWindow()
	w.sum(func(_ reg.Register, use func(int, reg.Register, reg.Register)) { s.block(use) },
		func(reg.Register) reg.Register { return s.four() }, build.VHSUBPD)
}

func (w laneCount) weightedSum() {
	kernel("weightedSum"+w.suffix(), "(x, weights *float64, n int) float64")
	weights := word("weights")
	w.sum(func(i reg.Register, use func(int, reg.Register, reg.Register)) {
		for offset := 0; offset < 8; offset += int(w) {
			use(offset, w.fetch(at(weights, i, offset)), w.fetch(at(weights, i, offset+8)))
		}
	}, func(i reg.Register) reg.Register { return fetch(at(weights, i, 0)) }, build.VHADDPD)
}

// sum emits the rest of a kernel that weights x by blocks and then by fours. join joins the even and the odd terms.
func (w laneCount) sum(block func(i reg.Register, use func(int, reg.Register, reg.Register)), four func(i reg.Register) reg.Register, join func(x, y, result operand.Op)) {
	x, n, i, sums := word("x"), word("n"), zero(), make([]reg.VecVirtual, 8/w)
	for k := range sums {
		sums[k] = w.broadcast(fourFloats(0))
	}
	stride(i, n, 16, func() {
		block(i, func(offset int, near, far reg.Register) {
			build.VADDPD(w.plus(w.times(near, at(x, i, offset)), w.times(far, at(x, i, offset+8))), sums[offset/4], sums[offset/4])
		})
	})
	if w == 8 {
		sums = append(sums, build.YMM())
		build.VEXTRACTF64X4(operand.U8(1), sums[0], sums[1])
	}
	total, high := plus(sums[0].AsY(), sums[1]), build.XMM()
	stride(i, n, 4, func() { build.VADDPD(times(four(i), at(x, i, 0)), total, total) })
	build.VEXTRACTF128(operand.U8(1), total, high)
	build.VADDPD(high, total.AsX(), high)
	join(high, high, high)
	build.VZEROUPPER()
	build.Store(high, build.ReturnIndex(0))
	build.RET()
}
