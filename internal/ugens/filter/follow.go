package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

// trigonometry says which functions of its frequency a design needs. They are most of its cost,
// so during a sweep they are computed for a whole block at once, with the same bits.
type trigonometry uint8

const (
	noAngle   trigonometry = iota
	cosine                 // the cosine of the frequency in radians a sample
	halfAngle              // the sine and the cosine of half that
)

// radiansPerHz returns the factor from the first control to the angle that the recipe asks for.
func (s *section) radiansPerHz() float64 {
	if s.trig == halfAngle {
		return math.Pi * s.perCycle
	}
	return 2 * math.Pi * s.perCycle
}

// redesign follows the present controls.
func (s *section) redesign() {
	if s.trig != noAngle {
		angle := s.control[0] * s.radiansPerHz()
		if s.cos = simd.CosOf(angle); s.trig == halfAngle {
			s.sin = simd.SinOf(angle)
		}
	}
	s.design(s)
}

// Process designs the filter anew wherever a control changes, and runs it over the samples between.
func (s *section) Process(b *ugens.Block) {
	var (
		slots          [maxControls]int
		changed, audio bool
	)
	moving := slots[:0] // the controls that may change within this call
	for i := range s.at.controls {
		if v, steady := b.Const(i + 1); steady {
			changed = changed || v != s.control[i]
			s.control[i] = v
		} else {
			audio = audio || b.Args[i+1].Type.Kind == ugens.A
			moving = append(moving, i)
		}
	}
	if len(moving) > 0 {
		s.follow(b, moving, audio, changed)
		return
	}
	if changed {
		s.redesign()
	}
	s.run(b.Out(0), b.In(0))
}

// follow runs a block in which some controls have a value for each period, or with audio for each frame.
func (s *section) follow(b *ugens.Block, moving []int, audio, changed bool) {
	out, in := b.Out(0), b.In(0)
	var values [maxControls][]float64
	for j, i := range moving {
		if audio {
			values[j] = b.In(i + 1)
		} else {
			values[j] = b.Control(i + 1)
		}
	}
	step, next := 1, 0 // next is the sample on which the controls' next values start
	if b.Audio && !audio {
		step, next = b.Clock.Ksmps, b.Clock.Periods.Lo*b.Clock.Ksmps-b.Clock.Frames.Lo
	}
	var sines, cosines []float64
	if hz := values[0]; s.trig != noAngle && moving[0] == 0 && len(hz) >= 4 && hz[0] != hz[1] && hz[1] != hz[2] {
		sines, cosines = b.Temp(0)[:len(hz)], b.Temp(1)[:len(hz)]
		simd.MulConst(sines, hz, s.radiansPerHz())
		if simd.Cos(cosines, sines); s.trig == halfAngle {
			simd.Sin(sines, sines)
		}
	}

	done := 0
	for k := range values[0] {
		for j, i := range moving {
			if v := values[j][k]; v != s.control[i] {
				s.control[i], changed = v, true
			}
		}
		if changed {
			if next > done {
				s.run(out[done:next], in[done:next])
				done = next
			}
			if changed = false; cosines == nil {
				s.redesign()
			} else {
				s.sin, s.cos = sines[k], cosines[k]
				s.design(s)
			}
		}
		next += step
	}
	s.run(out[done:], in[done:])
}
