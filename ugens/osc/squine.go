package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const arguments = " <- acps, aClip, aSkew, xsyncin=0, iMinSweep=0, iphase=-1"
	builtin.Declare(builtin.Opcode{
		Name: "squinewave", Family: family,
		Doc: "Ekman's oscillator, which moves freely between sine, square, pulse and saw. Its edges are halves of a cosine, " +
			"never shorter than iMinSweep, so it hardly aliases.",
		Params: `
			aout: the wave, from -1 to 1
			asyncout: 1 on the last sample of a cycle, otherwise 0
			acps: the frequency in Hz, from 0
			aClip: the share of each half that is flat: 0 for a sine, 1 for a square
			aSkew: from -1 to 1: 0 for equal halves, either end for a saw or a pulse
			xsyncin: an audio signal that, at 1 or more, hurries the wave to the end of its cycle; slower signals have no effect
			iMinSweep: the samples in the shortest edge, from 4 to sr / 100; any other value stands for sr / 3000
			iphase: the start: 0 the fall, 0.5 the low part, 1 the rise, 1.5 the high part; if negative, the wave goes on from the note before, or starts like a sine`,
		Resumes: "iphase<0",
		Example: "aclip line 0, 1, 1\naskew line 0, 1, .8\nahz = 110\nawave squinewave ahz, aclip, askew\nout awave / 2",
		Forms: []builtin.Form{
			{Signature: "aout" + arguments, New: ugens.New[squine]},
			{Signature: "aout, asyncout" + arguments, New: ugens.New[squine]},
		},
	})
}

// squine is cos(pi bent). Both time and bent go from 0 to 2 in a cycle: time evenly, and bent quickly
// along the edges and not at all on the flat parts, where it rests at 1 or 2.
type squine struct {
	time, bent   float64
	sr, shortest float64 // shortest is iMinSweep
	start        float64 // the iphase that the first sample has to find, or -1
	hurry        float64 // the angle of the cosine along which a sync raises the frequency, or 0
}

func (s *squine) Init(c *ugens.Init) error {
	fresh := s.sr == 0
	s.sr, s.shortest, s.start, s.hurry = c.SR, math.Floor(c.Float(4)), -1, 0
	if !(s.shortest >= 4 && s.shortest <= c.SR/100) {
		s.shortest = max(math.Floor(c.SR/3000), 4)
	}
	if phase := c.Float(5); phase >= 0 {
		s.start = between(phase, 0, 2)
	} else if fresh {
		s.start = 1.25
	}
	return nil
}

// squineShape is a cycle in units of time.
type squineShape struct{ middle, fall, rise float64 }

func (s *squine) shape(step, clip, skew float64) squineShape {
	least, sloping := float64(step*s.shortest), 1-max(0, min(clip, 1))
	middle := max(least, min(1-skew, 2-least))
	return squineShape{middle, max(sloping*middle, least), max(sloping*(2-middle), least)}
}

// seek goes to the place that iphase names.
func (s *squine) seek(shape squineShape) {
	half, from, edge, end := 0.0, 0.0, shape.fall, shape.middle
	if s.start >= 1 {
		half, from, edge, end = 1, shape.middle, shape.rise, 2
	}
	along := float64(2 * (s.start - half))
	s.bent = half + min(along, 1)
	s.time = from + float64(edge*min(along, 1)) + float64((end-from-edge)*max(along-1, 0))
	s.start = -1
}

func (s *squine) Process(b *ugens.Block) {
	out, ends, clips, skews := b.Out(0), b.Temp(0), b.In(1), b.In(2)
	if len(builtin.Wires(b).Results) > 1 {
		ends = b.Out(1)
	}
	var syncs []float64
	if builtin.Wires(b).Args[3].Type.Kind == wire.A {
		syncs = b.In(3)
	}
	steepest, perHz := 1/s.shortest, 2/s.sr
	for i, hz := range b.In(0) {
		step := float64(max(hz, 0) * perHz)
		if s.start >= 0 {
			s.seek(s.shape(step, clips[i], skews[i]))
		}
		if syncs != nil && syncs[i] >= 1 && s.hurry == 0 {
			if s.bent == 2 {
				s.time = 2
			} else if step <= 2*steepest {
				s.hurry = math.Pi / 2 * steepest
			}
		}
		if s.hurry > 0 {
			step += float64((2*steepest - step) * (1 - simd.CosOf(s.hurry)) / 2)
			s.hurry = min(s.hurry+float64(math.Pi*steepest), math.Pi)
		}
		shape := squineShape{1, 1, 1}
		if step >= steepest { // too high for anything but a sine
			out[i], s.time = s.bent, s.bent
			s.bent += step
		} else {
			shape = s.shape(step, clips[i], skews[i])
			out[i] = s.move(step, steepest, shape)
		}
		if s.time, ends[i] = s.time+step, 0; s.bent >= 2 && s.time >= 2 {
			s.restart(step, steepest, shape)
			ends[i] = 1
		}
	}
	simd.MulConst(out, out, math.Pi)
	simd.Cos(out, out)
}

// move returns bent for this sample, and takes it a step on. The end of an edge sets time right,
// which the controls may have left ahead or behind.
func (s *squine) move(step, steepest float64, shape squineShape) (now float64) {
	switch {
	case s.bent < 1:
		now = s.bent
		if s.bent += min(step/shape.fall, steepest); s.bent > 1 {
			past := shape.fall + float64((s.bent-1)*shape.fall)
			s.time, s.bent = past-step, 1+max(past-shape.middle, 0)/shape.rise
		}
	case s.bent == 1 && s.time < shape.middle:
		now = 1
	case s.bent < 2:
		if s.bent == 1 {
			s.bent += min(min(s.time-shape.middle, step)/shape.rise, steepest)
		}
		now = s.bent
		if s.bent += min(step/shape.rise, steepest); s.bent > 2 {
			s.time, s.bent = shape.middle+shape.rise+float64((s.bent-2)*shape.rise)-step, 2
		}
	default:
		now, s.bent = 2, 2
	}
	return now
}

func (s *squine) restart(step, steepest float64, shape squineShape) {
	if s.hurry > 0 {
		s.time, s.bent, s.hurry = 0, 0, 0
		return
	}
	if s.time -= 2; s.time > step {
		s.time = step / 2
	}
	if s.bent = s.time; step < steepest {
		s.bent = min(s.time/shape.fall, steepest)
	}
}
