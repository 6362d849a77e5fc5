package granular

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const args = " <- xamp, xtimewarp, xresample, ifn, ibeg, iwsize, irandw, ioverlap, iwfn, itimemode"
	builtin.Declare(builtin.Opcode{
		Name: "sndwarp", Family: family,
		Doc: "Stretches the sound in table ifn by xtimewarp and transposes it by xresample, with ioverlap layers of windows that are " +
			"iwsize samples long plus up to irandw. If itimemode is not 0, xtimewarp is the time in the sound. " +
			"aplain is the first layer without its window, for balance.",
		Example: hannTable + soundTable + "asound sndwarp 0.4, 3, 1.25, isound, 0, 2000, 0, 4, iwindow, 0\nout asound",
		Forms:   []builtin.Form{{Signature: "ares" + args, New: ugens.New[sndwarp]}, {Signature: "ares, aplain" + args, New: ugens.New[sndwarp]}},
	})
}

type sndwarp struct {
	sound, window *ugens.Table
	layers        []layer
	size, spread  float64
	begin, sr     float64
	pointer       bool
}

// layer plays one window after another. Each has its own generator, since layers run one by one.
type layer struct {
	offset, age, size float64
	lead              float64 // added to the place in the first window, which starts at an even share of it
	random            chance.Stream
}

func (s *sndwarp) Init(c *ugens.Init) (err error) {
	*s = sndwarp{size: math.Floor(c.Float(5)), spread: c.Float(6), begin: c.Float(4) * c.SR, sr: c.SR, pointer: c.Float(9) != 0}
	count := c.Float(7)
	switch {
	case !(count >= 1 && count <= maxOverlaps):
		return fmt.Errorf("ioverlap is %g, but must be from 1 to %d", count, maxOverlaps)
	case !(s.size >= 2 && s.size+s.spread >= 2 && s.size+s.spread < math.MaxFloat64):
		return fmt.Errorf("iwsize is %g and irandw %g, but a window needs at least 2 samples", c.Float(5), s.spread)
	}
	s.layers = make([]layer, int(count))
	for i := range s.layers {
		l := &s.layers[i]
		if *l = (layer{offset: s.begin, size: s.size, random: newRandom(c)}); i > 0 {
			l.size = s.drawSize(l)
			share := float64(i) / math.Floor(count)
			l.age = math.Floor(l.size * share)
			l.lead = share - l.age/(l.size-1)
		}
	}
	if s.sound, err = c.Table(c.Float(3)); err != nil {
		return err
	}
	s.window, err = c.Table(c.Float(8))
	return err
}

func (s *sndwarp) drawSize(l *layer) float64 {
	return math.Floor(s.size + float64(l.random.Float()*s.spread))
}

// held interpolates in a table whose first and last points last for ever.
func held(x []float64, position float64) float64 {
	if i := int(position); position >= 0 && uint(i) < uint(len(x)-2) {
		return x[i] + float64((position-float64(i))*(x[i+1]-x[i]))
	}
	if position > 0 {
		return x[len(x)-2]
	}
	return x[0]
}

func (s *sndwarp) Process(b *ugens.Block) {
	out, plain := b.Out(0), b.Temp(0)
	if len(builtin.Wires(b).Results) == 2 {
		plain = b.Out(1)
	}
	amp, speed := b.In(0), b.In(2)
	clear(out)
	for i := len(s.layers) - 1; i >= 0; i-- { // the first comes last, and so is left in plain
		l := &s.layers[i]
		for lo, hi := 0, 0; lo < len(out); lo = hi {
			if l.age >= l.size {
				if l.offset += l.size / b.At(1, lo); s.pointer {
					l.offset = s.begin + float64(s.sr*b.At(1, lo))
				}
				l.age, l.lead, l.size = 0, 0, s.drawSize(l)
			}
			hi = lo + int(min(l.size-l.age, float64(len(out)-lo)))
			s.play(l, out[lo:hi], plain[lo:hi], speed[lo:hi])
		}
	}
	simd.Mul(out, out, amp)
	simd.Mul(plain, plain, amp)
}

// play adds a stretch of one window to out.
func (s *sndwarp) play(l *layer, out, plain, speed []float64) {
	sound, window, points := s.sound.Data, s.window.Data, float64(s.window.Len())
	offset, age, pace, lead := l.offset, l.age, points/(l.size-1), float64(points*l.lead)
	for n := range out {
		plain[n] = held(sound, offset+float64(age*speed[n]))
		out[n] += float64(plain[n] * held(window, float64(age*pace)+lead))
		age++
	}
	l.age = age
}
