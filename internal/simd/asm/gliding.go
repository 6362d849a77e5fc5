package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

const fieldSteps = fieldOut + 4*sliceBytes

// This kernel follows ../gliding.go. The coefficients stay in registers for the four samples of a turn.
func init() {
	group("gliding", func() {
		var c [5]reg.Register
		sample := 0
		biquads("gliding", true, func(s *sections, x reg.Register) reg.Register {
			for k := range c {
				if sample == 0 {
					c[k] = fetch(s.field(fieldB0 + 32*k))
				}
				if c[k] = plus(c[k], s.field(fieldSteps+32*k)); sample == 3 {
					build.VMOVUPD(c[k], s.field(fieldB0+32*k))
				}
			}
			sum := plus(plus(times(x, c[0]), times(s.x1, c[1])), times(s.x2, c[2]))
			y := minus(minus(sum, times(s.y2, c[4])), times(s.y1, c[3]))
			s.x1, s.x2, s.y1, s.y2 = x, s.x1, y, s.y1
			sample++
			return y
		})
	})
}
