package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/ugens"
)

const biquadParams = `
	xb0, xb1, xb2: the weights of the input and its last two samples
	xa0, xa1, xa2: the weights of the output and its last two samples; a0 is not 0`

func init() {
	weighted := recipe{design: func(s *section) {
		c := &s.control
		s.normalise(c[0], c[1], c[2], c[3], c[4], c[5])
	}}
	declare("pareq", "One band of an equaliser, with gain kv at kc: a peak (imode 0), a low shelf (1) or a high shelf (2).", `
			kc: the centre or the corner in Hz, from 0 to sr/2
			kv: the gain there, as a factor from 0 up; 1 is flat
			kq: the quality, above 0; 0.707 gives a shelf without a bump
			imode: 0 for a peak, 1 for a low shelf, 2 for a high shelf`,
		saw+"out pareq(asaw, expon:k(300, p3, 3000), 4, 3) / 2",
		recipe{trig: halfAngle, design: designPareq}.form("ares <- asig, kc, kv, kq, imode=0, iskip=0"))
	declare("biquad", "The general second-order filter: a0 y[n] + a1 y[n-1] + a2 y[n-2] = b0 x[n] + b1 x[n-1] + b2 x[n-2].", biquadParams,
		saw+"out biquad(asaw, .01, .02, .01, 1, -1.8, .85)",
		weighted.form("ares <- asig, kb0, kb1, kb2, ka0, ka1, ka2, iskip=0"))
	declare("biquada", "The general second-order filter, with weights that may change in every sample.", biquadParams,
		saw+"out biquada(asaw, a(.01), a(.02), a(.01), line:a(1, p3, 1.1), line:a(-1.8, p3, -1.6), a(.85))",
		builtin.Form{Signature: "ares <- asig, ab0, ab1, ab2, aa0, aa1, aa2, iskip=0", New: ugens.New[biquada]})
	declare("eqfil", "Regalia and Mitra's equaliser: a peak or a dip at kcf, and a gain of 1 far from it.", `
			kcf: the centre in Hz, from 0 to sr/2
			kbw: the width in Hz, from 0 to sr/2
			kgain: the gain at the centre, as a factor; 1 is flat`,
		saw+"out eqfil(asaw, expon:k(300, p3, 3000), 200, 4) / 2",
		recipe{structure: direct2, design: designEqfil}.form("ares <- asig, kcf, kbw, kgain, iskip=0"))
	declare("bqrez", "A resonant second-order filter: low-pass (imode 0), high-pass (1), band-pass (2), notch (3) or all-pass (4).", `
			xfco: the cutoff or the centre in Hz, from 0 to sr/2
			xres: the quality, from about 1 to 100
			imode: 0 low-pass, 1 high-pass, 2 band-pass, 3 notch, 4 all-pass`,
		saw+"out bqrez(asaw, expon:k(3000, p3, 200), 5) / 4",
		recipe{modes: 5, trig: halfAngle, design: designBqrez}.form("ares <- asig, xfco, xres, imode=0, iskip=0"))
}

// normalise sets the coefficients from a difference equation in which y[n] has the weight a0.
func (s *section) normalise(b0, b1, b2, a0, a1, a2 float64) {
	g := 1 / a0
	f := &s.first
	f.B0, f.B1, f.B2, f.A1, f.A2 = b0*g, b1*g, b2*g, a1*g, a2*g
}

func designPareq(s *section) {
	s.first.Coefficients = biquad.Equaliser(s.mode, s.sin/s.cos, s.control[1], s.control[2])
}

// designBqrez has the poles of Bristow-Johnson's cookbook. As in Csound, the low-pass and
// high-pass filters have a gain of 2, and the band-pass filter's grows with the resonance.
func designBqrez(s *section) {
	cos, alpha := float64((s.cos-s.sin)*(s.cos+s.sin)), s.sin*s.cos/s.control[1]
	b := [...][3]float64{
		{1 - cos, 2 * (1 - cos), 1 - cos},
		{1 + cos, -2 * (1 + cos), 1 + cos},
		{1 + cos, 0, -1 - cos},
		{1, -2 * cos, 1},
		{1 - alpha, -2 * cos, 1 + alpha},
	}[s.mode]
	s.normalise(b[0], b[1], b[2], 1+alpha, -2*cos, 1-alpha)
}

// designEqfil is a notch, plus the gain times the band that the notch takes away.
func designEqfil(s *section) {
	c := biquad.BandReject(s.control[0]*s.perCycle, s.control[1]*s.perCycle)
	band := float64(s.control[2] * (1 - c.B0))
	c.B0, c.B2 = c.B0+band, c.B2-band
	s.second.Coefficients = c
}

// biquada takes its weights as they come, since it has nothing to design.
type biquada struct{ x1, x2, y1, y2 float64 }

func (f *biquada) Init(c *ugens.Init) error {
	if c.Float(7) == 0 {
		*f = biquada{}
	}
	return nil
}

func (f *biquada) Process(b *ugens.Block) {
	out, x1, x2, y1, y2 := b.Out(0), f.x1, f.x2, f.y1, f.y2
	b0, b1, b2, a0, a1, a2 := b.In(1), b.In(2), b.In(3), b.In(4), b.In(5), b.In(6)
	for i, x := range b.In(0) {
		scale := 1 / a0[i]
		y := float64((float64(b0[i]*x)+float64(b1[i]*x1)+float64(b2[i]*x2)-float64(a2[i]*y2))*scale) - float64(a1[i]*scale*y1)
		out[i], x1, x2, y1, y2 = y, x, x1, y, y1
	}
	*f = biquada{x1, x2, y1, y2}
}
