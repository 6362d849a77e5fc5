package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of simd.Biquads, by their offsets.
const (
	fieldB0 = 32 * iota
	fieldB1
	fieldB2
	fieldA1
	fieldA2
	fieldX1
	fieldX2
	fieldY1
	fieldY2
	fieldIn
	fieldOut   = fieldIn + 4*sliceBytes
	sliceBytes = 24
)

// sections is a simd.Biquads, with its memory in registers.
type sections struct {
	base           reg.Register
	x1, x2, y1, y2 reg.Register
}

func (s *sections) field(offset int) operand.Mem { return operand.Mem{Base: s.base, Disp: offset} }

// recur subtracts the feedback from v, and remembers the result.
func (s *sections) recur(v reg.Register) reg.Register {
	y := minus(minus(v, times(s.y2, s.field(fieldA2))), times(s.y1, s.field(fieldA1)))
	s.y1, s.y2 = y, s.y1
	return y
}

func init() {
	group("biquads", func() {
		biquads("direct1", true, func(s *sections, x reg.Register) reg.Register {
			sum := plus(plus(times(x, s.field(fieldB0)), times(s.x1, s.field(fieldB1))), times(s.x2, s.field(fieldB2)))
			s.x1, s.x2 = x, s.x1
			return s.recur(sum)
		})
		biquads("direct2", false, func(s *sections, x reg.Register) reg.Register {
			past := plus(times(s.y2, s.field(fieldB2)), times(s.y1, s.field(fieldB1)))
			return plus(past, times(s.recur(x), s.field(fieldB0)))
		})
		biquads("poles", false, func(s *sections, x reg.Register) reg.Register { return s.recur(times(x, s.field(fieldB0))) })
	})
}

// biquads emits a recursion for samples lo to hi, a multiple of 4 apart. It takes two samples of each lane at a time.
func biquads(name string, keepsInputs bool, sample func(s *sections, x reg.Register) reg.Register) {
	kernel(name+"AVX2", "(q *float64, lo, hi int)")
	s := &sections{base: word("q")}
	memory := []*reg.Register{&s.x1, &s.x2, &s.y1, &s.y2}
	offset := fieldX1
	if !keepsInputs {
		memory, offset = memory[2:], fieldY1
	}
	var homes []reg.Register
	for k, v := range memory {
		*v = fetch(s.field(offset + 32*k))
		homes = append(homes, *v)
	}
	var in, out [4]reg.Register
	for lane := range in {
		in[lane], out[lane] = build.GP64(), build.GP64()
		build.MOVQ(s.field(fieldIn+lane*sliceBytes), in[lane])
		build.MOVQ(s.field(fieldOut+lane*sliceBytes), out[lane])
	}
	i := word("lo")
	stride(i, word("hi"), 4, func() {
		for n := 0; n < 4; n += 2 {
			even, odd := pairs(at(in[0], i, n), at(in[2], i, n)), pairs(at(in[1], i, n), at(in[3], i, n))
			first := sample(s, calc(build.VUNPCKLPD, even, odd))
			second := sample(s, calc(build.VUNPCKHPD, even, odd))
			for lane, both := range []reg.VecVirtual{calc(build.VUNPCKLPD, first, second), calc(build.VUNPCKHPD, first, second)} {
				build.VMOVUPD(both.AsX(), at(out[lane], i, n))
				build.VEXTRACTF128(operand.U8(1), both, at(out[lane+2], i, n))
			}
		}
		for k, v := range memory {
			build.VMOVAPD(*v, homes[k])
		}
	})
	for k, home := range homes {
		build.VMOVUPD(home, s.field(offset+32*k))
	}
	leave()
}
