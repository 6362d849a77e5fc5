package model

import (
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
)

// tuner is a first-order allpass filter, which delays low frequencies by a fraction of a sample.
type tuner struct{ a, x1, y1 float64 }

func (t *tuner) tune(delay float64) { t.a = (1 - delay) / (1 + delay) }

func (t *tuner) step(x float64) float64 {
	t.x1, t.y1 = x, float64(t.a*(x-t.y1))+t.x1
	return t.y1
}

// tunedLine delays by whole samples and then by a tuner. A delay longer than the line folds round it.
type tunedLine struct {
	tuner
	line delayline.Line
	age  int
}

func (t *tunedLine) tune(delay float64) {
	whole, fraction := delayline.TwoPoint.Split(delay)
	if fraction < 0.1 { // the filter would ring
		whole, fraction = whole-1, fraction+1
	}
	t.age = simd.Modulo(whole, t.line.Len()) + 1
	t.tuner.tune(fraction)
}

func (t *tunedLine) pass(x float64) float64 {
	t.line.Push(x)
	return t.step(t.line.At(t.age))
}
