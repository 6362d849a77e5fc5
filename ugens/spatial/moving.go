package spatial

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fir"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	// decimatorReach is half the length of the filter that undoes the oversampling, in frames.
	decimatorReach   = 16
	mostOversampling = 8
)

// movingSource spreads each sample over the four places of its ring round the time of its arrival.
// Gains and delays glide through each period.
type movingSource struct {
	echoes
	ring              [][4]float64
	cursor            int
	arrivals          []arrival // at the end of the last period
	at                vector
	started           bool
	sounded           [4]bool // by channel
	over              int
	rate              float64 // of the ring
	shortest, longest float64 // delays, at that rate
	lead              float64 // the decimator's share of each delay

	// The decimator takes each phase of the oversampled sound through taps of its own.
	decimator [mostOversampling][2 * decimatorReach]float64
	past      [4][mostOversampling][]float64 // what it has still to read, and then a period
}

func (s *movingSource) Init(c *ugens.Init) error {
	if c.Float(9) != 0 && s.ring != nil {
		return nil
	}
	*s = movingSource{over: int(clamp(math.Round(c.Float(8)), 1, mostOversampling)), shortest: 1}
	err := s.init(c, c.Ksmps)
	if err != nil {
		return err
	}
	s.rate, s.arrivals = c.SR*float64(s.over), make([]arrival, len(s.list))
	s.longest = max(math.Ceil(s.room.setting(longestDelayPoint, c.Float(7))*s.rate), s.shortest)
	if s.over > 1 {
		taps := fir.LowPass(make([]float64, 2*decimatorReach*s.over+1), 0.5/float64(s.over), 0, window.Hann)
		for i, tap := range taps[:len(taps)-1] { // the last is 0
			s.decimator[i%s.over][i/s.over] = tap * float64(s.over)
		}
		s.lead = float64(decimatorReach * s.over)
		for i := range 4 * s.over {
			if s.past[i%4][i/4], err = c.Alloc(float64(2*decimatorReach+c.Ksmps), "the room's delay"); err != nil {
				return err
			}
		}
	}
	length := s.longest + float64((c.Ksmps+4)*s.over)
	if math.IsNaN(length) {
		return errors.New("the longest delay is not a number")
	}
	if err = builtin.HostOf(c).Reserve(4*8*length, "the room's delay"); err == nil {
		s.ring = make([][4]float64, int(length))
	}
	return err
}

func (s *movingSource) Process(b *ugens.Block) {
	in := b.In(0)
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		s.reflect(in[lo:hi])
		at := vector{b.At(1, lo), b.At(2, lo), b.At(3, lo)}
		for i := range s.list {
			m, from := &s.list[i], s.arrivals[i]
			if !s.started || at != s.at {
				s.arrivals[i] = s.room.hear(&m.image, at)
			}
			if !s.started {
				from = s.arrivals[i]
			}
			if x := s.row(m.row, hi-lo); s.room.mode == 4 {
				s.scatter(x, 0, 2, &from, &s.arrivals[i])
				s.scatter(x, 2, 4, &from, &s.arrivals[i])
			} else {
				s.scatter(x, 0, 4, &from, &s.arrivals[i])
			}
		}
		s.at, s.started = at, true
		s.decimate([4][]float64{b.Out(0)[lo:hi], b.Out(1)[lo:hi], b.Out(2)[lo:hi], b.Out(3)[lo:hi]})
	}
}

// scatter adds x to the channels from first up to end, which have one delay.
func (s *movingSource) scatter(x []float64, first, end int, from, to *arrival) {
	delayOf := func(a *arrival) float64 {
		return clamp(float64(a.delays[first/2]*s.rate)-s.lead, s.shortest, s.longest)
	}
	place, perSample := delayOf(from), 1/float64(len(x))
	stride := float64((delayOf(to)-place)*perSample) + float64(s.over)
	density := stride / float64(s.over) // keeps the level where samples crowd together or thin out
	var gains, rises [4]float64
	for i := first; i < end; i++ {
		gains[i], rises[i] = from.gains[i]*density, (to.gains[i]-from.gains[i])*perSample*density
		s.sounded[i] = s.sounded[i] || gains[i] != 0 || rises[i] != 0
	}
	simd.Spray(s.ring, x, &gains, &rises, s.cursor, place, stride)
}

// decimate empties a period of the ring into outs.
func (s *movingSource) decimate(outs [4][]float64) {
	const kept = 2 * decimatorReach
	n := len(outs[0])
	for phase := range s.over {
		w, x, y, z := outs[0], outs[1], outs[2], outs[3]
		if s.over > 1 {
			w, x, y, z = s.past[0][phase][kept:], s.past[1][phase][kept:], s.past[2][phase][kept:], s.past[3][phase][kept:]
		}
		for i, at := 0, s.cursor+phase; i < n; i, at = i+1, at+s.over {
			if at >= len(s.ring) {
				at -= len(s.ring)
			}
			frame := &s.ring[at]
			w[i], x[i], y[i], z[i] = frame[0], frame[1], frame[2], frame[3]
			*frame = [4]float64{}
		}
	}
	if s.cursor = (s.cursor + n*s.over) % len(s.ring); s.over == 1 {
		return
	}
	for channel, out := range outs {
		clear(out)
		for phase := 0; phase < s.over && s.sounded[channel]; phase++ {
			past := s.past[channel][phase]
			simd.AddCorrelation(out, past, s.decimator[phase][:])
			copy(past, past[n:][:kept])
		}
	}
}
