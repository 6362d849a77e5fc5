// Package envelope holds the envelopes and the glides. Every breakpoint envelope lays out a list
// of segments at init time and plays it with one generator.
package envelope

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	family = "envelopes"
	// forever is the length of a segment that never ends.
	forever = int64(1) << 60
	// stride is how many samples of a geometric segment are worked out from one anchor.
	stride = 64
	// riseBits is the width of the phase that crosses a rise table.
	riseBits = 28
)

type shape uint8

// The shapes, with their value j samples in.
const (
	flat      shape = iota // from
	straight               // from + step + step + ..., added one at a time
	geometric              // offset + from step^j
	cosine                 // offset + from cos(j step)
	tableRise              // the generator's table at the phase j step
	lateRise               // the same, but interpolated from the later point back, as envlpx does at the audio rate
)

type segment struct {
	shape              shape
	count              int64
	from, step, offset float64
}

func hold(value float64, count int64) segment { return segment{shape: flat, count: count, from: value} }

func ramp(from, step float64, count int64) segment {
	if step == 0 {
		return hold(from, count)
	}
	return segment{shape: straight, count: count, from: from, step: step}
}

func growth(from, ratio float64, count int64) segment {
	if ratio == 1 || from == 0 {
		return hold(from, count)
	}
	return segment{shape: geometric, count: count, from: from, step: ratio}
}

// after returns the rest of a flat, straight or geometric segment once n samples have passed.
func (s segment) after(n int64) segment {
	s.count -= n
	switch s.shape {
	case straight:
		s.from += float64(float64(n) * s.step)
	case geometric:
		s.from *= simd.PowOf(s.step, float64(n))
	}
	return s
}

// start returns the first value of a flat, straight or geometric segment.
func (s segment) start() float64 { return s.offset + s.from }

// whole turns a number of samples into a count, dropping the fraction.
func whole(samples float64) int64 {
	if !(samples > 0) {
		return 0
	}
	return int64(min(samples, float64(forever)))
}

func nearest(samples float64) int64 { return whole(samples + 0.5) }

// generator plays segments one after another. The last must last forever. Without any it gives 0.
type generator struct {
	segment       // what remains of the one in play
	played  int64 // samples of it so far
	coming  []segment
	list    []segment
	table   *ugens.Table
	// powers holds step^j. A geometric segment is anchored every stride samples from its own start,
	// so that its samples neither wait for each other nor depend on where a call ends.
	powers *[stride + 1]float64
}

// play starts the segments, which must not change meanwhile.
func (g *generator) play(segments ...segment) {
	g.coming, g.count = segments, 0
	for _, s := range segments {
		if s.shape == geometric {
			g.reserve()
		}
	}
}

// reserve makes room for geometric segments. A unit that starts one as it plays calls it from Init.
func (g *generator) reserve() {
	if g.powers == nil {
		g.powers = new([stride + 1]float64)
	}
}

// playCopy starts segments that the caller does not keep.
func (g *generator) playCopy(segments ...segment) {
	g.list = append(g.list[:0], segments...)
	g.play(g.list...)
}

// advance moves to the next segment that has any samples.
func (g *generator) advance() {
	for g.count <= 0 {
		if len(g.coming) == 0 {
			g.segment = hold(0, forever)
			return
		}
		g.segment, g.coming, g.played = g.coming[0], g.coming[1:], 0
	}
	if g.shape == geometric {
		power := 1.0
		for j := range min(g.count, stride) + 1 {
			g.powers[j] = power
			power *= g.step
		}
	}
}

// next returns one sample.
func (g *generator) next() float64 {
	if g.count <= 0 {
		g.advance()
	}
	g.count--
	value := g.from
	switch g.shape {
	case flat:
		return value
	case straight:
		g.from += g.step
		return value
	case geometric:
		j := g.played & (stride - 1)
		value *= g.powers[j]
		if g.offset != 0 {
			value = float64(value) + g.offset
		}
		if j == stride-1 {
			g.from *= g.powers[stride]
		}
	case cosine:
		value = g.offset + float64(value*math.Cos(float64(g.played)*g.step))
	default:
		var one [1]float64
		g.readTable(one[:])
		return one[0]
	}
	g.played++
	return value
}

// readTable writes the next samples of a rise.
func (g *generator) readTable(out []float64) {
	points, phase, step := g.table.Data, g.played*int64(g.step), int64(g.step)
	size, late := int64(len(points)-1), 0
	if g.shape == lateRise {
		late = 1
	}
	for n := range out {
		at := phase * size
		pair := points[at>>riseBits:][:2]
		from, to := pair[late], pair[1-late]
		out[n] = from + float64((to-from)*(float64(at&(1<<riseBits-1))/(1<<riseBits)))
		phase += step
	}
	g.played += int64(len(out))
}

// run fills out.
func (g *generator) run(out []float64) {
	if len(out) == 1 {
		out[0] = g.next()
		return
	}
	for len(out) > 0 {
		n := g.span(len(out))
		g.fill(out[:n])
		out = out[n:]
	}
}

// scale multiplies out by the envelope. temp is at least as long.
func (g *generator) scale(out, temp []float64) {
	for len(out) > 0 {
		n := g.span(len(out))
		if g.shape == flat && g.from == 1 {
			g.count -= int64(n)
		} else {
			g.fill(temp[:n])
			simd.Mul(out[:n], out[:n], temp[:n])
		}
		out = out[n:]
	}
}

// span returns how many of the next n samples lie in one segment.
func (g *generator) span(n int) int {
	if g.count <= 0 {
		g.advance()
	}
	return int(min(int64(n), g.count))
}

// fill plays samples that all lie in the current segment.
func (g *generator) fill(out []float64) {
	switch g.shape {
	case flat:
		simd.Fill(out, g.from)
	case straight:
		g.from = accumulate(out, g.from, g.step)
	case geometric:
		g.grow(out)
	case cosine:
		for i := range out {
			out[i] = g.next()
		}
		return
	default:
		g.readTable(out)
	}
	g.count -= int64(len(out))
}

func (g *generator) grow(out []float64) {
	for rest := out; len(rest) > 0; {
		j := int(g.played & (stride - 1))
		n := min(len(rest), stride-j)
		simd.MulConst(rest[:n], g.powers[j:j+n], g.from)
		if j+n == stride {
			g.from *= g.powers[stride]
		}
		g.played += int64(n)
		rest = rest[n:]
	}
	if g.offset != 0 {
		simd.AddConst(out, out, g.offset)
	}
}

// accumulate writes value, value + step and so on, with the bits that adding one step at a time
// gives, and returns the value that comes next. Between two powers of two every sum is rounded to
// the same grid, so each adds the same exact amount, and four can be worked out side by side.
func accumulate(out []float64, value, step float64) float64 {
	const shortest = 16
	for len(out) > 0 {
		n := len(out) &^ 3
		second := value + step
		gap := second - value
		for n >= shortest && math.Float64bits(value)>>52 != math.Float64bits(value+float64(float64(n+1)*gap))>>52 {
			n = n / 2 &^ 3
		}
		if n < shortest || second+step-second != gap {
			n = min(len(out), shortest)
			for i := range out[:n] {
				out[i] = value
				value += step
			}
		} else {
			third, fourth, leap := second+gap, second+gap+gap, float64(4*gap)
			for lanes := out[:n]; len(lanes) >= 4; lanes = lanes[4:] {
				lanes[0], lanes[1], lanes[2], lanes[3] = value, second, third, fourth
				value, second, third, fourth = value+leap, second+leap, third+leap, fourth+leap
			}
		}
		out = out[n:]
	}
	return value
}
