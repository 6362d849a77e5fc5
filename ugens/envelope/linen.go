package envelope

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// scalesSignal gives a unit a control form, and an audio form whose amplitude may be any signal.
func scalesSignal(args string, unit func() ugens.Unit) []builtin.Form {
	return []builtin.Form{{Signature: "kres <- kamp, " + args, New: unit}, {Signature: "ares <- xamp, " + args, New: unit}}
}

func init() {
	builtin.Declare(
		builtin.Opcode{
			Name: "linen", Family: family,
			Doc: "Scales a signal by a straight rise and a straight decay that ends at dur. Where they overlap both apply, " +
				"and after dur the decay goes on below zero.",
			Params:  risesAndDecays + lasts,
			Example: "out linen(poscil:a(0.5, 440), 0.1, p3, 0.5)",
			Forms:   scalesSignal("irise, idur, idec", ugens.New[linen]),
		},
		builtin.Opcode{
			Name: "linenr", Facts: builtin.Releases, Family: family,
			Doc:     "Scales a signal by a straight rise. When the note ends, it lengthens it by dec seconds and decays by the factor atdec.",
			Params:  risesAndDecays + attenuates,
			Example: "out linenr(poscil:a(0.5, 440), 0.1, 0.3, 0.01)",
			Forms:   scalesSignal("irise, idec, iatdec", ugens.New[linenr]),
		},
	)
}

// riseAndDecay multiplies its first argument by two envelopes.
type riseAndDecay struct{ rise, decay generator }

func (u *riseAndDecay) apply(out, amp, temp []float64) {
	copy(out, amp)
	u.rise.scale(out, temp)
	u.decay.scale(out, temp)
}

type linen struct{ riseAndDecay }

func (u *linen) Init(c *ugens.Init) error {
	rise, duration, decay, rate := c.Float(1), c.Float(2), c.Float(3), c.Rate()
	if u.rise.skipped(c, duration, "the duration") {
		return nil
	}
	u.rise.playCopy(straightStroke(leg{to: 1}, nearest(rise*rate)), hold(1, forever))

	steady, falling := float64(duration*rate)+0.5, float64(decay*rate)+0.5
	step := -1.0
	if falling >= 1 {
		steady, step = steady-falling, -1/falling
	}
	u.decay.playCopy(hold(1, whole(steady)), ramp(1, step, forever))
	return nil
}

func (u *linen) Process(b *ugens.Block) {
	if out := b.Out(0); len(out) == 1 {
		out[0] = b.At(0, 0) * u.rise.next() * u.decay.next()
	} else {
		u.apply(out, b.In(0), b.Temp(0))
	}
}

type linenr struct {
	riseAndDecay
	waiting bool // for the release
	tail    [1]segment
}

func (u *linenr) Init(c *ugens.Init) error {
	rise, decay, attenuation := c.Float(1), c.Float(2), c.Float(3)
	p := newLayout(c, u.rise.list, 2)
	count := p.shortSamples(rise)
	if up := straightStroke(leg{to: 1}, count); count > 0 {
		// The last value of the rise stays until its control period is over.
		p.add(up)
		p.add(hold(up.after(count-1).start(), (p.ksmps-count%p.ksmps)%p.ksmps))
	}
	p.add(hold(1, forever))
	u.rise.adopt(&p)

	u.decay.playCopy(hold(1, forever))
	if u.waiting = decay > 0; !u.waiting {
		return nil
	}
	if err := checkDecay(attenuation); err != nil {
		return err
	}
	u.tail[0] = growth(1, ratio(1, attenuation, decay*p.rate), forever)
	u.decay.reserve()
	extend(c, decay)
	return nil
}

func checkDecay(attenuation float64) error {
	if !(attenuation > 0) {
		return fmt.Errorf("iatdec is %g, but the factor of an exponential decay must be above 0: try 0.01", attenuation)
	}
	return nil
}

func (u *linenr) Process(b *ugens.Block) {
	out, amp, temp := b.Out(0), b.In(0), b.Temp(0)
	if at := b.Release(); u.waiting && at < len(out) {
		u.apply(out[:at], amp, temp)
		out, amp, u.waiting = out[at:], amp[at:], false
		u.decay.play(u.tail[:]...)
	}
	u.apply(out, amp, temp)
}
