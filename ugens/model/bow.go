package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "wgbow", Family: family,
		Doc: "A bowed string, after Smith and Cook.",
		Params: playedParams + vibratoParams + lowestParam + `
			kpres: how easily the bow slips, from about 1 to 5; usually 3
			krat: the bow's distance from the bridge, as a fraction of the string; from about 0.025 to 0.23
			kvamp: the depth of the vibrato, as a fraction of the string; about 0.01`,
		Resumes: "iminfreq<0",
		Example: "out wgbow(.8, 220, 3, .127, 6, line:k(0, 1, .01), -1, 100)",
		Forms:   form("ares <- kamp, kfreq, kpres, krat, kvibf, kvamp, ifn=-1, iminfreq=0", ugens.New[bowedString]),
	})
}

// grip returns the share of a difference in velocity that a bow passes to a string:
// (|slope difference| + 0.75)^-4, and at most 1.
func grip(difference, slope float64) float64 {
	x := math.Abs(difference*slope) + 0.75
	if x <= 1 {
		return 1
	}
	x *= x
	return 1 / (x * x)
}

// bowedString is two lines that meet at the bow: one to the nut and back, and one to the bridge,
// which filters the wave and drives the body.
type bowedString struct {
	neck, bridge          delayline.Line
	vibrato               voicing.Wave
	stroke                voicing.Envelope
	body                  resonator
	late                  float64 // the vibrato, which acts a sample late
	length, place         float64
	sr, fullScale         float64
	atNut, atBridge, lost float64 // lost is the state of the bridge's filter
}

func (u *bowedString) Init(c *ugens.Init) (err error) {
	const lowest = 7
	if c.Float(lowest) < 0 && u.neck.Len() > 0 {
		u.vibrato.Table, err = c.Table(c.Float(6))
		return err
	}
	*u = bowedString{sr: c.SR, fullScale: c.ZeroDBFS, stroke: voicing.NewEnvelope(c.SR, 0.02, 0.005, 0.9)}
	u.body.tune(500/c.SR, 0.85)
	length := lowestPeriod(c, lowest)
	if u.neck, err = reuse.Line(c, u.neck, length, false); err != nil {
		return err
	}
	if u.bridge, err = reuse.Line(c, u.bridge, math.Floor(length/2), false); err != nil {
		return err
	}
	return u.vibrato.Open(c, c.Float(6))
}

func (u *bowedString) Process(b *ugens.Block) {
	out, wobble, pole := b.Out(0), b.Temp(0), 0.6-2205/u.sr
	u.stroke.Fill(out)
	vibrate(wobble, b, &u.vibrato, 4, 1/u.sr, 0)
	atNut, atBridge, lost, body, pass := u.atNut, u.atBridge, u.lost, u.body, 0.95*(1-math.Abs(pole))
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2, 3)
		amp, length, slope, place := b.At(0, lo), u.sr/b.At(1, lo)-4, b.At(2, lo), b.At(3, lo)
		speed, gain, far := 0.03+float64(0.2*amp/u.fullScale), 1.8*0.2*amp, float64(length*(1-place))
		if length != u.length || place != u.place { // As in Csound, a new length starts without vibrato.
			u.length, u.place, u.late = length, place, 0
		}
		bridgeEnd, neckEnd, shift := u.bridge.Tap(length*place), u.neck.Tap(far), 0.0
		for i := lo; i < hi; i++ {
			lost = float64(pass*atBridge) + float64(pole*lost)
			difference := float64(speed*out[i]) + (lost + atNut)
			push := float64(difference * grip(difference, slope))
			u.neck.Push(push - lost)
			u.bridge.Push(push - atNut)
			if u.late != shift {
				shift = u.late
				neckEnd = u.neck.Tap(far + float64(length*shift))
			}
			atNut, atBridge, u.late = u.neck.AtTap(neckEnd), u.bridge.AtTap(bridgeEnd), wobble[i]
			out[i] = gain * body.band(atBridge)
		}
	}
	u.atNut, u.atBridge, u.lost, u.body = atNut, atBridge, lost, body
}
