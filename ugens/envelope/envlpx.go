package envelope

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const tabled = risesAndDecays + attenuates + `
		ifn: a table with the shape of the rise, whose guard point is not 0
		iatss: what the steady state multiplies by, not 0; 1 keeps it level
		ixmod: bends the steady state, from -0.95, for an early change, to 0.95, for a late one`
	const rise = "irise ftgen 0, 0, 257, 9, 0.25, 1, 0\n"
	builtin.Declare(
		builtin.Opcode{
			Name: "envlpx", Family: family,
			Doc: "Scales a signal by a rise from a table, a steady state that changes by the factor atss, and an exponential decay " +
				"by the factor atdec. A negative atss is a factor a second. xmod, up to 0.95 either way, hastens (below 0) or delays the change.",
			Params:  tabled + lasts,
			Example: rise + "out envlpx(poscil:a(0.5, 440), 0.1, p3, 0.4, irise, 0.5, 0.01)",
			Forms:   scalesSignal("irise, idur, idec, ifn, iatss, iatdec, ixmod=0", ugens.New[envlpx]),
		},
		builtin.Opcode{
			Name: "envlpxr", Facts: builtin.Releases, Family: family,
			Doc: "Scales a signal by a rise from a table, a steady state that changes by the factor atss a second, and an exponential decay " +
				"that starts when the note ends. It lengthens the note and fills " +
				"its whole release; with rind not 0 it does neither, and takes dec seconds.",
			Params:  tabled + "\nirind: 0 to lengthen the note, or 1 for a decay of its own length",
			Example: rise + "out envlpxr(poscil:a(0.5, 440), 0.1, 0.3, irise, 0.5, 0.01)",
			Forms:   scalesSignal("irise, idec, ifn, iatss, iatdec, ixmod=0, irind=0", ugens.New[envlpxr]),
		},
	)
}

// rising returns the way through the table in so many seconds, and takes the table for the generator.
func (g *generator) rising(c *ugens.Init, number, seconds float64) (s segment, err error) {
	if g.table, err = c.Table(number); err != nil {
		return s, err
	}
	if s.shape = tableRise; builtin.Setup(c).Audio {
		s.shape = lateRise
	}
	if seconds > 0 {
		s.step = min(math.Floor((1<<riseBits)/(seconds*c.Rate())), 1<<riseBits)
		s.count = whole(math.Ceil((1 << riseBits) / s.step))
	}
	return s, nil
}

// steadyState returns a curve that leaves the last point of the table and has changed by factor
// after so many steps. The modifier bends it by moving the level that it tends to.
func (g *generator) steadyState(factor, modifier, steps float64) (segment, error) {
	peak := g.table.Data[g.table.Len()]
	switch {
	case peak == 0:
		return segment{}, fmt.Errorf("the rise in table %d ends on 0, so the rest of the envelope would be silent; "+
			"a size of a power of two plus one keeps a table's last point", g.table.Number)
	case factor == 0:
		return segment{}, errors.New("iatss is 0; 1 keeps the steady state level")
	case factor == 1 || modifier == 0:
		return growth(peak, ratio(1, factor, steps), forever), nil
	case !(math.Abs(modifier) <= 0.95):
		return segment{}, fmt.Errorf("ixmod is %g, but must lie between -0.95 and 0.95", modifier)
	}
	bias := math.Sin(math.Sin(modifier))
	curve := math.Log(factor * (1 + bias) / (1 - bias))
	return bend(leg{from: peak, curve: curve, to: peak * factor}, steps, forever), nil
}

type envlpx struct{ generator }

func (u *envlpx) Init(c *ugens.Init) error {
	rise, duration, decay, rate := max(c.Float(1), 0), c.Float(2), c.Float(3), c.Rate()
	factor, attenuation := c.Float(5), c.Float(6)
	if !(duration > 0) && u.list != nil {
		return nil
	}
	up, err := u.rising(c, c.Float(4), rise)
	if err != nil {
		return err
	}
	if u.skipped(c, duration, "the duration") {
		up.step, up.count = 0, forever
		u.playCopy(up)
		return nil
	}

	p := newLayout(c, u.list, 2)
	count := p.shortSamples(duration - decay - rise)
	steps := float64(count)
	if factor < 0 || count <= 4 {
		steps = rate
	}
	steady, err := u.steadyState(math.Abs(factor), c.Float(7), steps)
	if err != nil {
		return err
	}
	steady.count = count

	fall := 0.0
	if decay > 0 {
		if err := checkDecay(attenuation); err != nil {
			return err
		}
		fall = ratio(1, attenuation, decay*rate)
	}
	level := steady.after(count).start()
	if count == 0 {
		level = steady.from // without a steady state, Csound leaves out the level that ixmod's curve tends to
	}
	p.add(up)
	p.add(steady)
	p.add(growth(level, fall, forever))
	u.adopt(&p)
	return nil
}

func (u *envlpx) Process(b *ugens.Block) {
	if out := b.Out(0); len(out) == 1 {
		out[0] = b.At(0, 0) * u.next()
	} else {
		copy(out, b.In(0))
		u.scale(out, b.Temp(0))
	}
}

type envlpxr struct {
	generator
	note        builtin.NoteHost
	waiting     bool // for the release
	attenuation float64
	length      float64 // of an independent decay, in samples
	perPeriod   float64 // samples in a period of the orchestra; 0 for an independent decay
	tail        [2]segment
}

func (u *envlpxr) Init(c *ugens.Init) error {
	up, err := u.rising(c, c.Float(3), c.Float(1))
	if err != nil {
		return err
	}
	steady, err := u.steadyState(math.Abs(c.Float(4)), c.Float(6), c.Rate())
	if err != nil {
		return err
	}
	u.playCopy(up, steady)
	u.reserve()

	decay := c.Float(2)
	u.note, u.waiting, u.attenuation, u.length, u.perPeriod = builtin.HostOf(c), true, c.Float(5), 0, 0
	switch {
	case !(decay > 0):
		return nil
	case c.Float(7) == 0:
		extend(c, decay)
		u.perPeriod = float64(builtin.HostOf(c).Orchestra().Ksmps) * c.Rate() / c.SR
	default:
		u.length = float64(nearest(decay*c.KR())) * c.Rate() / c.KR()
	}
	return checkDecay(u.attenuation)
}

func (u *envlpxr) Process(b *ugens.Block) {
	out, temp := b.Out(0), b.Temp(0)
	copy(out, b.In(0))
	if at := b.Release(); u.waiting && at < len(out) {
		u.scale(out[:at], temp)
		out = out[at:]
		u.release()
	}
	u.scale(out, temp)
}

// release starts the decay after one more sample. The steady state has moved on a step by then.
func (u *envlpxr) release() {
	shown := u.next()
	level := shown
	if u.shape < tableRise {
		level = u.next()
	}
	fall := 0.0
	if length := u.length + float64(u.perPeriod*float64(u.note.ExtraTime())); length > 0 {
		fall = ratio(1, u.attenuation, length)
	}
	u.waiting, u.tail = false, [2]segment{hold(shown, 1), growth(level*fall, fall, forever)}
	u.play(u.tail[:]...)
}
