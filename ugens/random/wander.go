package random

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		speeds = "kcpsmin, kcpsmax"
		varies = " Each stretch has its own speed."
		params = `
			xres: the random signal
			xamp: the greatest magnitude of a point
			xmin, xmax: the lowest and the highest point
			kcpsmin, kcpsmax: the least and the greatest speed, in points a second`
	)
	curve := func() ugens.Unit { return &wander{course: course{smooth: true}} }
	builtin.Declare(
		builtin.Opcode{
			Name: "jitter", Facts: builtin.Draws, Family: family, Doc: "Straight lines through random points from -amp to amp." + varies, Params: params,
			Example: "kdrift jitter 40, 20, 60\nout poscil:a(0.5, 440 + kdrift)",
			Forms:   []builtin.Form{{Signature: "kres <- kamp, " + speeds, New: ugens.New[wander]}},
		},
		builtin.Opcode{
			Name: "jitter2", Facts: builtin.Draws, Family: family,
			Doc: "The sum of three signals that each join random points with straight lines.",
			Params: `
				kres: the sum
				ktotamp: a factor on it
				kamp1, kamp2, kamp3: the greatest magnitude of each signal
				kcps1, kcps2, kcps3: its points a second
				iopt: 0 keeps each at 0 for its first cycle; anything else sets out at once`,
			Example: "kdrift jitter2 40, 0.5, 20, 0.3, 37, 0.2, 61\nout poscil:a(0.5, 440 + kdrift)",
			Forms: []builtin.Form{
				{Signature: "kres <- ktotamp, kamp1, kcps1, kamp2, kcps2, kamp3, kcps3, iopt=0", New: ugens.New[threeJitters]},
			},
		},
		builtin.Opcode{
			Name: "jspline", Facts: builtin.Draws, Family: family, Doc: "A smooth curve through random points from -amp to amp, which it may overshoot." + varies, Params: params,
			Example: "kdrift jspline 40, 20, 60\nout poscil:a(0.5, 440 + kdrift)",
			Forms:   []builtin.Form{{Signature: "kres <- kamp, " + speeds, New: curve}, {Signature: "ares <- xamp, " + speeds, New: curve}},
		},
		builtin.Opcode{
			Name: "rspline", Facts: builtin.Draws, Family: family, Doc: "A smooth curve through random points from min to max, which it may overshoot." + varies, Params: params,
			Example: "kcps rspline 400, 480, 20, 60\nout poscil:a(0.5, kcps)",
			Forms: []builtin.Form{
				{Signature: "kres <- kmin, kmax, " + speeds, New: curve}, {Signature: "ares <- xmin, xmax, " + speeds, New: curve},
				{Signature: "kres <- xmin, xmax, " + speeds, New: builtin.AtControlRate(curve)},
			},
		},
	)
}

// course is a way through random points, straight or along a Catmull-Rom spline.
type course struct {
	own
	smooth              bool
	spans               bool       // the result lies between two arguments, and not round 0
	points              [4]float64 // from 0 to 1; it is between the middle two
	phase, step, period float64
}

// pace draws a speed at sample n, from between the last two arguments.
func (u *course) pace(b *ugens.Block, n int) {
	last := len(builtin.Wires(b).Args) - 1
	u.step = min(max(between(b.At(last-1, n), b.At(last, n), u.draw())*u.period, 0), 1)
}

func (u *course) add(point float64) {
	u.points = [4]float64{u.points[1], u.points[2], u.points[3], point}
}

// walk returns where it is, and takes a step.
func (u *course) walk() float64 {
	p, t := &u.points, u.phase
	u.phase += u.step
	y := between(p[1], p[2], t)
	if u.smooth {
		// The cubic's departure from the chord, given its slopes at both ends.
		chord := p[2] - p[1]
		leaving, arriving := float64((p[2]-p[0])/2)-chord, chord-float64((p[3]-p[1])/2)
		y += float64(t * (1 - t) * between(leaving, arriving, t))
	}
	return y
}

// wander is jitter, jspline and rspline. A stretch that got no speed draws another in the next sample.
type wander struct {
	course
	csound csoundCourse
}

func (u *wander) Init(c *ugens.Init) error {
	u.open(c, chance.Congruences)
	u.spans, u.phase, u.period = len(builtin.Setup(c).Args) == 4, 1, 1/c.Rate()
	switch {
	case u.stream.Shared():
		u.csound.start(&u.course, builtin.Setup(c).Audio)
	case u.spans: // its first points are Csound's, in place of the stream's
		u.draw()
		u.draw()
		shared := &builtin.HostOf(c).Random().Congruence
		u.points = [4]float64{0, 0, shared.Float(), shared.Float()}
	default:
		if u.points = [4]float64{0, 0, u.draw(), u.draw()}; u.smooth {
			u.points[2] = 0.5
		}
	}
	u.points[1] = u.points[3]
	return nil
}

func (u *wander) Process(b *ugens.Block) {
	out := b.Out(0)
	if u.stream.Shared() {
		u.csound.fill(b)
	} else {
		u.fill(b)
	}
	if u.spans {
		stretch(b)
		return
	}
	for i, amp := range b.In(0) {
		out[i] = between(-amp, amp, out[i])
	}
}

func (u *wander) fill(b *ugens.Block) {
	out := b.Out(0)
	for i := range out {
		if u.phase >= 1 {
			u.phase--
			u.add(u.draw())
			u.pace(b, i)
		} else if !(u.step > 0) {
			u.pace(b, i)
		}
		out[i] = u.walk()
	}
}

// csoundCourse follows a course with Csound's numbers, in Csound's order: the speed, then the point.
type csoundCourse struct {
	*course
	audio, begun bool
}

func (u *csoundCourse) start(way *course, audio bool) {
	*u = csoundCourse{course: way}
	if u.points = [4]float64{2: u.point()}; u.smooth {
		u.points[3] = u.point()
	}
	u.audio = audio
}

func (u *csoundCourse) point() float64 {
	switch {
	case !u.spans:
		return (u.bipolar() + 1) / 2
	case u.audio: // so it strays below min by the whole range
		return u.bipolar()
	}
	return u.draw()
}

func (u *csoundCourse) fill(b *ugens.Block) {
	out := b.Out(0)
	for i := range out {
		if u.smooth {
			out[i] = u.curve(b, i)
		} else {
			out[i] = u.line(b, i)
		}
		u.begun = true
	}
}

// curve turns before a sample, and twice on a phase of exactly 1.
func (u *csoundCourse) curve(b *ugens.Block, n int) float64 {
	if u.phase >= 1 || !(u.step > 0) {
		u.pace(b, n)
	}
	if u.phase >= 1 {
		if u.add(u.point()); u.phase > 1 || !u.begun {
			u.phase--
		}
	}
	return u.walk()
}

// line turns after a sample.
func (u *csoundCourse) line(b *ugens.Block, n int) float64 {
	y := u.points[2]
	if u.begun {
		if !(u.step > 0) {
			u.pace(b, n)
		}
		y = u.walk()
	}
	if u.phase >= 1 {
		u.pace(b, n)
		u.phase, u.points[1], u.points[2] = u.phase-1, u.points[2], u.point()
	}
	return y
}

type threeJitters struct {
	own
	lines [3]steps
}

func (u *threeJitters) Init(c *ugens.Init) error {
	u.open(c, chance.Congruences)
	for i := range u.lines {
		target := 0.0
		if c.Float(7) != 0 {
			target = u.bipolar()
		}
		u.lines[i].interpolates = true
		u.lines[i].start(c, 0, target)
	}
	return nil
}

func (u *threeJitters) Process(b *ugens.Block) {
	out := b.Out(0)
	for i := range out {
		var sum float64
		for n := range u.lines {
			line := &u.lines[n]
			line.untilTurn(out[i:i+1], line.increment(b.At(2*n+2, i)))
			sum += float64(out[i] * b.At(2*n+1, i))
			if line.cameRound() {
				line.turn(u.bipolar())
			}
		}
		out[i] = sum * b.At(0, i)
	}
}
