package spatial

import (
	"cmp"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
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
	memory, err := c.Alloc(float64(length*(late+4)+len(points)), "the room's response")
	if err != nil {
		return err
	}
	fade, faded, sums, responses := memory[:length], memory[length:2*length], memory[2*length:][:len(points)], memory[2*length+len(points):] // a response for each number of bounces
	for i := range fade {
		done := float64(i) / float64(length)
		fade[i] = 1 - float64(done*done)
	}
	if responses[0] = 1; c.Float(8) == 0 {
		clear(table.Data[:table.Len()])
	}
	source := sourceAt(c)
	heard := 0 // frames
	err = r.images(late, func(m *image) bool {
		response := responses[m.bounces*length:][:length]
		if m.wall != nil {
			if copy(response, responses[(m.bounces-1)*length:]); m.wall.filters {
				(&biquad.Direct1{Coefficients: m.wall.equaliser}).Run(response, response)
			}
		}
		if m.bounces > early {
			a := r.hear(m, source)
			simd.Mul(faded, response, fade)
			for channel, gain := range a.gains {
				sum := sums[channel*len(sums)/4:][:len(sums)/4]
				if at := frames(a.delays[channel/2], c.SR); gain != 0 && at < len(sum) {
					end := min(at+length, len(sum))
					simd.AddScaled(sum[at:end], faded, gain)
					heard = max(heard, end)
				}
			}
		}
		return !host.Halted()
	})
	for i := range 4 * heard {
		points[i] += sums[i%4*len(sums)/4+i/4]
	}
	return err
}

// echo is an image with the sound that leaves it.
type echo struct {
	image
	filter biquad.Direct1
	source int // the row that its wall filters, or -1
	row    int // that holds its sound; an echo without a filter shares its parent's
}

// echoes holds the early reflections of a room.
type echoes struct {
	room  *room
	list  []echo
	rows  []float64
	width int // of a row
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

// fixedSource adds its echoes with the longest delay first, which is the order of their sums a frame at a time.
type fixedSource struct {
	echoes
	taps   []echoTap
	rings  [4][]float64 // in which the echoes add up until they are heard
	cursor int
}

type echoTap struct {
	row, channel, delay int
	gain                float64
}

func (s *fixedSource) Init(c *ugens.Init) error {
	if c.Float(7) != 0 && s.rings[3] != nil {
		return nil
	}
	if err := s.init(c, 256); err != nil {
		return err
	}
	longest := 0
	s.taps, s.cursor = s.taps[:0], 0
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

func (s *fixedSource) allocateRings(c *ugens.Init, length float64) (err error) {
	for i := range s.rings {
		if s.rings[i], err = c.Alloc(length, "the room's delay"); err != nil {
			return err
		}
	}
	return nil
}

// ahead returns the n places of a ring from a delay on, in two parts.
func (s *fixedSource) ahead(channel, delay, n int) (first, second []float64) {
	ring := s.rings[channel]
	at := s.cursor + delay
	if at >= len(ring) {
		at -= len(ring)
	}
	first = ring[at:min(at+n, len(ring))]
	return first, ring[:n-len(first)]
}

// drain moves what is due in a ring to dst.
func (s *fixedSource) drain(dst []float64, channel int) {
	first, second := s.ahead(channel, 0, len(dst))
	copy(dst[copy(dst, first):], second)
	clear(first)
	clear(second)
}

func (s *fixedSource) advance(n int) { s.cursor = (s.cursor + n) % len(s.rings[0]) }
