package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "wgbrass", Family: family,
		Doc: "Cook's brass: lips, as a resonance, open on a bore of two periods. It needs an iminfreq below half of kfreq to be in tune, " +
			"and sounds on for 0.1 s after the note.",
		Params: playedParams + vibratoParams + lowestParam + `
			ktens: the tension of the lips, from 0 to 1; at 0.5 they resonate at kfreq, and each 0.25 is an octave
			iatt: as in Csound, not the attack but the seconds before the end of the note at which the breath starts to fall
			kvamp: the depth of the vibrato, as a fraction of the greatest pressure`,
		Resumes: "iminfreq<0",
		Example: "out wgbrass(.8, 330, .5, .1, 6, .02, -1, 100) / 4",
		Forms:   form("ares <- kamp, kfreq, ktens, iatt, kvibf, kvamp, ifn=-1, iminfreq=0", ugens.New[brass]),
	})
}

// brass joins mouth and bore through lips whose opening is the square of their displacement.
type brass struct {
	bore              tunedLine
	lips              resonator
	breath            voicing.Envelope
	vibrato           voicing.Wave
	sr, fullScale     float64
	passed, withoutDC float64 // the last sample through the lips, and after the DC blocker
	frame, stopAt     int
}

func (u *brass) Init(c *ugens.Init) (err error) {
	const lowest = 7
	extend(c, 0.1)
	if !(c.Float(lowest) < 0 && u.sr != 0) {
		*u = brass{sr: c.SR, fullScale: c.ZeroDBFS}
		if u.bore.line, err = reuse.Line(c, u.bore.line, lowestPeriod(c, lowest), false); err != nil {
			return err
		}
	}
	u.breath = voicing.Envelope{Sustain: 1, Level: u.breath.Level}
	u.frame, u.stopAt = 0, framesBeforeEnd(c, math.Trunc(c.Float(3)*c.KR()))
	return u.vibrato.Open(c, c.Float(6))
}

func (u *brass) Process(b *ugens.Block) {
	out, wobble := b.Out(0), b.Temp(0)
	vibrate(wobble, b, &u.vibrato, 4, 1/u.sr, eitherWay)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2)
		amp, hz, left := b.At(0, lo)/u.fullScale, b.At(1, lo), u.stopAt-u.frame-lo
		if u.frame+lo == 0 {
			u.breath.Rise = amp * 22.05 / u.sr
		}
		if left == 0 {
			u.breath.Release(amp * 110.25 / u.sr)
		} else if left > 0 && left < hi-lo {
			hi = lo + left
		}
		u.breath.Fill(out[lo:hi])
		u.bore.tune(2*u.sr/hz + 2)
		u.lips.tune(hz*simd.Exp2Of(float64(4*b.At(2, lo))-2)/u.sr, 0.997)
		for i := lo; i < hi; i++ {
			mouth, bore := float64(0.3*(float64(amp*out[i])+wobble[i])), float64(0.85*u.bore.y1)
			opening := u.lips.step(float64(0.03 * (mouth - bore)))
			passed := bore + float64(min(opening*opening, 1)*(mouth-bore))
			u.passed, u.withoutDC = passed, passed-u.passed+float64(0.99*u.withoutDC)
			out[i] = 3.5 * u.fullScale * u.bore.pass(u.withoutDC)
		}
	}
	u.frame += len(out)
}
