package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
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
	s.stale = false
}

func (s *section) setControl(i int, v float64) {
	s.stale, s.control[i] = s.stale || v != s.control[i], v
}

// Process designs the filter anew wherever a control changes, and runs it over the samples between.
func (s *section) Process(b *ugens.Block) { s.playAlone(b, 0) }

// playAlone uses the temporary buffers of a lane.
func (s *section) playAlone(b *ugens.Block, lane int) {
	for i := range s.at.controls {
		v, steady := b.Const(i + 1)
		if !steady {
			var q quartet
			q.sweeps[0].begin(s, b, lane)
			q.size = 1
			q.play()
			return
		}
		s.setControl(i, v)
	}
	if s.stale {
		s.redesign()
	}
	s.run(b.Out(0), b.In(0))
}

// sweep takes a section through a block in which some controls may have a value for each period, or for each frame.
type sweep struct {
	*section
	in, out        []float64
	controls       [maxControls][]float64 // nil for one that is steady
	values         int                    // in each that is not
	start, step    int                    // the sample on which the first values start, and how long each lasts
	sines, cosines []float64
}

// begin uses two temporary buffers, whose numbers depend on the lane.
func (w *sweep) begin(s *section, b *ugens.Block, lane int) {
	*w = sweep{section: s, in: b.In(0), out: b.Out(0), step: 1}
	audio := s.movesWithin(b, 0)
	for i := range s.at.controls {
		switch v, steady := b.Const(i + 1); {
		case steady:
			s.setControl(i, v)
		case audio:
			w.controls[i], w.values = b.In(i+1), b.N()
		default:
			w.controls[i], w.values = b.Control(i+1), b.Periods()
		}
	}
	if w.values == 0 && s.stale {
		s.redesign()
	}
	if builtin.Wires(b).Audio && !audio {
		w.step, w.start = builtin.Wires(b).Clock.Ksmps, builtin.Wires(b).Clock.Periods.Lo*builtin.Wires(b).Clock.Ksmps-builtin.Wires(b).Clock.Frames.Lo
	}
	if hz := w.controls[0]; s.trig != noAngle && len(hz) >= 4 && hz[0] != hz[1] && hz[1] != hz[2] {
		w.sines, w.cosines = b.Temp(2 * lane)[:len(hz)], b.Temp(2*lane + 1)[:len(hz)]
		simd.MulConst(w.sines, hz, s.radiansPerHz())
		if simd.Cos(w.cosines, w.sines); s.trig == halfAngle {
			simd.Sin(w.sines, w.sines)
		}
	}
}

// move takes the controls' values number k, and reports whether the design has to follow.
func (w *sweep) move(k int) bool {
	s := w.section
	for i, values := range w.controls[:s.at.controls] {
		if k < len(values) && values[k] != s.control[i] {
			s.control[i], s.stale = values[k], true
		}
	}
	return s.stale
}

// follow brings the design up to date after move.
func (w *sweep) follow(k int) {
	switch s := w.section; {
	case !s.stale:
	case w.cosines == nil:
		s.redesign()
	default:
		s.sin, s.cos = w.sines[k], w.cosines[k]
		s.design(s)
	}
	w.stale = false
}
