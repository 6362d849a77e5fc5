package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

func init() {
	const strike = "astrike = (phasor:a(1234) - .5) * expon:a(1, .01, .01)\n"
	builtin.Declare(builtin.Opcode{
		Name: "streson", Family: family,
		Doc: "A string that rings in sympathy with a signal.",
		Params: `
			ares: the string
			asig: the signal that drives it
			kfreq: the pitch in Hz, from 20
			kgain: what is left after each cycle, from -1 to 1; if negative, only the odd partials of the octave below ring`,
		Example: strike + "out streson(astrike, 220, .98)",
		Forms:   form("ares <- asig, kfreq, kgain", ugens.New[stringResonator]),
	}, builtin.Opcode{
		Name: "wguide1", Family: family,
		Doc: "The simplest waveguide: a delay of one period and a low-pass filter, in a loop.",
		Params: `
			ares: the waveguide
			asig: the signal that drives it
			xfreq: the pitch in Hz, from 5
			kcutoff: the half-power point of the filter, in Hz
			kfeedback: the gain of the loop, from -1 to 1`,
		Example: strike + "out wguide1(astrike, 220, 5000, .98)",
		Forms:   form("ares <- asig, xfreq, kcutoff, kfeedback", ugens.New[waveguides]),
	}, builtin.Opcode{
		Name: "wguide2", Family: family,
		Doc: "Two waveguides that share their feedback, like a struck plate.",
		Params: `
			ares: the sum of the waveguides
			asig: the signal that drives them
			xfreq1, xfreq2: the pitch of each in Hz, from 5
			kcutoff1, kcutoff2: the half-power point of each one's filter, in Hz
			kfeedback1, kfeedback2: the gains of the loop, which should add up to less than 0.5`,
		Example: strike + "out wguide2(astrike, 220, 347, 5000, 3000, .25, .24)",
		Forms:   form("ares <- asig, xfreq1, xfreq2, kcutoff1, kcutoff2, kfeedback1, kfeedback2", ugens.New[waveguides]),
	})
}

// stringResonator is the loop of Jaffe and Smith: a delay, a two-point average worth half a
// sample, and an allpass filter for the rest of the period.
type stringResonator struct {
	line           delayline.Line
	sr             float64
	input, allpass float64 // the states of the two filters
}

const lowestString = 20 // hertz

func (u *stringResonator) Init(c *ugens.Init) (err error) {
	*u = stringResonator{sr: c.SR}
	u.line, err = reuse.Line(c, u.line, math.Ceil(c.SR/lowestString), false)
	return err
}

func (u *stringResonator) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	input, allpass := u.input, u.allpass
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2)
		whole, fraction := delayline.TwoPoint.Split(u.sr/max(b.At(1, lo), lowestString) - 0.5)
		age, a, gain := max(whole, 1), (1-fraction)/(1+fraction), b.At(2, lo)
		for i := lo; i < hi; i++ {
			x := in[i] + u.line.At(age)
			mean := float64((x + input) * 0.5)
			tuned := allpass + float64(a*mean)
			input, allpass, out[i] = x, mean-float64(a*tuned), tuned
			u.line.Push(gain * tuned)
		}
	}
	u.input, u.allpass = input, allpass
}

// waveguides is one or two delay loops. Their sum is the output, and feeds them all on the next sample.
type waveguides struct {
	line   delayline.Line
	guides []guide
	sr     float64
	last   float64
}

type guide struct {
	hz, cutoff, pole, low float64
	end                   delayline.Tap
}

const lowestGuide = 5 // hertz

func (u *waveguides) Init(c *ugens.Init) (err error) {
	*u = waveguides{sr: c.SR, guides: make([]guide, len(builtin.Setup(c).Args)/3)}
	for i := range u.guides {
		u.guides[i] = guide{hz: math.NaN(), cutoff: math.NaN()}
	}
	u.line, err = reuse.Line(c, u.line, math.Ceil(c.SR/lowestGuide)+2, false)
	return err
}

func (u *waveguides) Process(b *ugens.Block) {
	var hz, cutoff, feedback [2][]float64
	n := len(u.guides)
	for g := range n {
		hz[g], cutoff[g], feedback[g] = b.In(1+g), b.In(1+n+g), b.In(1+2*n+g)
	}
	out, y := b.Out(0), u.last
	for i, x := range b.In(0) {
		for g := range n {
			x += float64(feedback[g][i] * y)
		}
		u.line.Push(x)
		y = 0
		for g := range n {
			w := &u.guides[g]
			if cutoff[g][i] != w.cutoff {
				w.cutoff, w.pole = cutoff[g][i], biquad.HalfPowerPole(cutoff[g][i]/u.sr)
			}
			if hz[g][i] != w.hz {
				w.hz, w.end = hz[g][i], u.line.Tap(u.sr/max(hz[g][i], lowestGuide))
			}
			w.low = float64((1-w.pole)*u.line.AtTap(w.end)) + float64(w.pole*w.low)
			y += w.low
		}
		out[i] = y
	}
	u.last = y
}
