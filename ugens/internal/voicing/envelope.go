package voicing

import "github.com/fmrender/fmrender/internal/simd"

// Envelope rises in a straight line to 1, and then falls in another to Sustain.
type Envelope struct {
	Rise, Fall float64 // in a sample
	Sustain    float64
	Level      float64
	peaked     bool
}

// NewEnvelope returns an envelope whose two lines would each take the given seconds between 0 and 1.
func NewEnvelope(sr, attack, decay, sustain float64) Envelope {
	return Envelope{Rise: 1 / (attack * sr), Fall: 1 / (decay * sr), Sustain: sustain}
}

// Release makes the envelope fall to 0 from where it is, by so much a sample.
func (e *Envelope) Release(fall float64) { e.Fall, e.Sustain, e.peaked = fall, 0, true }

// Fill writes the next levels.
func (e *Envelope) Fill(dst []float64) {
	i, level := 0, e.Level
	for ; i < len(dst) && !e.peaked; i++ {
		if level += e.Rise; level >= 1 {
			level, e.peaked = 1, true
		}
		dst[i] = level
	}
	for ; i < len(dst) && level > e.Sustain; i++ {
		if level -= e.Fall; level < e.Sustain {
			level = e.Sustain
		}
		dst[i] = level
	}
	simd.Fill(dst[i:], level)
	e.Level = level
}
