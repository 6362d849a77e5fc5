package envelope

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// leg is the way from one breakpoint to the next.
type leg struct{ from, seconds, curve, to float64 }

// legsOf reads the arguments as a first value and then, for each leg, a duration, a curve if
// curved, and a value.
func legsOf(c *ugens.Init, curved bool) ([]leg, error) { return legsFrom(c, 0, curved) }

// legsFrom is legsOf for the arguments from first on.
func legsFrom(c *ugens.Init, first int, curved bool) ([]leg, error) {
	width, count := 2, len(builtin.Setup(c).Args)-first-1
	if curved {
		width = 3
	}
	if count%width != 0 {
		if curved {
			return nil, errors.New("the last segment is incomplete: each needs a duration, a curve and a value")
		}
		return nil, errors.New("the last duration has no value after it: values and durations alternate, and a value ends the list")
	}
	legs := make([]leg, count/width)
	for i := range legs {
		at := first + i*width
		legs[i] = leg{from: c.Float(at), seconds: c.Float(at + 1), to: c.Float(at + width)}
		if curved {
			legs[i].curve = c.Float(at + 2)
		}
	}
	return legs, nil
}

// fromTimes turns times since the start into durations.
func fromTimes(legs []leg) error {
	for i := len(legs) - 1; i > 0; i-- {
		if legs[i].seconds < legs[i-1].seconds {
			return fmt.Errorf("the breakpoint times must not fall, but %g follows %g", legs[i].seconds, legs[i-1].seconds)
		}
		legs[i].seconds -= legs[i-1].seconds
	}
	return nil
}

// oneSign checks that exponential curves can join the values.
func oneSign(legs ...leg) error {
	for i, l := range legs {
		switch {
		case l.from == 0 || l.to == 0:
			number := i + 1
			if l.from != 0 {
				number++
			}
			return fmt.Errorf("value %d is 0, which an exponential curve never reaches: use a small number such as 0.001", number)
		case (l.from < 0) != (l.to < 0):
			return fmt.Errorf("an exponential curve cannot cross zero, as it would from %g to %g", l.from, l.to)
		}
	}
	return nil
}

// ratio returns the factor that leads from one value to another in so many steps.
func ratio(from, to, steps float64) float64 { return simd.ExpOf(math.Log(to/from) / steps) }

// A stroke draws a leg as one segment of count samples.
type stroke func(l leg, count int64) segment

func straightStroke(l leg, count int64) segment {
	return ramp(l.from, (l.to-l.from)/float64(count), count)
}

func exponentialStroke(l leg, count int64) segment {
	return growth(l.from, ratio(l.from, l.to, float64(count)), count)
}

func cosineStroke(l leg, count int64) segment {
	half := (l.from - l.to) / 2
	return segment{shape: cosine, count: count, from: half, step: math.Pi / float64(count), offset: l.from - half}
}

func curvedStroke(l leg, count int64) segment { return bend(l, float64(count), count) }

// bend draws from + (to - from) (1 - e^(curve j / steps)) / (1 - e^curve).
func bend(l leg, steps float64, count int64) segment {
	if l.straight() {
		return ramp(l.from, (l.to-l.from)/steps, count)
	}
	const steepest = 600 // keeps e^curve finite
	curve := min(max(l.curve, -steepest), steepest)
	size := (l.to - l.from) / math.Expm1(curve)
	return segment{shape: geometric, count: count, from: size, step: simd.ExpOf(curve / steps), offset: l.from - size}
}

// straight reports a curve so slight that a line is nearer to it than its own rounding errors.
func (l leg) straight() bool { return math.Abs(l.curve) < 1e-6 }

// layout builds the segments of an envelope at one rate.
type layout struct {
	segments []segment
	rate     float64
	ksmps    int64 // samples in a control period
	audio    bool
}

func newLayout(c *ugens.Init, reuse []segment, legs int) layout {
	if cap(reuse) <= legs {
		reuse = make([]segment, 0, legs+1)
	}
	p := layout{segments: reuse[:0], rate: c.Rate(), ksmps: 1, audio: builtin.Setup(c).Audio}
	if builtin.Setup(c).Audio {
		p.ksmps = int64(c.Ksmps)
	}
	return p
}

func (p *layout) add(s segment) {
	if s.count > 0 {
		p.segments = append(p.segments, s)
	}
}

// addLate adds a segment whose first sample still shows an earlier value.
func (p *layout) addLate(shown float64, s segment) {
	if s.count > 0 {
		p.add(hold(shown, 1))
		p.add(s.after(1))
	}
}

// samples rounds a duration to samples.
func (p *layout) samples(seconds float64) int64 { return nearest(seconds * p.rate) }

// shortSamples is samples, except that the audio rate rounds down.
func (p *layout) shortSamples(seconds float64) int64 {
	if p.audio {
		return whole(seconds * p.rate)
	}
	return p.samples(seconds)
}

// periods rounds a duration to control periods, and returns their samples.
func (p *layout) periods(seconds float64) int64 {
	return min(nearest(seconds*(p.rate/float64(p.ksmps))), forever/p.ksmps) * p.ksmps
}

// lines lays out linseg. At the control rate each leg lasts a period at least.
func (p *layout) lines(legs []leg) {
	for _, l := range legs {
		count := p.samples(l.seconds)
		if !p.audio {
			count = max(count, 1)
		}
		p.add(straightStroke(l, count))
	}
	p.add(hold(legs[len(legs)-1].to, forever))
}

// timedLines lays out linsegb, which rounds the time of each breakpoint and not each duration.
func (p *layout) timedLines(legs []leg) {
	var seconds float64
	var reached int64
	for i, l := range legs {
		seconds += l.seconds
		end := p.samples(seconds)
		legs[i].seconds, reached = float64(end-reached)/p.rate, end
	}
	p.lines(legs)
}

// exponentials lays out expseg. Each leg keeps the slope of its unrounded duration, and the last goes on.
func (p *layout) exponentials(legs []leg) {
	for i, l := range legs {
		count, factor := p.samples(l.seconds), ratio(l.from, l.to, l.seconds*p.rate)
		if i == len(legs)-1 {
			count = forever
		}
		if math.IsInf(factor, 0) || math.IsNaN(factor) {
			p.add(hold(l.to, count))
		} else {
			p.add(growth(l.from, factor, count))
		}
	}
}

// cosines lays out cosseg, whose first leg ends a sample early.
func (p *layout) cosines(legs []leg) {
	for i, l := range legs {
		s := cosineStroke(l, p.shortSamples(l.seconds))
		if i == 0 {
			s.count--
		}
		p.add(s)
	}
	p.add(hold(legs[len(legs)-1].to, forever))
}

// curves lays out transeg. Each leg keeps the slope of its unrounded duration, so it ends near its
// value and not on it. The next leg shows that end first; a straight one also starts from there.
func (p *layout) curves(legs []leg) {
	shown := legs[0].from
	level := shown
	for _, l := range legs {
		steps := l.seconds * p.rate
		count := whole(steps)
		if p.audio {
			count = whole(math.RoundToEven(steps))
		}
		if count == 0 {
			if level = l.to; p.audio {
				shown = level
			}
			continue
		}
		s := bend(l, steps, count)
		if l.straight() {
			s.from = level
		}
		p.addLate(shown, s)
		level = s.after(count).start()
		shown = level
	}
	if !p.audio {
		p.add(hold(shown, 1))
	}
	p.add(hold(legs[len(legs)-1].to, forever))
}

// lateCurves lays out transegr at the control rate. A curved leg runs a period late, and so stops
// a step short of its value. What follows goes on from there.
func (p *layout) lateCurves(legs []leg) {
	level := legs[0].from
	for _, l := range legs {
		steps := l.seconds * p.rate
		s := bend(l, steps, whole(steps))
		switch {
		case s.count == 0:
			level = l.to
			continue
		case l.straight():
			s.from = level
		default:
			p.add(hold(level, 1))
			s.count--
		}
		p.add(s)
		level = s.after(s.count).start()
	}
	p.add(hold(level, forever))
}

// sustained lays out what comes before a release, and then holds the last value. At the control
// rate the jump of a leg without duration shows a period late.
func (p *layout) sustained(first float64, legs []leg, draw stroke, length func(seconds float64) int64) {
	shown, level := first, first
	add := func(s segment) {
		if shown == level || p.audio {
			p.add(s)
		} else {
			p.addLate(shown, s)
		}
	}
	for _, l := range legs {
		if count := length(l.seconds); count > 0 {
			add(draw(l, count))
			shown = l.to
		}
		level = l.to
	}
	add(hold(level, forever))
}
