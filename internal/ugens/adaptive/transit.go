package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

const (
	averageSeconds = 0.05
	averagePeriods = 4
)

// transit estimates the mean time that one frequency takes through a modulated chain. A stage has
// the phase delay
//
//	2 / omega atan((1 - m) / (1 + m) tan(omega / 2))
//
// so the sound advances by its inverse, in stages, each frame. What leaves the chain now entered it
// when the sum of those advances was less by the chain's length.
type transit struct {
	omega, tanHalf float64
	m, speed       float64
	covered        float64
	history        delayline.Line // of covered
	age            int            // in history, of the last frame before the entry
	mean           float64
	frames, span   float64 // in the mean so far, and at most
}

// init prepares for a frequency with that period, in frames. A longer transit counts as one period.
func (t *transit) init(c *ugens.Init, period float64) error {
	memory, err := c.Alloc(math.Floor(period)+2, "the string")
	*t = transit{
		omega: 2 * math.Pi / period, tanHalf: math.Tan(math.Pi / period), speed: 1,
		history: delayline.Over(memory), age: 2, span: max(averageSeconds*c.SR, averagePeriods*period),
	}
	return err
}

// next takes one frame's coefficient and returns the mean transit time in frames.
func (t *transit) next(m float64, stages int) float64 {
	if m = simd.AllpassCoefficient(m); m != t.m {
		t.m, t.speed = m, t.omega/(2*math.Atan((1-m)/(1+m)*t.tanHalf))
	}
	steps := 1
	if t.frames == 0 { // as if the coefficient had always been so
		steps = t.history.Len()
	}
	for range steps {
		t.covered += t.speed
		t.history.Push(t.covered)
	}
	entry := t.covered - float64(stages)
	for t.age > 2 && t.history.At(t.age-1) <= entry {
		t.age--
	}
	for t.age < t.history.Len() && t.history.At(t.age) > entry {
		t.age++
	}
	before, after := t.history.At(t.age), t.history.At(t.age-1)
	delay := float64(t.age-2) + min((after-entry)/(after-before), 1)
	if t.frames < t.span {
		t.frames++
	}
	t.mean += (delay - t.mean) / t.frames
	return t.mean
}
