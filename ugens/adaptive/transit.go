package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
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
	weight         float64 // 1 / frames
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

// run takes a coefficient for each frame of dst, and writes the mean transit time there, in frames.
func (t *transit) run(dst, m []float64, stages int) {
	t.speeds(dst, m)
	if t.frames == 0 { // as if the coefficient had always been so
		for range t.history.Len() - 1 {
			t.covered += dst[0]
			t.history.Push(t.covered)
		}
	}
	history, covered, age, mean := &t.history, t.covered, t.age, t.mean
	for i, speed := range dst {
		covered += speed
		history.Push(covered)
		entry := covered - float64(stages)
		before, after := history.At(age), history.At(age-1)
		for age > 2 && after <= entry {
			age--
			before, after = after, history.At(age-1)
		}
		for age < history.Len() && before > entry {
			age++
			before, after = history.At(age), before
		}
		part := (after - entry) / (after - before)
		if part > 1 {
			part = 1
		}
		if t.frames < t.span {
			t.frames++
			t.weight = 1 / t.frames
		}
		mean += float64((float64(age-2) + part - mean) * t.weight)
		dst[i] = mean
	}
	t.covered, t.age, t.mean = covered, age, mean
}

// speeds writes the advance for each coefficient.
func (t *transit) speeds(dst, m []float64) {
	for i, v := range m[:len(dst)] {
		if v = simd.AllpassCoefficient(v); v != t.m {
			t.m, t.speed = v, t.omega/(2*math.Atan((1-v)/(1+v)*t.tanHalf))
		}
		dst[i] = t.speed
	}
}
