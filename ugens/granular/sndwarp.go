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
	const params = `
		ares, aleft, aright: the stretched sound
		aplain, aplainleft, aplainright: the first layer without its window
		xamp: the gain
		xtimewarp: the factor by which the sound gets longer, or with itimemode the time in it after ibeg, in seconds
		xresample: the speed within a window; 1 keeps the pitch
		ifn: the table with the sound, which is played at the piece's sample rate
		ibeg: where to start in it, in seconds
		iwsize: the least length of a window in samples, at least 2
		irandw: the most that chance adds to that length
		ioverlap: the number of layers, from 1 to 65536
		iwfn: a table with the window
		itimemode: 0 to stretch; anything else to follow a time`
	builtin.Declare(builtin.Opcode{
		Name: "sndwarp", Facts: builtin.Draws, Family: family,
		Doc: "Stretches the sound in table ifn by xtimewarp and transposes it by xresample, with ioverlap layers of windows that are " +
			"iwsize samples long plus up to irandw. If itimemode is not 0, xtimewarp is the time in the sound. " +
			"aplain is the first layer without its window, for balance.",
		Params:  params,
		Example: hannTable + soundTable + "asound sndwarp 0.4, 3, 1.25, isound, 0, 2000, 0, 4, iwindow, 0\nout asound",
		Forms:   []builtin.Form{{Signature: "ares" + args, New: ugens.New[sndwarp]}, {Signature: "ares, aplain" + args, New: ugens.New[sndwarp]}},
	}, builtin.Opcode{
		Name: "sndwarpst", Facts: builtin.Draws, Family: family,
		Doc:    "Stretches and transposes the stereo sound in a table, each apart from the other, with layers of overlapping windows.",
		Params: params,
		Example: hannTable + "isound ftgen 0, 0, 0, 1, \"stereo.wav\", 0, 0, 0\n" +
			"aleft, aright sndwarpst 0.2, 4, 0.5, isound, 0, 2000, 0, 4, iwindow, 0\nout aleft + aright",
		Forms: []builtin.Form{
			{Signature: "aleft, aright" + args, New: newSndwarpst}, {Signature: "aleft, aright, aplainleft, aplainright" + args, New: newSndwarpst},
		},
	})
}

func newSndwarpst() ugens.Unit { return &sndwarp{stereo: true} }

type sndwarp struct {
	sound, window   *ugens.Table
	layers          []layer
	size, spread    float64
	begin, sr       float64
	pointer, stereo bool
}

// layer plays one window after another. Each has its own generator, since layers run one by one.
type layer struct {
	offset, age, size float64
	lead              float64 // added to the place in the first window, which starts at an even share of it
	random            chance.Stream
}

func (s *sndwarp) Init(c *ugens.Init) (err error) {
	*s = sndwarp{stereo: s.stereo, size: math.Floor(c.Float(5)), spread: c.Float(6), begin: c.Float(4) * c.SR, sr: c.SR, pointer: c.Float(9) != 0}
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
		if *l = (layer{offset: s.begin, size: s.size, random: builtin.HostOf(c).Random().Stream(chance.Lehmers)}); i > 0 {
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

// held interpolates in one channel of a table whose first and last frames last for ever.
func held(x []float64, stride, last int, position float64) float64 {
	if i := int(position); position >= 0 && uint(i) < uint(last) {
		return x[i*stride] + float64((position-float64(i))*(x[(i+1)*stride]-x[i*stride]))
	}
	if position > 0 {
		return x[last*stride]
	}
	return x[0]
}

func (s *sndwarp) Process(b *ugens.Block) {
	var out, plain [2][]float64
	channels := 1
	if s.stereo {
		channels = 2
	}
	for c := range channels {
		if out[c], plain[c] = b.Out(c), b.Temp(c); len(builtin.Wires(b).Results) > channels {
			plain[c] = b.Out(channels + c)
		}
		clear(out[c])
	}
	amp, speed, shape := b.In(0), b.In(2), b.Temp(2)
	for i := range s.layers {
		if !s.layers[0].random.Shared() { // Csound's numbers go to the first layer first
			i = len(s.layers) - 1 - i
		}
		l, bare := &s.layers[i], plain
		if i > 0 {
			bare[0], bare[1] = b.Temp(4), b.Temp(4)
		}
		for lo, hi := 0, 0; lo < b.N(); lo = hi {
			if l.age >= l.size {
				if l.offset += l.size / b.At(1, lo); s.pointer {
					l.offset = s.begin + float64(s.sr*b.At(1, lo))
				}
				l.age, l.lead, l.size = 0, 0, s.drawSize(l)
			}
			hi = lo + int(min(l.size-l.age, float64(b.N()-lo)))
			l.shape(shape[lo:hi], b.Temp(3), s.window.Data)
			for c := range channels {
				l.play(out[c][lo:hi], bare[c][lo:hi], shape[lo:hi], speed[lo:hi], s.sound.Data[c:], channels, max(s.sound.Len()/channels-1, 0))
			}
			l.age += float64(hi - lo)
		}
	}
	for c := range channels {
		simd.Mul(out[c], out[c], amp)
		simd.Mul(plain[c], plain[c], amp)
	}
}

// shape writes the next stretch of the window.
func (l *layer) shape(dst, places, window []float64) {
	points := float64(len(window) - 1)
	age, pace, lead := l.age, points/(l.size-1), float64(points*l.lead)
	for n := range dst {
		places[n] = min(float64(age*pace)+lead, points-1)
		age++
	}
	index := simd.Index{Scale: 1}
	index.Read(dst, window, places, []float64{1}, true)
}

// play adds that stretch of one channel to out.
func (l *layer) play(out, plain, shape, speed, sound []float64, stride, last int) {
	offset, age := l.offset, l.age
	for n := range out {
		plain[n] = held(sound, stride, last, offset+float64(age*speed[n]))
		out[n] += float64(plain[n] * shape[n])
		age++
	}
}
