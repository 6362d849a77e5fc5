package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/ugens"
	"github.com/fmrender/fmrender/internal/ugens/delay"
)

func init() {
	const common = "iatt, idetk, kngain, kvibf, kvamp, ifn=-1, iminfreq=0"
	declare("wgflute", "Cook's slide flute. kjet, about 0.3, is the length of the air jet; iatt and idetk are the seconds taken to "+
		"start and stop blowing; kngain adds breath noise. It plays closest to kfreq if iminfreq is at most half of that.",
		"out wgflute(.8, 440, .32, .05, .1, .15, 5.5, .05, -1, 100)",
		"ares <- kamp, kfreq, kjet, "+common+", ijetrf=0.5, iendrf=0.5", ugens.New[flute])
	declare("wgclar", "Cook's clarinet. kstiff, about -0.3, is the stiffness of the reed; iatt and idetk are the seconds taken to "+
		"start and stop blowing; kngain adds breath noise. iminfreq is the lowest pitch that the note will reach.",
		"out wgclar(.8, 220, -.3, .05, .1, .1, 5.5, .05)",
		"ares <- kamp, kfreq, kstiff, "+common, ugens.New[clarinet])
}

// flute is a bore of one and a half periods, overblown by a jet. The pressure across the mouth
// travels down the jet, and x³ - x turns it into the flow that enters the bore.
// A line that is too short for its delay folds it, as in Csound, which raises the pitch a little.
type flute struct {
	breath
	bore, jet           delayline.Line
	jetEcho, endEcho    float64
	pole                float64 // of the low-pass filter at the open end
	end, low, withoutDC float64 // the last sample at the end, after that filter, and after the DC blocker
	level               float64 // the envelope, which overshoots to 1 and settles at fluteSustain
	settling            bool
}

const fluteSustain = 0.8

func (u *flute) Init(c *ugens.Init) (err error) {
	if c.Float(windLowest) < 0 && u.bore.Len() > 0 {
		return nil
	}
	*u = flute{jetEcho: c.Float(windLowest + 1), endEcho: c.Float(windLowest + 2), pole: 0.7 - 2205/c.SR}
	length := boreLength(c)
	if u.bore, err = delay.Keep(c, u.bore, length, false); err != nil {
		return err
	}
	if u.jet, err = delay.Keep(c, u.jet, math.Floor(length/2), false); err != nil {
		return err
	}
	return u.start(c, c.Float(windRelease))
}

func (u *flute) Process(b *ugens.Block) {
	out, amps, hz, jet := b.Out(0), b.In(windAmp), b.In(windFreq), b.In(windEmbouchure)
	u.shape(out, b)
	rise, fall, pass, perUnit := 441/u.sr, 100/u.sr, 1-math.Abs(u.pole), 1/u.fullScale
	for i, factor := range out {
		if u.settling {
			u.level = max(u.level-fall, fluteSustain)
		} else if u.level += rise; u.level >= 1 {
			u.level, u.settling = 1, true
		}
		amp, length := float64(amps[i]*perUnit), 1.5*u.sr/hz[i]-2
		level := max(u.level-float64(fluteSustain*u.released(i)), 0)
		pressure := float64((1.1 + float64(0.2*amp)) / fluteSustain * level * factor)

		low := float64(u.pole*u.low) - float64(pass*u.end)
		u.withoutDC, u.low = low-u.low+float64(0.99*u.withoutDC), low
		u.jet.Push(pressure - float64(u.jetEcho*u.withoutDC))
		x := u.jet.Folded(length * jet[i])
		u.bore.Push(min(max(x*(float64(x*x)-1), -1), 1) + float64(u.endEcho*u.withoutDC))
		u.end = u.bore.Folded(length)
		out[i] = u.end * (0.42 * (amp + 0.001) * u.fullScale)
	}
	u.frame += len(out)
}

// clarinet is a bore of half a period, closed by a reed whose reflection is linear in the
// pressure across it, until it shuts (Smith, 1986).
type clarinet struct {
	breath
	bore         delayline.Line
	bell, before float64 // the last two samples at the bell
}

// clarinetRing is how long the bore sounds on after the note, in seconds.
const clarinetRing = 0.1

func (u *clarinet) Init(c *ugens.Init) (err error) {
	if c.Float(windLowest) < 0 && u.bore.Len() > 0 {
		return nil
	}
	*u = clarinet{}
	c.ExtendRelease(int(clarinetRing * c.SR / float64(c.Orchestra().Ksmps)))
	if u.bore, err = delay.Keep(c, u.bore, boreLength(c), false); err != nil {
		return err
	}
	return u.start(c, c.Float(windAttack)) // as measured in Csound
}

func (u *clarinet) Process(b *ugens.Block) {
	out, amps, hz, stiffness := b.Out(0), b.In(windAmp), b.In(windFreq), b.In(windEmbouchure)
	u.shape(out, b)
	perUnit := 1 / u.fullScale
	for i, factor := range out {
		amp := float64(amps[i] * perUnit)
		pressure := float64((0.55 + float64(0.3*amp)) * max(1-u.released(i), 0) * factor)
		across := float64(-0.95/2*(u.bell+u.before)) - pressure
		reflection := min(max(0.7+float64(stiffness[i]*across), -1), 1)
		u.bore.Push(pressure + float64(across*reflection))
		u.bell, u.before = u.bore.Folded(0.5*u.sr/hz[i]-1.5), u.bell
		out[i] = u.bell * ((amp + 0.001) * u.fullScale)
	}
	u.frame += len(out)
}
