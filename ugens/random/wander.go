package random

import (
	"github.com/fmrender/fmrender/internal/builtin"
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
			Name: "jitter", Family: family, Doc: "Straight lines through random points from -amp to amp." + varies,
			Example: "kdrift jitter 40, 20, 60\nout poscil:a(0.5, 440 + kdrift)",
			Forms:   []builtin.Form{{Signature: "kres <- kamp, " + speeds, New: ugens.New[wander]}},
		},
		builtin.Opcode{
			Name: "jitter2", Family: family,
			Doc:     "The sum of three signals like randi's, scaled by totamp. Each stays at 0 for its first cycle, unless opt is not 0.",
			Example: "kdrift jitter2 40, 0.5, 20, 0.3, 37, 0.2, 61\nout poscil:a(0.5, 440 + kdrift)",
			Forms: []builtin.Form{
				{Signature: "kres <- ktotamp, kamp1, kcps1, kamp2, kcps2, kamp3, kcps3, iopt=0", New: ugens.New[threeJitters]},
			},
		},
		builtin.Opcode{
			Name: "jspline", Family: family, Doc: "A smooth curve through random points from -amp to amp, which it may overshoot." + varies,
			Example: "kdrift jspline 40, 20, 60\nout poscil:a(0.5, 440 + kdrift)",
			Forms:   []builtin.Form{{Signature: "kres <- kamp, " + speeds, New: curve}, {Signature: "ares <- xamp, " + speeds, New: curve}},
		},
		builtin.Opcode{
			Name: "rspline", Family: family, Doc: "A smooth curve through random points from min to max, which it may overshoot." + varies,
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
}

func ranged(args int) bool { return args == 4 }

func (u *wander) Init(c *ugens.Init) error {
	u.fork(c)
	u.phase, u.period = 1, 1/c.Rate()
	u.points = [4]float64{0, 0, u.draw(), u.draw()}
	switch {
	case ranged(len(builtin.Setup(c).Args)):
		shared := &builtin.HostOf(c).Random().Congruence
		u.points[2], u.points[3] = shared.Float(), shared.Float()
	case u.smooth:
		u.points[2] = 0.5
	}
	u.points[1] = u.points[3]
	return nil
}

func (u *wander) Process(b *ugens.Block) {
	out, slowest, fastest := b.Out(0), len(builtin.Wires(b).Args)-2, len(builtin.Wires(b).Args)-1
	p := &u.points
	for i := range out {
		if u.phase >= 1 || !(u.step > 0) {
			if u.phase >= 1 {
				u.phase--
				*p = [4]float64{p[1], p[2], p[3], u.draw()}
			}
			u.step = min(max(between(b.At(slowest, i), b.At(fastest, i), u.draw())*u.period, 0), 1)
		}
		t := u.phase
		out[i] = between(p[1], p[2], t)
		if u.smooth {
			// The cubic's departure from the chord, given its slopes at both ends.
			chord := p[2] - p[1]
			leaving, arriving := float64((p[2]-p[0])/2)-chord, chord-float64((p[3]-p[1])/2)
			out[i] += float64(t * (1 - t) * between(leaving, arriving, t))
		}
		u.phase += u.step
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
	u.fork(c)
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
