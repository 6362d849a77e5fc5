package random

import (
	"math"

	"github.com/fmrender/fmrender/ugens"
)

// cycle is the span of the phase that times the draws.
const cycle = 1 << 28

type drawer interface{ draw() float64 }

// steps draws a number each time its phase comes round, and holds it or heads for it. A negative
// frequency draws nothing and follows the line backwards, as in Csound.
type steps struct {
	interpolates    bool
	narrow          bool // the phase has 32 bits, so it also comes round after 8 cycles backwards
	phase, lowest   int64
	perHertz        float64
	from, to, slope float64
}

func (s *steps) tune(c *ugens.Init) {
	if s.perHertz, s.lowest = cycle/c.Rate(), math.MinInt64; s.narrow {
		s.lowest = math.MinInt32
	}
}

func (s *steps) start(c *ugens.Init, from, to float64) {
	s.tune(c)
	s.phase = 0
	s.join(from, to)
}

func (s *steps) join(from, to float64) {
	s.from, s.to = from, to
	if s.interpolates {
		s.slope = (to - from) / cycle
	}
}

func (s *steps) turn(drawn float64) {
	if s.interpolates {
		s.join(s.to, drawn)
	} else {
		s.from = drawn
	}
}

// increment returns the phase of one sample. Frequencies too wild for an integer stand still.
func (s *steps) increment(hertz float64) int64 {
	if step := hertz * s.perHertz; step > -1<<40 && step < 1<<40 {
		return int64(step)
	}
	return 0
}

// run writes the result, at the frequency in argument arg.
func (s *steps) run(b *ugens.Block, arg int, numbers drawer) {
	out := b.Out(0)
	if hertz, constant := b.Const(arg); constant {
		s.runAt(out, hertz, numbers)
		return
	}
	for done, hertz := 0, b.In(arg); done < len(out); {
		if done += s.sweepUntilTurn(out[done:], hertz[done:]); s.cameRound() {
			s.turn(numbers.draw())
		}
	}
}

// runAt is run at one frequency.
func (s *steps) runAt(out []float64, hertz float64, numbers drawer) {
	for done := 0; done < len(out); {
		if done += s.untilTurn(out[done:], s.increment(hertz)); s.cameRound() {
			s.turn(numbers.draw())
		}
	}
}

func (s *steps) cameRound() bool {
	if s.phase < cycle && s.phase >= s.lowest {
		return false
	}
	s.phase &= cycle - 1
	return true
}

// untilTurn writes samples until the phase comes round or out is full, and returns their number.
func (s *steps) untilTurn(out []float64, step int64) int {
	phase, lowest, from, slope, n := s.phase, s.lowest, s.from, s.slope, 0
	for ; n < len(out) && phase < cycle && phase >= lowest; n++ {
		out[n] = from + float64(float64(phase)*slope)
		phase += step
	}
	s.phase = phase
	return n
}

// sweepUntilTurn is untilTurn with a frequency for each sample.
func (s *steps) sweepUntilTurn(out, hertz []float64) int {
	phase, lowest, from, slope, n := s.phase, s.lowest, s.from, s.slope, 0
	for hertz = hertz[:len(out)]; n < len(out) && phase < cycle && phase >= lowest; n++ {
		out[n] = from + float64(float64(phase)*slope)
		phase += s.increment(hertz[n])
	}
	s.phase = phase
	return n
}
