package random

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		speeds = "kcpsmin, kcpsmax"
		varies = " Each stretch has its own speed, from cpsmin to cpsmax points a second."
	)
	curve := func() ugens.Unit { return &wander{smooth: true} }
	builtin.Declare(
		builtin.Opcode{
			Name: "jitter", Facts: builtin.Draws, Family: family, Doc: "Straight lines through random points from -amp to amp." + varies,
			Example: "kdrift jitter 40, 20, 60\nout poscil:a(0.5, 440 + kdrift)",
			Forms:   []builtin.Form{{Signature: "kres <- kamp, " + speeds, New: ugens.New[wander]}},
		},
		builtin.Opcode{
			Name: "jitter2", Facts: builtin.Draws, Family: family,
			Doc:     "The sum of three signals like randi's, scaled by totamp. Each stays at 0 for its first cycle, unless opt is not 0.",
			Example: "kdrift jitter2 40, 0.5, 20, 0.3, 37, 0.2, 61\nout poscil:a(0.5, 440 + kdrift)",
			Forms: []builtin.Form{
				{Signature: "kres <- ktotamp, kamp1, kcps1, kamp2, kcps2, kamp3, kcps3, iopt=0", New: ugens.New[threeJitters]},
			},
		},
		builtin.Opcode{
			Name: "jspline", Facts: builtin.Draws, Family: family, Doc: "A smooth curve through random points from -amp to amp, which it may overshoot." + varies,
			Example: "kdrift jspline 40, 20, 60\nout poscil:a(0.5, 440 + kdrift)",
			Forms:   []builtin.Form{{Signature: "kres <- kamp, " + speeds, New: curve}, {Signature: "ares <- xamp, " + speeds, New: curve}},
		},
		builtin.Opcode{
			Name: "rspline", Facts: builtin.Draws, Family: family, Doc: "A smooth curve through random points from min to max, which it may overshoot." + varies,
			Example: "kcps rspline 400, 480, 20, 60\nout poscil:a(0.5, kcps)",
			Forms: []builtin.Form{
				{Signature: "kres <- kmin, kmax, " + speeds, New: curve}, {Signature: "ares <- xmin, xmax, " + speeds, New: curve},
				{Signature: "kres <- xmin, xmax, " + speeds, New: builtin.AtControlRate(curve)},
			},
		},
	)
}

// wander travels through random points at random speeds, straight or along a Catmull-Rom spline.
type wander struct {
	own
	smooth              bool
	points              [4]float64 // it is between the middle two
	phase, step, period float64

	// With Csound's numbers:
	spans, signed bool // its points lie between two arguments; they are drawn from -1 to 1
	fresh, waits  bool // no turn has been made; the first sample comes before it
}

func ranged(args int) bool { return args == 4 }

func (u *wander) Init(c *ugens.Init) error {
	u.open(c, chance.Congruences)
	spans := ranged(len(builtin.Setup(c).Args))
	u.spans, u.fresh = spans, true
	u.phase, u.period, u.signed = 1, 1/c.Rate(), !spans || builtin.Setup(c).Audio && u.stream.Shared()
	switch shared := &builtin.HostOf(c).Random().Congruence; {
	case spans && u.stream.Shared():
		u.points = [4]float64{0, 0, u.draw(), u.draw()}
	case spans:
		u.draw()
		u.draw()
		u.points = [4]float64{0, 0, shared.Float(), shared.Float()}
	case u.smooth && u.stream.Shared():
		u.points = [4]float64{0, 0, (u.bipolar() + 1) / 2, (u.bipolar() + 1) / 2}
	case u.stream.Shared():
		u.points[2], u.waits = (u.bipolar()+1)/2, true
	default:
		if u.points = [4]float64{0, 0, u.draw(), u.draw()}; u.smooth {
			u.points[2] = 0.5
		}
	}
	u.points[1] = u.points[3]
	return nil
}

// turn begins the next stretch, or if the last had no speed draws another.
func (u *wander) turn(slowest, fastest float64) {
	p, over := &u.points, u.phase >= 1
	if over && !u.stream.Shared() {
		u.phase--
		*p = [4]float64{p[1], p[2], p[3], u.draw()}
	}
	if u.step = min(max(between(slowest, fastest, u.draw())*u.period, 0), 1); !over || !u.stream.Shared() {
		return
	}
	var next float64
	switch { // Csound draws the speed first, and the points of all but the control-rate rspline from -1 to 1
	case !u.signed:
		next = u.draw()
	case u.spans:
		next = u.bipolar()
	default:
		next = (u.bipolar() + 1) / 2
	}
	if *p = [4]float64{p[1], p[2], p[3], next}; !u.smooth {
		p[2] = next
	}
	if u.phase > 1 || !u.smooth || u.fresh { // its splines turn twice on a phase of exactly 1
		u.phase--
	}
	u.fresh = false
}

func (u *wander) Process(b *ugens.Block) {
	out, slowest, fastest := b.Out(0), len(builtin.Wires(b).Args)-2, len(builtin.Wires(b).Args)-1
	p := &u.points
	for i := range out {
		if u.waits {
			out[i], u.waits = p[2], false
			u.turn(b.At(slowest, i), b.At(fastest, i))
			continue
		}
		if u.phase >= 1 || !(u.step > 0) {
			u.turn(b.At(slowest, i), b.At(fastest, i))
		}
		t := u.phase
		out[i] = between(p[1], p[2], t)
		if u.smooth {
			// The cubic's departure from the chord, given its slopes at both ends.
			chord := p[2] - p[1]
			leaving, arriving := float64((p[2]-p[0])/2)-chord, chord-float64((p[3]-p[1])/2)
			out[i] += float64(t * (1 - t) * between(leaving, arriving, t))
		}
		if u.phase += u.step; u.phase >= 1 && !u.smooth && u.stream.Shared() {
			u.turn(b.At(slowest, i), b.At(fastest, i))
		}
	}
	if ranged(len(builtin.Wires(b).Args)) {
		stretch(b)
		return
	}
	for i, amp := range b.In(0) {
		out[i] = between(-amp, amp, out[i])
	}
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
