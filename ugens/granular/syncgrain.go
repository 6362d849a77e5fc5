package granular

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "syncgrain", Family: family,
		Doc: "Plays kfreq grains a second from the sound in table ifn, each kgrsize seconds long, at the speed kpitch and under the " +
			"envelope in iwfn. Each starts kprate grain lengths after the one before. iolaps is the most that overlap.",
		Example: hannTable + soundTable + "out syncgrain:a(0.5, 50, 1.5, 0.04, 0.2, isound, iwindow, 3)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kfreq, kpitch, kgrsize, kprate, ifn, iwfn, iolaps", New: ugens.New[syncgrain]}},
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

// syncgrain counts time in frames of the sound, as Csound does even where its rate is not the piece's.
type syncgrain struct {
	sound, envelope *ugens.Table
	grains          []tableGrain
	rate, ratio     float64
	start           float64 // where the next grain reads
	waited          float64 // since the last grain
	begun           bool
}

type tableGrain struct{ position, age float64 }

func (s *syncgrain) Init(c *ugens.Init) (err error) {
	if !(c.Float(7) >= 1 && c.Float(7) <= maxOverlaps) {
		return fmt.Errorf("iolaps is %g, but must be from 1 to %d", c.Float(7), maxOverlaps)
	}
	*s = syncgrain{grains: make([]tableGrain, 0, int(c.Float(7))+2), rate: c.SR}
	if s.sound, err = c.Table(c.Float(5)); err != nil {
		return err
	}
	if s.sound.SampleRate != 0 {
		s.rate = s.sound.SampleRate
	}
	s.ratio = s.rate / c.SR
	s.envelope, err = c.Table(c.Float(6))
	return err
}

func (s *syncgrain) Process(b *ugens.Block) {
	out := b.Out(0)
	clear(out)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2, 3, 4)
		period, step, length := s.rate/math.Abs(b.At(1, lo)), b.At(2, lo)*s.ratio, b.At(3, lo)*s.rate
		if !(length >= 1) {
			b.Fail("the grain size is %g seconds, which is less than one sample", b.At(3, lo))
			return
		}
		played, waited := lo, s.waited
		for n := lo; n < hi; n++ {
			if !s.begun || waited >= period {
				s.waited = waited
				s.play(out[played:n], step, length)
				s.launch(period, b.At(4, lo)*length*s.ratio)
				played, waited = n, s.waited
			}
			waited++
		}
		s.waited = waited
		s.play(out[played:hi], step, length)
	}
	simd.Mul(out, out, b.In(0))
}

func (s *syncgrain) launch(period, advance float64) {
	if s.begun {
		s.waited = math.Mod(s.waited-period, 1)
	}
	if s.begun = true; len(s.grains) < cap(s.grains) {
		s.grains = append(s.grains, tableGrain{position: s.start})
	}
	s.start = inLoop(float64(float32(s.start+advance)), float64(s.sound.Len())) // rounded as in Csound
}

func (s *syncgrain) play(out []float64, step, length float64) {
	sound, size := s.sound.Data, float64(s.sound.Len())
	envelope, life := s.envelope.Data, float64(s.envelope.Len())
	ageing := life / length
	for i, g := range s.grains {
		for n := 0; n < len(out) && g.age <= life; n++ {
			if !(g.position >= 0 && g.position < size) {
				g.position = inLoop(g.position, size)
			}
			out[n] += float64(between(sound, g.position) * between(envelope, g.age))
			g.position, g.age = g.position+step, g.age+ageing
		}
		s.grains[i] = g
	}
	s.grains = slices.DeleteFunc(s.grains, func(g tableGrain) bool { return g.age > life })
}
