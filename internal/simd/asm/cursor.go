package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels follow ../cursor.go. Their n is a multiple of 4, and not 0.
func init() {
	group("cursor", func() {
		readCursor()
		addGrain()
		addStereoGrain()
	})
}

// The offsets of the fields of a Cursor. A kernel is given the address of the first.
const cursorTable, cursorLen, cursorAt, cursorStep, cursorCoarse = 0, 8, 24, 32, 40

// cursor is a Cursor in registers. Its variant decides how points are found and read.
type cursor struct {
	name                     string
	table, at, step, measure reg.Register // measure is the size, or for a power of two the shift
	rests, advance           reg.VecVirtual
	shifts, coarse           bool
}

func cursorField(name string, offset int) operand.Mem {
	return operand.Mem{Base: word(name), Disp: offset}
}

func loadField(name string, offset int) reg.Register {
	r := build.GP64()
	build.MOVQ(cursorField(name, offset), r)
	return r
}

func newCursor(name string, channels int) *cursor {
	c := &cursor{name: name, table: loadField(name, cursorTable), at: loadField(name, cursorAt), step: loadField(name, cursorStep), measure: loadField(name, cursorLen)}
	if channels == 2 {
		build.SHRQ(operand.U8(1), c.measure)
	}
	build.DECQ(c.measure)
	product := func(x reg.Register) reg.Register {
		p := build.GP64()
		build.MOVQ(x, p)
		build.IMULQ(c.measure, p)
		return spreadWord(p)
	}
	const all = 1<<64 - 1
	steps := product(c.step)
	offsets := calc(build.VPADDQ, calc(build.VANDPD, steps, lanes([4]uint64{0, all, 0, all})), calc(build.VANDPD, shiftLeft(steps, 1), lanes([4]uint64{0, 0, all, all})))
	c.rests, c.advance = calc(build.VPADDQ, product(c.at), offsets), shiftLeft(steps, 2).(reg.VecVirtual)
	return c
}

// bySize emits body for a size that is a power of two above 1, and again for any other.
func (c *cursor) bySize(body func()) {
	less, lone := build.GP64(), build.GP64()
	build.LEAQ(operand.Mem{Base: c.measure, Disp: -1}, less)
	build.MOVQ(less, lone)
	build.ORQ(operand.U8(1), lone)
	build.TESTQ(lone, c.measure)
	branch(build.JE, func() {
		build.BSRQ(less, less)
		build.XORQ(operand.U8(63), less)
		build.MOVQ(less, c.measure)
		c.shifts = true
		body()
	}, func() {
		c.shifts = false
		body()
	})
}

// variants emits body for each kind of size, with and without interpolation.
func (c *cursor) variants(body func()) {
	c.bySize(func() {
		build.CMPB(cursorField(c.name, cursorCoarse), operand.U8(0))
		branch(build.JE, func() { c.coarse = false; body() }, func() { c.coarse = true; body() })
	})
}

// point returns the next point.
func (c *cursor) point() reg.Register {
	point := build.GP64()
	if c.shifts {
		build.SHRXQ(c.measure, c.at, point)
	} else {
		build.MOVQ(c.at, reg.RDX)
		build.MULXQ(c.measure, point, point)
	}
	build.ADDQ(c.step, c.at)
	return point
}

// fractions returns those of the next four places.
func (c *cursor) fractions(one reg.Register) reg.Register {
	f := minus(calc(build.VORPD, calc(build.VPSRLQ, c.rests, operand.U8(12)), one), one)
	build.VPADDQ(c.advance, c.rests, c.rests)
	return f
}

// pairs loads, for each channel, two values from each of the next four points: the first and the third into even, the others into odd.
func (c *cursor) pairs(channels int) (even, odd []reg.VecVirtual) {
	for lane := range 4 {
		point := c.point()
		if channels == 2 {
			build.ADDQ(point, point)
		}
		side := &even
		if lane%2 == 1 {
			side = &odd
		}
		for k := range channels {
			if lane < 2 {
				*side = append(*side, build.YMM())
				build.VMOVUPD(at(c.table, point, 2*k), (*side)[k].AsX())
			} else {
				build.VINSERTF128(operand.U8(1), at(c.table, point, 2*k), (*side)[k], (*side)[k])
			}
		}
	}
	return even, odd
}

// values returns the next four.
func (c *cursor) values(one reg.Register) reg.Register {
	even, odd := c.pairs(1)
	y := calc(build.VUNPCKLPD, even[0], odd[0])
	if c.coarse {
		return y
	}
	return plus(y, times(minus(calc(build.VUNPCKHPD, even[0], odd[0]), y), c.fractions(one)))
}

func (c *cursor) store() { build.MOVQ(c.at, cursorField(c.name, cursorAt)) }

// byFours emits a loop of body that counts i up to the parameter n.
func byFours(body func(i reg.Register)) {
	i, again := zero(), newLabel("loop")
	build.Label(again)
	body(i)
	build.ADDQ(operand.U8(4), i)
	build.CMPQ(i, address("n"))
	build.JL(operand.LabelRef(again))
}

func readCursor() {
	kernel("readCursorAVX2", "(dst, amp *float64, mask, n int, cursor *[]float64)")
	c, dst, amp, one := newCursor("cursor", 1), word("dst"), word("amp"), fetch(fourFloats(1))
	c.variants(func() {
		build.CMPQ(address("mask"), operand.U8(0))
		branch(build.JE, func() {
			held := broadcast(operand.Mem{Base: amp})
			byFours(func(i reg.Register) { build.VMOVUPD(times(c.values(one), held), at(dst, i, 0)) })
		}, func() {
			byFours(func(i reg.Register) { build.VMOVUPD(times(c.values(one), at(amp, i, 0)), at(dst, i, 0)) })
		})
	})
	c.store()
	leave()
}

func addGrain() {
	kernel("addGrainAVX2", "(dst *float64, n int, sound, window *[]float64, gain float64)")
	sound, window := newCursor("sound", 1), newCursor("window", 1)
	dst, gain, one := word("dst"), spread("gain"), fetch(fourFloats(1))
	sound.variants(func() {
		window.variants(func() {
			byFours(func(i reg.Register) {
				build.VMOVUPD(plus(times(sound.values(one), times(window.values(one), gain)), at(dst, i, 0)), at(dst, i, 0))
			})
		})
	})
	sound.store()
	window.store()
	leave()
}

func addStereoGrain() {
	kernel("addStereoGrainAVX2", "(left, right *float64, n int, sound, window *[]float64)")
	sound, window := newCursor("sound", 2), newCursor("window", 1)
	outs, one := []reg.Register{word("left"), word("right")}, fetch(fourFloats(1))
	window.bySize(func() {
		byFours(func(i reg.Register) {
			level, fractions := window.values(one), sound.fractions(one)
			even, odd := sound.pairs(2)
			for side, unpack := range []func(...operand.Op){build.VUNPCKLPD, build.VUNPCKHPD} {
				y := calc(unpack, even[0], odd[0])
				y = plus(y, times(minus(calc(unpack, even[1], odd[1]), y), fractions))
				build.VMOVUPD(plus(times(y, level), at(outs[side], i, 0)), at(outs[side], i, 0))
			}
		})
	})
	sound.store()
	window.store()
	leave()
}
