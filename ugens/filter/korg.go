package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = `
		xQ: the resonance, from 1 to 10, where it oscillates; an audio signal is held to that range
		knlp: if not 0, the loop saturates
		ksaturation: the gain into the saturation, from 1 up` + cutoffParam
	const signature = "ares <- asig, xcf, xQ, knlp=0, ksaturation=1, iskip=0"
	declare("K35_lpf", "The low-pass filter of the Korg MS-10 and MS-20, at 12 dB an octave, after Pirkle.", params,
		saw+"out K35_lpf(asaw, expon:k(3000, p3, 200), 8) / 2",
		builtin.Form{Signature: signature, New: ugens.New[korg35]})
	declare("K35_hpf", "The high-pass filter of the Korg MS-10 and MS-20, at 6 dB an octave, after Pirkle.", params,
		saw+"out K35_hpf(asaw, expon:k(200, p3, 3000), 8) / 3",
		builtin.Form{Signature: signature, New: func() ugens.Unit { return &korg35{highPass: true} }})
}

// korg35 is a one-pole filter, then a loop of gain K through a low-pass and a high-pass one.
type korg35 struct {
	tuning
	highPass, limits bool
	gain, k, scale   float64
	first, low, high float64 // the states
	stored           float64 // their share of the loop, by the last sample's tuning, as in Csound
}

func (u *korg35) Init(c *ugens.Init) error {
	if u.limits = builtin.Setup(c).Kind(2) == wire.A; u.watchAll(c) {
		u.first, u.low, u.high, u.stored = 0, 0, 0, 0
	}
	u.offerSweep(c, 2)
	return nil
}

func (u *korg35) Process(b *ugens.Block) { u.play(b, u) }

func (u *korg35) tune() {
	u.gain = u.share()
	u.k, u.scale = u.loop(u.gain, u.control[1])
}

// loop returns its gain and the scale that solves it, for a share g and a resonance q.
func (u *korg35) loop(g, q float64) (k, scale float64) {
	if u.limits {
		q = min(max(q, 1), 10)
	}
	k = 0.01 + float64(0.199*q)
	return k, 1 / (1 - float64(k*g*(1-g)))
}

func (u *korg35) saturated(x float64) float64 {
	if u.control[2] == 0 {
		return x
	}
	return saturate(x * u.control[3])
}

func (u *korg35) run(lo, hi int) {
	out, g, k, scale := u.out[0][lo:hi], u.gain, u.k, u.scale
	first, low, high, stored := u.first, u.low, u.high, u.stored
	for i, x := range u.in[lo:hi] {
		if u.swept > 0 {
			g = shareOf(u.tangents[lo+i])
			k, scale = u.loop(g, u.second[lo+i])
		}
		var y, taken float64
		rest := 1 - g
		if y, first = lowPass(x, first, g); u.highPass {
			y = u.saturated(float64(k * scale * (x - y + stored)))
			taken, high = lowPass(y, high, g)
			_, low = lowPass(y-taken, low, g)
			out[i], stored = y/k, float64(rest*(low-float64(g*high)))
		} else {
			y = u.saturated(float64(scale * (y + stored)))
			out[i], low = lowPass(y, low, g)
			_, high = lowPass(float64(k*out[i]), high, g)
			stored = float64(rest * (float64(k*rest*low) - high))
		}
	}
	u.first, u.low, u.high, u.stored = first, low, high, stored
}
