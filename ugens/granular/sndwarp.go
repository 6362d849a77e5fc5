package granular

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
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
	final           [4]float64 // the last frame twice, as a table
	pointer, stereo bool
	steady          bool // the speed lasts long enough for cursors
}

// layer plays one window after another. Each has its own generator, since layers run one by one.
type layer struct {
	offset, age, size float64
	lead              float64 // added to the place in the first window, which starts at an even share of it
	random            chance.Stream
}

func (s *sndwarp) Init(c *ugens.Init) (err error) {
	*s = sndwarp{stereo: s.stereo, size: math.Floor(c.Float(5)), spread: c.Float(6), begin: c.Float(4) * c.SR, sr: c.SR, pointer: c.Float(9) != 0}
	kind := builtin.Setup(c).Kind(2)
	s.steady = kind == wire.I || kind == wire.K && c.Ksmps >= 8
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

func (s *sndwarp) channels() int {
	if s.stereo {
		return 2
	}
	return 1
}

// lastFrame is that of the sound.
func (s *sndwarp) lastFrame() int { return max(s.sound.Len()/s.channels()-1, 0) }

func (s *sndwarp) Process(b *ugens.Block) {
	results := len(builtin.Wires(b).Results)
	for c := range results {
		clear(b.Out(c))
	}
	speed := scan.Signal(b, 2)
	for i := range s.layers {
		if !s.layers[0].random.Shared() { // Csound's numbers go to the first layer first
			i = len(s.layers) - 1 - i
		}
		l, bare := &s.layers[i], i == 0 && results > s.channels()
		for lo, hi := 0, 0; lo < b.N(); lo = hi {
			if l.age >= l.size {
				if l.offset += l.size / b.At(1, lo); s.pointer {
					l.offset = s.begin + float64(s.sr*b.At(1, lo))
				}
				l.age, l.lead, l.size = 0, 0, s.drawSize(l)
			}
			hi = lo + int(min(l.size-l.age, float64(b.N()-lo)))
			if s.steady && !bare {
				s.playSteady(b, l, lo, hi, speed)
			} else {
				s.play(b, l, lo, hi, speed, bare)
			}
		}
	}
	for c := range results {
		scan.Amplify(b, b.Out(c), 0)
	}
}

// windowPlaces returns the place of a layer in the window's table at age 0, and its pace there.
func (s *sndwarp) windowPlaces(l *layer) (start, pace float64) {
	points := float64(s.window.Len())
	return float64(points * l.lead), points / (l.size - 1)
}

// play adds samples lo to hi of a layer to the results, and if it is bare, writes them without the window too.
func (s *sndwarp) play(b *ugens.Block, l *layer, lo, hi int, speed []float64, bare bool) {
	channels, last := s.channels(), s.lastFrame()
	shape, places := b.Temp(0)[lo:hi], b.Temp(1)[lo:hi]
	start, pace := s.windowPlaces(l)
	age, end := l.age, math.Nextafter(float64(s.window.Len()), 0)
	for n := range places {
		if places[n] = float64(age*pace) + start; places[n] > end {
			places[n] = end
		}
		age++
	}
	index := simd.Index{Scale: 1}
	index.Read(shape, s.window.Data, places, []float64{1}, true)
	for n := range places {
		places[n] = l.offset + float64(l.age*speed[min(lo+n, len(speed)-1)])
		l.age++
	}
	for c := range channels {
		plain, sound := b.Temp(2)[lo:hi], s.sound.Data[c:]
		if bare {
			plain = b.Out(channels + c)[lo:hi]
		}
		for n, place := range places {
			plain[n] = held(sound, channels, last, place)
		}
		simd.AddMul(b.Out(c)[lo:hi], plain, shape)
	}
}

// agesWithin returns the ages from and below which start + age pace lies clear of 0, and of end.
func agesWithin(start, pace, end float64) (from, below float64) {
	const clearance = 1e-3
	from, below = (clearance-start)/pace, (end-clearance-start)/pace
	if pace < 0 {
		from, below = below, from
	}
	if !(from < below && end >= 1) {
		return 0, 0
	}
	return math.Ceil(from), math.Ceil(below)
}

// cursorOver returns a cursor that is at start + age pace, in a table of size frames.
func cursorOver(table []float64, size int, start, pace, age float64) simd.Cursor {
	step := simd.Turns(pace / float64(size))
	return simd.Cursor{Table: table, At: simd.Turns(start/float64(size)) + uint64(age)*step, Step: step}
}

// playSteady is play for speeds that last a while. It leaves to play just the ages that touch an end of a table.
func (s *sndwarp) playSteady(b *ugens.Block, l *layer, lo, end int, speeds []float64) {
	channels, last := s.channels(), s.lastFrame()
	left, right := b.Out(0), b.Out(channels-1)
	start, pace := s.windowPlaces(l)
	opens, closes := agesWithin(start, pace, float64(s.window.Len()))
	window, age := cursorOver(s.window.Data, s.window.Len(), start, pace, 0), l.age
	origin := window.At
	for hi := 0; lo < end; lo, age = hi, l.age {
		speed := speeds[min(lo, len(speeds)-1)] + 0 // not -0
		if hi = end; len(speeds) > 1 {
			hi = min(b.Steady(lo, 2), end)
		}
		from, below := agesWithin(l.offset, speed, float64(last))
		sound := cursorOver(s.sound.Data[:min((last+1)*channels, len(s.sound.Data))], last, l.offset, speed, age)
		if l.offset >= float64(last) && speed >= 0 {
			copy(s.final[channels:], s.sound.Data[last*channels:][:channels])
			copy(s.final[:channels], s.final[channels:])
			from, below, sound = opens, closes, simd.Cursor{Table: s.final[:2*channels]}
		}
		from, below = max(from, opens), min(below, closes)
		switch {
		case age >= below:
			s.play(b, l, lo, hi, speeds, false)
		case age < from:
			hi = lo + int(min(from-age, float64(hi-lo)))
			s.play(b, l, lo, hi, speeds, false)
		default:
			hi = lo + int(min(below-age, float64(hi-lo)))
			if window.At = origin + uint64(age)*window.Step; s.stereo {
				simd.AddStereoGrain(left[lo:hi], right[lo:hi], &sound, &window)
			} else {
				simd.AddGrain(left[lo:hi], &sound, &window, 1)
			}
			l.age += float64(hi - lo)
		}
	}
}
