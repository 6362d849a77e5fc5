package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("lpf18", "A resonant three-pole low-pass filter, at 18 dB an octave, with distortion after it.", `
			xfco: the cutoff in Hz, from 0 to sr/2
			xres: the resonance, from 0 to a little over 1, where it oscillates
			xdist: the distortion, from 0 up; a low cutoff and a high resonance add to it`,
		saw+"out lpf18(asaw, expon:k(4000, p3, 200), .8, .3) / 2",
		builtin.Form{Signature: "ares <- asig, xfco, xres, xdist, iskip=0", New: ugens.New[threePole]})
}

// polynomial returns c[0] + c[1] x + c[2] x² ...
func polynomial(x float64, c ...float64) (y float64) {
	for i := len(c) - 1; i >= 0; i-- {
		y = float64(y*x) + c[i]
	}
	return y
}

// threePole is three bilinear one-pole stages, with tanh in the feedback and at the output. Its laws
// were fitted to Csound's responses.
type threePole struct {
	tuning
	fullScale, gain, feedback, drive float64
	last                             [4]float64 // the input of the first stage, then the output of each
}

func (u *threePole) Init(c *ugens.Init) error {
	if u.fullScale = c.ZeroDBFS; u.watchAll(c) {
		u.last = [4]float64{}
	}
	return nil
}

func (u *threePole) Process(b *ugens.Block) { u.play(b, u) }

func (u *threePole) tune() {
	f := float64(2 * u.control[0] * u.perCycle)
	u.gain = polynomial(f, 0.0008, 0.859, 1.52145, -1.3764)
	u.feedback = u.control[1] * polynomial(2*u.gain, 8.4974, -14.934, 10.963, -2.7079)
	u.drive = 1 + float64(u.control[2]*(1.5+float64(2*u.feedback*(1-f))))
}

func (u *threePole) run(lo, hi int) {
	out, g, pole, perUnit := u.out[0][lo:hi], u.gain, 1-2*u.gain, 1/u.fullScale
	x, y1, y2, y3 := u.last[0], u.last[1], u.last[2], u.last[3]
	for i, in := range u.in[lo:hi] {
		x0 := float64(in*perUnit) - saturate(u.feedback*y3)
		s1 := float64((x0+x)*g) + float64(pole*y1)
		s2 := float64((s1+y1)*g) + float64(pole*y2)
		x, y1, y2, y3 = x0, s1, s2, float64((s2+y2)*g)+float64(pole*y3)
		out[i] = saturate(y3*u.drive) * u.fullScale
	}
	u.last = [...]float64{x, y1, y2, y3}
}
