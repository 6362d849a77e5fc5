package model

import (
	"cmp"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

func init() {
	const common = "iatt, idetk, kngain, kvibf, kvamp, ifn=-1, iminfreq=0"
	builtin.Declare(builtin.Opcode{
		Name: "wgflute", Family: family, Facts: builtin.Draws,
		Doc: "Cook's slide flute. It plays closest to kfreq if iminfreq is at most half of that.",
		Params: breathParams + `
			kjet: the length of the air jet over that of the bore, from about 0.08 to 0.56
			iatt: no effect, as in Csound; the breath starts in 2 ms
			ijetrf: the share of the returning wave that bends the jet, about 0.5
			iendrf: the share of the returning wave that enters the bore again, about 0.5`,
		Resumes: "iminfreq<0",
		Example: "out wgflute(.8, 440, .32, .05, .1, .15, 5.5, .05, -1, 100)",
		Forms:   form("ares <- kamp, kfreq, kjet, "+common+", ijetrf=0.5, iendrf=0.5", ugens.New[flute]),
	}, builtin.Opcode{
		Name: "wgclar", Family: family, Facts: builtin.Draws,
		Doc: "Cook's clarinet. It sounds on for 0.1 s after the note.",
		Params: breathParams + `
			kstiff: no effect, as in Csound; the slope of the reed is always -0.3
			iatt: as in Csound, not the attack but the seconds before the end of the note at which the breath starts to fall`,
		Resumes: "iminfreq<0",
		Example: "out wgclar(.8, 220, -.3, .05, .1, .1, 5.5, .05)",
		Forms:   form("ares <- kamp, kfreq, kstiff, "+common, ugens.New[clarinet]),
	})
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
	envelope            voicing.Envelope
}

const fluteSustain = 0.8

func (u *flute) Init(c *ugens.Init) (err error) {
	if c.Float(windLowest) < 0 && u.bore.Len() > 0 {
		return u.goOn(c, float64(c.Float(windRelease)*c.KR()))
	}
	*u = flute{jetEcho: c.Float(windLowest + 1), endEcho: c.Float(windLowest + 2), pole: 0.7 - 2205/c.SR}
	u.envelope = voicing.Envelope{Rise: 441 / c.SR, Fall: 100 / c.SR, Sustain: fluteSustain}
	length := lowestPeriod(c, windLowest)
	if u.bore, err = reuse.Line(c, u.bore, length, false); err != nil {
		return err
	}
	if u.jet, err = reuse.Line(c, u.jet, math.Floor(length/2), false); err != nil {
		return err
	}
	return u.start(c, float64(c.Float(windRelease)*c.KR()))
}

func (u *flute) Process(b *ugens.Block) {
	out, pass := b.Out(0), 1-math.Abs(u.pole)
	u.shape(out, b, false)
	levels := b.Temp(0)
	u.envelope.Fill(levels)
	for i, level := range levels {
		out[i] *= u.released(i, level, fluteSustain)
	}
	end, low, withoutDC := u.end, u.low, u.withoutDC
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, windAmp, windFreq, windEmbouchure)
		amp, length := b.At(windAmp, lo)/u.fullScale, 1.5*u.sr/b.At(windFreq, lo)-2
		pressure, gain := (1.1+float64(0.2*amp))/fluteSustain, 0.42*(amp+0.001)*u.fullScale
		lip, foot := u.jet.Tap(length*b.At(windEmbouchure, lo)), u.bore.Tap(length)
		for i := lo; i < hi; i++ {
			filtered := float64(u.pole*low) - float64(pass*end)
			withoutDC, low = filtered-low+float64(0.99*withoutDC), filtered
			u.jet.Push(float64(pressure*out[i]) - float64(u.jetEcho*withoutDC))
			x := u.jet.AtTap(lip)
			u.bore.Push(clip(x*(float64(x*x)-1)) + float64(u.endEcho*withoutDC))
			end = u.bore.AtTap(foot)
			out[i] = end * gain
		}
	}
	u.end, u.low, u.withoutDC = end, low, withoutDC
	u.frame += len(out)
}

// clip holds x between -1 and 1.
func clip(x float64) float64 {
	if math.Abs(x) > 1 {
		return math.Copysign(1, x)
	}
	return x
}

// clarinet is a bore of half a period, closed by a reed whose reflection is linear in the
// pressure across it, until it shuts (Smith, 1986).
type clarinet struct {
	breath
	bore         delayline.Line
	bell, before float64 // the last two samples at the bell
	full         float64 // the pressure, which kamp sets in the first period, as in Csound; 0 before that
}

// clarinetRing is how long the bore sounds on after the note, in seconds.
const clarinetRing = 0.1

func (u *clarinet) Init(c *ugens.Init) (err error) {
	extend(c, clarinetRing)
	lead := math.Trunc(c.Float(windAttack) * c.KR()) // as measured in Csound
	if c.Float(windLowest) < 0 && u.bore.Len() > 0 {
		u.full = 0
		return u.goOn(c, lead)
	}
	*u = clarinet{}
	if u.bore, err = reuse.Line(c, u.bore, lowestPeriod(c, windLowest), false); err != nil {
		return err
	}
	return u.start(c, lead)
}

func (u *clarinet) Process(b *ugens.Block) {
	out, bell, before := b.Out(0), u.bell, u.before
	u.shape(out, b, true)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, windAmp, windFreq)
		amp := b.At(windAmp, lo) / u.fullScale
		u.full = cmp.Or(u.full, 0.55+float64(0.3*amp))
		full, gain := u.full, (amp+0.001)*u.fullScale
		end := u.bore.Tap(0.5*u.sr/b.At(windFreq, lo) - 1.5)
		for i := lo; i < hi; i++ {
			pressure := float64(u.released(i, full, full) * out[i])
			across := float64(-0.95/2*(bell+before)) - pressure
			u.bore.Push(pressure + float64(across*clip(0.7-float64(0.3*across))))
			bell, before = u.bore.AtTap(end), bell
			out[i] = bell * gain
		}
	}
	u.bell, u.before = bell, before
	u.frame += len(out)
}
