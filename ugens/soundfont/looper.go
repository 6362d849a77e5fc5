package soundfont

import (
	"github.com/fmrender/fmrender/internal/audio/sf2"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/crossloop"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "sflooper", Family: family,
		Doc:     "Plays a key of a preset of a SoundFont in stereo, round a crossfaded loop of the piece's choice. Its times are those of each sample at its own pitch.",
		Params:  noteParams + crossloop.Params,
		Example: assigned + "aleft, aright sflooper 100, 64, 0.8 / 32768, 1, 0, 0.05, 0.2, 0.03\nout aleft + aright",
		Resumes: "iskip",
		Forms: []builtin.Form{{
			Signature: "aleft, aright <- ivel, inotenum, kamp, kpitch, ipreindex, kloopstart, kloopend, kcrossfade, istart=0, imode=0, ifenv=0, iskip=0, iflag=0",
			New:       ugens.New[sflooper], Effects: builtin.UsesBus,
		}},
	})
}

type sflooper struct {
	layers []layer
	heads  []looperHead
}

type looperHead struct {
	loop  crossloop.Loop
	sound crossloop.Sound[int16]
}

func (s *sflooper) Init(c *ugens.Init) (err error) {
	n := noteOf(c, 12)
	n.stereo = true
	if s.layers, err = n.presetLayers(c, s.layers[:0], c.Float(4)); err != nil {
		return err
	}
	for i := range s.layers {
		if i == len(s.heads) {
			s.heads = append(s.heads, looperHead{})
		}
		l, head := &s.layers[i], &s.heads[i]
		head.sound = crossloop.Sound[int16]{Data: []int16{0}, Stride: 1, Rate: c.SR}
		end := min(l.place(l.sample.End, sf2.EndOffset, sf2.EndCoarseOffset), float64(len(n.font.Data)-1))
		if frames := int64(end) - l.sample.Start; frames > 0 {
			head.sound.Data, head.sound.Frames = n.font.Data[l.sample.Start:], int(frames)
		}
		if err = head.loop.Init(c, 8, head.sound.Rate); err != nil {
			return err
		}
	}
	return nil
}

func (s *sflooper) Process(b *ugens.Block) {
	clear(b.Out(0))
	clear(b.Out(1))
	x := b.Temp(0)
	for lo, hi := 0, 0; lo < len(x); lo = hi {
		hi = b.Steady(lo, 3, 5, 6, 7)
		times := crossloop.Times{Start: b.At(5, lo), End: b.At(6, lo), Fade: b.At(7, lo)}
		for i := range s.layers {
			l, head := &s.layers[i], &s.heads[i]
			crossloop.Play(&head.loop, x[lo:hi], &head.sound, b.At(3, lo)*l.step, times)
			l.mix(b, x[lo:hi], lo)
		}
	}
	scan.Amplify(b, b.Out(0), 2)
	scan.Amplify(b, b.Out(1), 2)
}
