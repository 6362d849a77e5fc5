// Package minimal is Park and Miller's generator, s = 16807 s mod (2^31 - 1), as the opcodes with an iseed of 31 bits use it.
package minimal

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// Modulus is above every state.
const Modulus = 1<<31 - 1

// State is a generator.
type State uint32

// Seeded returns the generator for a seed. Below 1 the seed comes from the clock.
func Seeded(c *ugens.Init, given float64) State {
	var seed uint64
	if given >= 0.5 {
		seed = uint64(min(given+0.5, 1<<62)) - 1
	} else {
		seed = builtin.HostOf(c).Random().ClockFork()
	}
	s := State(1 + seed%(Modulus-1))
	s.Next()
	s.Next()
	return s
}

// Next returns a number from 1 to 2^31 - 2.
func (s *State) Next() uint32 {
	product := uint64(*s) * 16807
	if *s = State(product&Modulus + product>>31); *s >= Modulus { // 2^31 is 1 in this modulus
		*s -= Modulus
	}
	return uint32(*s)
}

// Skewed draws x from -1 to 1, and bends its magnitude to x^power or, for a negative power, to 1 - (1 - x)^-power.
func (s *State) Skewed(power float64) float64 {
	x := float64(int64(s.Next())-(1<<30-1)) / 1073741823.015625
	switch {
	case power == 0 || math.Abs(power) == 1:
		return x
	case power > 0:
		return math.Copysign(simd.PowOf(math.Abs(x), power), x)
	}
	return math.Copysign(1-simd.PowOf(1-math.Abs(x), -power), x)
}
