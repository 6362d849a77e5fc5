package spatial

import (
	"cmp"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/dsp/fir"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		hall = "iroom ftgen 0, 0, 64, -2, 2, 4, -1, -1, -1, 7, 1, 4, .05, .8, 9000, .7, .5, 2, 1, 2, .05, .8, 9000, .7, .5, 2, 1, 9, .05, .8, 0, 1, 1, 0\n"
		from = `
			xx, xy, xz: the place of the source in metres: to the right, to the front and up
			idist: the radius in metres within which a sound loses its direction; in mode 4, the gap between the microphones
			imode: 0 gives W of B format, 1 adds Y, 2 adds X and 3 adds Z; 4 gives the lows and the highs of a left and of a right microphone
			iroom: 0 for the open air, or a table of 54 points. Six come first: the depths of early and of late reflection; idelay, ilength and idist, or -1 to leave them; ` +
			`a seed up to 65535, or -1. Ceiling, floor, front, back, right and left then have eight each: 1 if it reflects, distance, random share of that distance, ` +
			`level, and the frequency, gain, Q and mode of a pareq`
		heard = sourceParam + from + `
			aw, ax, ay, az: the four results of the mode; those that it lacks are silent
			ikeep: if not 0, the echoes of the note before go on`
	)
	builtin.Declare(builtin.Opcode{
		Name: "spat3di", Family: family, Params: heard, Resumes: "ikeep",
		Doc:     "Places a signal at a fixed point in a room, with its early reflections. Each arrives at 340 m/s, with a level of 1 / (0.1 + distance).",
		Example: hall + tone + "aw, ax, ay, az spat3di asig, 1, 2, 0, 1, iroom, 1\nout aw + .7071 * ay",
		Forms:   []builtin.Form{{Signature: "aw, ax, ay, az <- asig, ix, iy, iz, idist, iroom, imode, ikeep=0", New: ugens.New[fixedSource]}},
	}, builtin.Opcode{
		Name: "spat3d", Family: family, Resumes: "ikeep",
		Doc: "Moves a signal through a room, with its early reflections and their Doppler shifts. Each arrives at 340 m/s, with a level of 1 / (0.1 + distance).",
		Params: heard + `
			idelay: the longest delay of an echo, in seconds; later ones come at that time
			iover: the oversampling, from 1 to 8; above 1, no delay is shorter than 18 frames`,
		Example: hall + tone + "aw, ax, ay, az spat3d asig, line:k(-5, p3, 5), 2, 0, 1, iroom, 1, .2, 2\nout aw + .7071 * ay",
		Forms:   []builtin.Form{{Signature: "aw, ax, ay, az <- asig, kx, ky, kz, idist, iroom, imode, idelay, iover, ikeep=0", New: ugens.New[movingSource]}},
	}, builtin.Opcode{
		Name: "spat3dt", Family: family,
		Doc: "Writes the late reflections of a room to a table, as an impulse response: those deeper than spat3di plays, down to the late depth.",
		Params: from + `
			ifn: the table to write, with the four results of the mode interleaved; what does not fit is left out
			ilength: how long the walls' filters may ring for each echo, in seconds; about 0.005
			imix: 0 clears the table first; otherwise the echoes are added to it`,
		Example: hall + "iresponse ftgen 0, 0, 32768, -2, 0\nspat3dt iresponse, 1, 2, 0, 1, iroom, 0, .005\nout 5 * table:a(4 * int(phasor:a(sr / 8192) * 8192 + .5), iresponse)",
		Forms:   []builtin.Form{{Signature: "<- ifn, ix, iy, iz, idist, iroom, imode, ilength, imix=0", Effects: builtin.WritesTables, Once: writeResponse}},
	})
}

func sourceAt(c *ugens.Init) vector { return vector{c.Float(1), c.Float(2), c.Float(3)} }

// frames returns a delay in whole frames.
func frames(seconds, sr float64) int { return int(clamp(math.Round(seconds*sr), 0, 1<<40)) }

func writeResponse(c *ugens.Init) error {
	host := builtin.HostOf(c)
	r, err := readRoom(c)
	if err != nil {
		return err
	}
	table, err := host.WritableTable(c.Float(0))
	if err != nil {
		return err
	}
	points, early, late := table.Data[:table.Len()/4*4], r.depth(earlyDepthPoint), r.depth(lateDepthPoint)
	if c.Float(5) < 0.5 {
		early = -1
	}
	length := max(min(frames(r.setting(responseLengthPoint, c.Float(7)), c.SR), len(points)/4), 1)
	responses, err := c.Alloc(float64(length*(late+2)), "the room's response") // one for each number of bounces
	if err != nil {
		return err
	}
	if responses[0] = 1; c.Float(8) == 0 {
		clear(table.Data[:table.Len()])
	}
	source := sourceAt(c)
	return r.images(late, func(m *image) bool {
		response := responses[m.bounces*length:][:length]
		if m.wall != nil {
			if copy(response, responses[(m.bounces-1)*length:]); m.wall.filters {
				(&biquad.Direct1{Coefficients: m.wall.equaliser}).Run(response, response)
			}
		}
		if m.bounces > early {
			a := r.hear(m, source)
			for channel, gain := range a.gains {
				at := 4*frames(a.delays[channel/2], c.SR) + channel
				for i := 0; gain != 0 && i < length && at < len(points); i, at = i+1, at+4 {
					done := float64(i) / float64(length) // it fades out on a parabola
					points[at] += float64(gain * response[i] * (1 - float64(done*done)))
				}
			}
		}
		return !host.Halted()
	})
}

// echo is an image with the sound that leaves it.
type echo struct {
	image
	filter biquad.Direct1
	source int // the row that its wall filters, or -1
	row    int // that holds its sound; an echo without a filter shares its parent's
}

// echoes holds the early reflections of a room, and the rings in which they add up until they are heard.
type echoes struct {
	room   *room
	list   []echo
	rows   []float64
	width  int // of a row
	rings  [4][]float64
	cursor int
}

// init lists the echoes, with rows for so many frames.
func (e *echoes) init(c *ugens.Init, width int) (err error) {
	*e = echoes{width: width}
	if e.room, err = readRoom(c); err != nil {
		return err
	}
	const echoBytes = 512
	depth, rows := e.room.depth(earlyDepthPoint), 1
	lineage := make([]int, depth+1) // the rows on the way to the image
	tooMany := e.room.images(depth, func(m *image) bool {
		next := echo{image: *m, source: -1}
		if m.wall != nil {
			if next.row = lineage[m.bounces-1]; m.wall.filters {
				next.filter.Coefficients, next.source, next.row, rows = m.wall.equaliser, next.row, rows, rows+1
			}
		}
		lineage[m.bounces], e.list = next.row, append(e.list, next)
		err = builtin.HostOf(c).Reserve(echoBytes, "the room's echoes")
		return err == nil
	})
	if err = cmp.Or(tooMany, err); err == nil {
		e.rows, err = c.Alloc(float64(rows*width), "the room's echoes")
	}
	return err
}

func (e *echoes) allocateRings(c *ugens.Init, length float64) (err error) {
	for i := range e.rings {
		if e.rings[i], err = c.Alloc(length, "the room's delay"); err != nil {
			return err
		}
	}
	return nil
}

// keeps reports whether the unit is to go on as it is.
func (e *echoes) keeps(c *ugens.Init, arg int) bool { return c.Float(arg) != 0 && e.rings[3] != nil }

func (e *echoes) row(i, n int) []float64 { return e.rows[i*e.width:][:n] }

// reflect fills the rows from a piece of the input.
func (e *echoes) reflect(in []float64) {
	copy(e.rows, in)
	for i := range e.list {
		if m := &e.list[i]; m.source >= 0 {
			m.filter.Run(e.row(m.row, len(in)), e.row(m.source, len(in)))
		}
	}
}

// ahead returns the n places of a ring from a delay on, in two parts.
func (e *echoes) ahead(channel, delay, n int) (first, second []float64) {
	ring := e.rings[channel]
	at := e.cursor + delay
	if at >= len(ring) {
		at -= len(ring)
	}
	first = ring[at:min(at+n, len(ring))]
	return first, ring[:n-len(first)]
}

// drain moves what is due in a ring to dst.
func (e *echoes) drain(dst []float64, channel int) {
	first, second := e.ahead(channel, 0, len(dst))
	copy(dst[copy(dst, first):], second)
	clear(first)
	clear(second)
}

func (e *echoes) advance(n int) { e.cursor = (e.cursor + n) % len(e.rings[0]) }

// fixedSource adds its echoes with the longest delay first, which is the order of their sums a frame at a time.
type fixedSource struct {
	echoes
	taps []echoTap
}

type echoTap struct {
	row, channel, delay int
	gain                float64
}

func (s *fixedSource) Init(c *ugens.Init) error {
	if s.keeps(c, 7) {
		return nil
	}
	if err := s.init(c, 256); err != nil {
		return err
	}
	longest := 0
	s.taps = s.taps[:0]
	for i := range s.list {
		a := s.room.hear(&s.list[i].image, sourceAt(c))
		for channel, gain := range a.gains {
			if delay := frames(a.delays[channel/2], c.SR); gain != 0 {
				s.taps, longest = append(s.taps, echoTap{s.list[i].row, channel, delay, gain}), max(longest, delay)
			}
		}
	}
	slices.SortStableFunc(s.taps, func(a, b echoTap) int { return b.delay - a.delay })
	return s.allocateRings(c, float64(longest+s.width))
}

func (s *fixedSource) Process(b *ugens.Block) {
	in := b.In(0)
	for lo := 0; lo < len(in); lo += s.width {
		n := min(s.width, len(in)-lo)
		s.reflect(in[lo : lo+n])
		for _, t := range s.taps {
			sound := s.row(t.row, n)
			first, second := s.ahead(t.channel, t.delay, n)
			if simd.AddScaled(first, sound, t.gain); len(second) > 0 {
				simd.AddScaled(second, sound[len(first):], t.gain)
			}
		}
		for channel := range s.rings {
			s.drain(b.Out(channel)[lo:lo+n], channel)
		}
		s.advance(n)
	}
}

// decimatorReach is half the length of the filter that undoes the oversampling, in frames.
const decimatorReach = 16

// movingSource spreads each sample over the four places of its rings round the time of its arrival.
// Gains and delays glide through each period.
type movingSource struct {
	echoes
	arrivals          []arrival // at the end of the last period
	at                vector
	started           bool
	over              int
	rate              float64 // of the rings
	shortest, longest float64 // delays, at that rate
	lead              float64 // the decimator's share of each delay
	decimator         []float64
	past              [4][]float64 // what it has still to read
}

func (s *movingSource) Init(c *ugens.Init) (err error) {
	if s.keeps(c, 9) {
		return nil
	}
	*s = movingSource{over: int(clamp(math.Round(c.Float(8)), 1, 8)), shortest: 1}
	if err = s.init(c, c.Ksmps); err != nil {
		return err
	}
	s.rate, s.arrivals = c.SR*float64(s.over), make([]arrival, len(s.list))
	s.longest = max(math.Ceil(s.room.setting(longestDelayPoint, c.Float(7))*s.rate), s.shortest)
	if s.over > 1 {
		s.decimator = fir.LowPass(make([]float64, 2*decimatorReach*s.over+1), 0.5/float64(s.over), 0, window.Hann)
		simd.MulConst(s.decimator, s.decimator, float64(s.over))
		s.lead = float64(decimatorReach * s.over)
		for i := range s.past {
			if s.past[i], err = c.Alloc(float64(len(s.decimator)-1+c.Ksmps*s.over), "the room's delay"); err != nil {
				return err
			}
		}
	}
	return s.allocateRings(c, s.longest+float64((c.Ksmps+4)*s.over))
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
			for channel := range s.rings {
				s.scatter(s.row(m.row, hi-lo), channel, &from, &s.arrivals[i])
			}
		}
		s.at, s.started = at, true
		for channel := range s.rings {
			s.decimate(b.Out(channel)[lo:hi], channel)
		}
		s.advance((hi - lo) * s.over)
	}
}

func (s *movingSource) scatter(x []float64, channel int, from, to *arrival) {
	gain, ring, n := from.gains[channel], s.rings[channel], float64(len(x))
	if gain == 0 && to.gains[channel] == 0 {
		return
	}
	delayOf := func(a *arrival) float64 {
		return clamp(float64(a.delays[channel/2]*s.rate)-s.lead, s.shortest, s.longest)
	}
	place := delayOf(from)
	stride, rise := (delayOf(to)-place)/n+float64(s.over), (to.gains[channel]-gain)/n
	density := stride / float64(s.over) // keeps the level where samples crowd together or thin out
	for _, sample := range x {
		whole := int(place)
		f, v := place-float64(whole), sample*gain*density
		outer, inner := v*f*(f-1)*(1.0/6), v*(f+1)*(f-2)*0.5
		w0, w1, w2, w3 := float64(outer*(2-f)), float64(inner*(f-1)), float64(-inner*f), float64(outer*(f+1))
		at := s.cursor + max(whole, 1) - 1
		if at >= len(ring) {
			at -= len(ring)
		}
		if at+4 <= len(ring) {
			y := ring[at : at+4]
			y[0], y[1], y[2], y[3] = y[0]+w0, y[1]+w1, y[2]+w2, y[3]+w3
		} else {
			for i, w := range [4]float64{w0, w1, w2, w3} {
				ring[(at+i)%len(ring)] += w
			}
		}
		place, gain = place+stride, gain+rise
	}
}

func (s *movingSource) decimate(out []float64, channel int) {
	if s.over == 1 {
		s.drain(out, channel)
		return
	}
	past, kept := s.past[channel], len(s.decimator)-1
	s.drain(past[kept:][:len(out)*s.over], channel)
	for i := range out {
		x := past[i*s.over:][:kept]
		var even, odd float64
		for j := 0; j+1 < len(x); j += 2 { // the last tap is 0
			even, odd = even+float64(s.decimator[j]*x[j]), odd+float64(s.decimator[j+1]*x[j+1])
		}
		out[i] = even + odd
	}
	copy(past, past[len(out)*s.over:][:kept])
}
