package sample

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "sndloop", Family: family,
		Doc: "Records a crossfaded loop of its input when it is switched on, and then plays that until it is switched off. Otherwise the input passes.",
		Params: `
			ares: the loop, or the input
			krec: 1 while it records, and otherwise 0
			ain: the sound to record
			kpitch: the speed of the loop, which is read without interpolation; a negative one plays it backwards
			ktrig: 1 or more switches it on, and less switches it off
			idur: the length of the loop in seconds
			ifad: the length of the crossfade in seconds, at most idur`,
		Example: "aloop, krec sndloop diskin2:a(\"example.wav\"), 1.5, 1, 0.2, 0.05\nout aloop",
		Resumes: "idur", // always: as in Csound, a loop starts to play where the last one stopped
		Forms:   []builtin.Form{{Signature: "ares, krec <- ain, kpitch, ktrig, idur, ifad", New: ugens.New[sndloop]}},
	})
}

type sndloop struct {
	memory                 []float64
	length, fade, recorded int
	position               float64
	on                     bool
}

func (s *sndloop) Init(c *ugens.Init) error {
	length, fade, err := seam(c.Float(3), c.Float(4), c.SR)
	if err != nil {
		return err
	}
	memory, err := c.Alloc(length+fade+1, "the loop")
	*s = sndloop{memory: memory, length: int(length), fade: int(fade), position: around(s.position, length)}
	return err
}

func (s *sndloop) Process(b *ugens.Block) {
	out, in, recording, needed := b.Out(0), b.In(0), b.Out(1), s.length+s.fade
	copy(out, in)
	for k := range recording {
		lo, hi := b.Period(k)
		on := b.At(2, lo) >= 1
		if on && !s.on {
			s.recorded = 0
		}
		if s.on, recording[k] = on, 0; !on {
			continue
		}
		if s.recorded < needed {
			n := copy(s.memory[s.recorded:needed], in[lo:hi])
			if s.recorded, lo = s.recorded+n, lo+n; s.recorded < needed {
				recording[k] = 1
				continue
			}
			closeSeam(s.memory, s.length, s.fade)
		}
		position, step, length := s.position, b.At(1, hi-1), float64(s.length)
		for n := lo; n < hi; n++ {
			out[n] = s.memory[int(position)]
			if position += step; !(position >= 0 && position < length) {
				position = around(position, length)
			}
		}
		s.position = position
	}
}
