package granular

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// streamParams explains what syncgrain, syncloop and diskgrain share.
const streamParams = `
	kamp: the gain
	kfreq: grains a second
	kpitch: the speed within a grain; 1 keeps the pitch, and a negative one reads backwards
	kgrsize: the length of a grain in seconds, at least one sample
	kprate: how far each grain starts after the one before, in grain lengths; may be 0 or negative
	iwfn: a table with the envelope of a grain
	iolaps: the most grains at once, from 1 to 65536`

func init() {
	const params = "ares: the sum of the grains\nifn: the table with the sound, in mono" + streamParams
	builtin.Declare(builtin.Opcode{
		Name: "syncgrain", Family: family,
		Doc: "Plays kfreq grains a second from the sound in table ifn, each kgrsize seconds long, at the speed kpitch and under the " +
			"envelope in iwfn. Each starts kprate grain lengths after the one before. iolaps is the most that overlap.",
		Params:  params,
		Example: hannTable + soundTable + "out syncgrain:a(0.5, 50, 1.5, 0.04, 0.2, isound, iwindow, 3)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kfreq, kpitch, kgrsize, kprate, ifn, iwfn, iolaps", New: ugens.New[syncgrain]}},
	}, builtin.Opcode{
		Name: "syncloop", Family: family,
		Doc: "Plays an even stream of grains from the sound in a table, whose starts move through it and then round a loop.",
		Params: params + `
			klstart, klend: the ends of the loop, in seconds
			istart: where the first grain starts, in seconds
			iskip: unless 0, the grains of the last note go on`,
		Example: hannTable + soundTable + "out syncloop:a(0.5, 50, 1, 0.041, 0.4, 0.2, 0.35, isound, iwindow, 3)",
		Resumes: "iskip",
		Forms: []builtin.Form{{
			Signature: "ares <- kamp, kfreq, kpitch, kgrsize, kprate, klstart, klend, ifn, iwfn, iolaps, istart=0, iskip=0", New: ugens.New[syncloop],
		}},
	})
}

// maxOverlaps bounds the grains that one statement plays at once.
const maxOverlaps = 1 << 16

// between interpolates in a table, at a position from 0 to its length.
func between(x []float64, position float64) float64 {
	i := min(int(position), len(x)-2)
	return x[i] + float64((position-float64(i))*(x[i+1]-x[i]))
}

// inLoop brings a position into the range from 0 up to size. What is no number becomes 0.
func inLoop(position, size float64) float64 {
	if position = math.Mod(position, size); position < 0 {
		position += size
	}
	if position < size {
		return position
	}
	return 0
}

// stream starts grains at an even rate. It counts time in frames of the sound, as Csound does even
// where its rate is not the piece's.
type stream struct {
	envelope    *ugens.Table
	grains      []streamGrain
	most        int
	rate, ratio float64
	start       float64 // where the next grain reads
	waited      float64 // since the last grain
	begun       bool
}

type streamGrain struct{ position, age float64 }

// streamSource is the sound behind a stream.
type streamSource interface {
	// add plays a grain from sample lo up to hi, or until its age is beyond the envelope.
	add(b *ugens.Block, g *streamGrain, lo, hi int, step, ageing float64)
	// confine returns where the grain after that of sample n starts, if it would at position.
	confine(b *ugens.Block, n int, position float64) float64
}

// init takes the envelope from argument arg, and the overlaps from the next. rate is that of the sound, or 0.
func (s *stream) init(c *ugens.Init, arg int, rate float64) (err error) {
	if !(c.Float(arg+1) >= 1 && c.Float(arg+1) <= maxOverlaps) {
		return fmt.Errorf("iolaps is %g, but must be from 1 to %d", c.Float(arg+1), maxOverlaps)
	}
	if s.most, s.rate = int(c.Float(arg+1))+2, rate; rate == 0 {
		s.rate = c.SR
	}
	s.ratio = s.rate / c.SR
	s.envelope, err = c.Table(c.Float(arg))
	return err
}

// run plays b, whose arguments from freq on are kfreq, kpitch, kgrsize and kprate.
func (s *stream) run(b *ugens.Block, source streamSource, freq int) {
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		hi = b.Steady(lo, freq, freq+1, freq+2, freq+3)
		period, step, length := s.rate/math.Abs(b.At(freq, lo)), b.At(freq+1, lo)*s.ratio, b.At(freq+2, lo)*s.rate
		if !(length >= 1) {
			b.Fail("the grain size is %g seconds, which is less than one sample", b.At(freq+2, lo))
			return
		}
		played, waited := lo, s.waited
		for n := lo; n < hi; n++ {
			if !s.begun || waited >= period {
				if s.play(b, source, played, n, step, length); s.begun {
					waited = math.Mod(waited-period, 1)
				}
				if s.begun = true; len(s.grains) < s.most {
					s.grains = append(s.grains, streamGrain{position: s.start})
				}
				s.start, played = source.confine(b, n, s.start+float64(b.At(freq+3, lo)*length*s.ratio)), n
			}
			waited++
		}
		s.waited = waited
		s.play(b, source, played, hi, step, length)
	}
}

func (s *stream) play(b *ugens.Block, source streamSource, lo, hi int, step, length float64) {
	life := float64(s.envelope.Len())
	for i := range s.grains {
		source.add(b, &s.grains[i], lo, hi, step, life/length)
	}
	s.grains = slices.DeleteFunc(s.grains, func(g streamGrain) bool { return g.age > life })
}

// trace moves a grain on by up to n samples, while it lives and reads from low up to high. It returns
// the places and the levels of those samples, of which there must be one.
func (s *stream) trace(b *ugens.Block, g *streamGrain, n int, step, ageing, low, high float64) (places, levels []float64) {
	places, ages, life := b.Temp(0)[:n], b.Temp(1)[:n], float64(s.envelope.Len())
	position, age := g.position, g.age
	for n = 0; n < len(places) && age <= life && position >= low && position < high; n++ {
		places[n], ages[n] = position, age
		position, age = position+step, age+ageing
	}
	g.position, g.age = position, age
	levels, index := b.Temp(2)[:n], simd.Index{Scale: 1}
	if index.Read(levels, s.envelope.Data, ages, []float64{1}, true); ages[n-1] == life {
		levels[n-1] = between(s.envelope.Data, life)
	}
	return places[:n], levels
}

// addRead adds the sound at the places, times the levels, to out.
func addRead(b *ugens.Block, out, sound, places, levels []float64) {
	grain, index := b.Temp(1)[:len(places)], simd.Index{Scale: 1}
	index.Read(grain, sound, places, levels, true)
	simd.Add(out[:len(grain)], out, grain)
}

type syncgrain struct {
	stream
	sound *ugens.Table
}

func (s *syncgrain) Init(c *ugens.Init) error {
	*s = syncgrain{}
	return s.open(c, 5)
}

func (s *syncgrain) open(c *ugens.Init, arg int) (err error) {
	if s.sound, err = c.Table(c.Float(arg)); err != nil {
		return err
	}
	return s.init(c, arg+1, s.sound.SampleRate)
}

func (s *syncgrain) Process(b *ugens.Block) { s.amplified(b, s) }

func (s *syncgrain) amplified(b *ugens.Block, source streamSource) {
	out := b.Out(0)
	clear(out)
	s.run(b, source, 1)
	simd.Mul(out, out, b.In(0))
}

func (s *syncgrain) confine(_ *ugens.Block, _ int, position float64) float64 {
	return inLoop(float64(float32(position)), float64(s.sound.Len())) // rounded as in Csound
}

func (s *syncgrain) add(b *ugens.Block, g *streamGrain, lo, hi int, step, ageing float64) {
	size := float64(s.sound.Len())
	for lo < hi && g.age <= float64(s.envelope.Len()) {
		if !(g.position >= 0 && g.position < size) {
			g.position = inLoop(g.position, size)
		}
		places, levels := s.trace(b, g, hi-lo, step, ageing, 0, size)
		addRead(b, b.Out(0)[lo:], s.sound.Data, places, levels)
		lo += len(places)
	}
}

type syncloop struct {
	syncgrain
	looping bool // the starts have passed the end of the loop, and now stay within it
}

func (s *syncloop) Init(c *ugens.Init) error {
	if s.begun && c.Float(11) != 0 {
		return s.open(c, 7)
	}
	*s = syncloop{}
	err := s.open(c, 7)
	s.start = c.Float(10) * s.rate
	return err
}

func (s *syncloop) Process(b *ugens.Block) { s.amplified(b, s) }

func (s *syncloop) confine(b *ugens.Block, n int, position float64) float64 {
	position = float64(float32(position))
	first, end := math.Floor(max(b.At(5, n), 0)*s.rate), math.Floor(b.At(6, n)*s.rate)
	if s.looping = s.looping || position >= end; s.looping && end > first {
		return first + inLoop(position-first, end-first)
	}
	return position
}
