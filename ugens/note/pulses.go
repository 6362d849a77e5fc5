package note

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "metro2", Family: family, Example: "ktrig metro2 12, .65, .4" + click,
		Doc: "Gives a trigger kfreq times a second, of which every second one is an off-beat that can swing.",
		Params: `
			ktrig: 1 on a beat, iamp on an off-beat, and 0 between
			kfreq: triggers a second, beats and off-beats together
			kswing: where the off-beat falls between two beats, from 0 to 1; 0.5 is even
			iamp: the value of an off-beat
			iphase: where to start between two beats, from 0 to 1; negative to go on as before`,
		Resumes: "iphase<0",
		Forms:   []builtin.Form{{Signature: "ktrig <- kfreq, kswing, iamp=1, iphase=0", New: ugens.New[swing]}},
	}, builtin.Opcode{
		Name: "metrobpm", Family: family, Example: "ktrig metrobpm 400, 0, .2" + click,
		Doc: "Gives 1 on each beat of a tempo, for one period or for a share of the beat, and 0 between.",
		Params: `
			ktrig: the trigger or the gate
			kbpm: beats a minute
			iphase: where to start in a beat, from 0 to 1; negative to go on as before
			kgate: the share of a beat for which the result stays at 1, from 0 to 1`,
		Resumes: "iphase<0",
		Forms:   []builtin.Form{{Signature: "ktrig <- kbpm, iphase=0, kgate=0", New: ugens.New[beat]}},
	}, builtin.Opcode{
		Name: "trighold", Aliases: []string{"sc_trig"}, Family: family, Example: "ktrig trighold metro(6), .05" + click,
		Doc: "When a signal rises above 0, holds its value for a time and then gives 0. Rises during that time are passed over.",
		Params: `
			xres: the held value, or 0
			xin: the trigger
			kdur: how long to hold, in seconds; one sample at least`,
		Forms: []builtin.Form{{Signature: "kres <- kin, kdur", New: ugens.New[holder]}, {Signature: "ares <- ain, kdur", New: ugens.New[holder]}},
	}, builtin.Opcode{
		Name: "lfsr", Family: family,
		Example: "kpattern init 0\nif metro(16) == 1 then\n  kpattern lfsr 6, 255, 5\nendif\nout oscili:a(.2, 220 + 10 * kpattern)",
		Doc: "Turns a ring of bits by one place in each period in which it is reached, and by chance flips the bit that goes round. " +
			"That makes a melody that loops, and changes as fast as iprob allows.",
		Params: `
			knumber: the bits as a whole number, from 0 to 2^ilength - 1
			ilength: the number of bits, from 1 to 31
			iprob: the chance of a flip, from 1, hardly ever, to 255, nearly always
			iseed: the bits to start from; -1 sets them all`,
		Forms: []builtin.Form{{Signature: "knumber <- ilength, iprob, iseed=-1", New: ugens.New[shiftRegister]}},
	})
}

// swing runs two phases at half the rate of its triggers. The second ticks at 1 + kswing.
type swing struct {
	metro
	late float64
}

func (s *swing) Init(c *ugens.Init) error {
	if s.start(c, c.Float(3)); c.Float(3) >= 0 {
		s.late = s.phase + 1
	}
	return nil
}

func (s *swing) Process(b *ugens.Block) {
	out, swings, offBeat := b.Out(0), b.In(1), b.At(2, 0)
	for k, hz := range b.In(0) {
		out[k] = ir.Truth(s.tick(hz / 2))
		if s.late += float64(hz / 2 * s.period); s.late >= 1+swings[k] {
			s.late, out[k] = s.late-1, offBeat
		}
	}
}

type beat struct {
	metro
	open bool
}

func (u *beat) Init(c *ugens.Init) error {
	u.start(c, c.Float(1))
	u.open = false
	return nil
}

func (u *beat) Process(b *ugens.Block) {
	out, gates := b.Out(0), b.In(2)
	for k, bpm := range b.In(0) {
		u.open = u.tick(bpm/60) || u.open && u.phase < gates[k]
		out[k] = ir.Truth(u.open)
	}
}

type holder struct {
	rate, last, level float64
	left              int // samples
}

func (h *holder) Init(c *ugens.Init) error {
	*h = holder{rate: c.Rate()}
	return nil
}

func (h *holder) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, x := range b.In(0) {
		if h.left == 0 && x > 0 && h.last <= 0 {
			h.level, h.left = x, max(step.Whole(float64(b.At(1, i)*h.rate)+0.5), 1)
		}
		if out[i], h.last = 0, x; h.left > 0 {
			out[i] = h.level
			h.left--
		}
	}
}

type shiftRegister struct {
	bits, top, odds uint32 // odds of a flip, in 256
	draws           chance.Stream
}

func (r *shiftRegister) Init(c *ugens.Init) error {
	length, odds := step.Whole(c.Float(0)), step.Whole(c.Float(1))
	if length < 1 || length > 31 || odds < 1 || odds > 255 {
		return fmt.Errorf("ilength must be from 1 to 31 and iprob from 1 to 255, not %g and %g", c.Float(0), c.Float(1))
	}
	r.top, r.odds, r.draws = uint32(length-1), uint32(odds), chance.NewStream(builtin.HostOf(c).Random().Fork())
	r.bits = uint32(builtin.Bits(c.Float(2))) & (1<<length - 1)
	return nil
}

func (r *shiftRegister) Process(b *ugens.Block) {
	out := b.Out(0)
	for k := range out {
		bit := r.bits & 1
		if r.draws.Uint32()%256 < r.odds {
			bit ^= 1
		}
		r.bits = r.bits>>1 | bit<<r.top
		out[k] = float64(r.bits)
	}
}
