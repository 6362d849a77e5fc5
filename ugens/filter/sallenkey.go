package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("skf", "The linear Sallen-Key filter, low-pass or high-pass at 12 dB an octave.", `
			xcf: the cutoff in Hz, from 0 to sr/2
			xK: the gain of the amplifier, from 1 to 3; 1.586 is flat, and 3 oscillates
			ihp: 0 for low-pass, 1 for high-pass`,
		saw+"out skf(asaw, expon:k(3000, p3, 200), 2.6) / 2",
		recipe{structure: direct2, trig: halfAngle, design: designSallenKey}.form("ares <- asig, xcf, xK, ihp=0, iskip=0"))
	declare("spf", "The linear Steiner-Parker filter, whose three inputs are low-passed, high-passed and band-passed into one result.", `
			alp, ahp, abp: the signals to low-pass, high-pass and band-pass
			xcf: the cutoff in Hz, from 0 to sr/2
			xR: the damping, 1/Q, from 0 to 2; 1.414 is flat, and 0 oscillates`,
		saw+"out spf(asaw, asaw / 4, asaw / 2, expon:k(3000, p3, 200), .4) / 2",
		builtin.Form{Signature: "ares <- alp, ahp, abp, xcf, xR, iskip=0", New: ugens.New[steinerParker]})
}

// quadratic is the analogue polynomial c[0] + c[1] s + c[2] s².
type quadratic [3]float64

// digital returns the weights of 1, 1/z and 1/z² that the bilinear transform gives, where g is tan(pi cutoff / sr).
func (c quadratic) digital(g float64) (w0, w1, w2 float64) {
	low, band := float64(c[0]*g*g), float64(c[1]*g)
	return low + band + c[2], 2 * (low - c[2]), low - band + c[2]
}

// bilinear returns the section for above / below.
func bilinear(above, below quadratic, g float64) biquad.Coefficients {
	b0, b1, b2 := above.digital(g)
	a0, a1, a2 := below.digital(g)
	scale := 1 / a0
	return biquad.Coefficients{B0: b0 * scale, B1: b1 * scale, B2: b2 * scale, A1: a1 * scale, A2: a2 * scale}
}

func designSallenKey(s *section) {
	above := quadratic{1, 0, 0}
	if s.mode != 0 {
		above = quadratic{0, 0, 1}
	}
	s.second.Coefficients = bilinear(above, quadratic{1, 3 - min(max(s.control[1], 1), 3), 1}, s.sin/s.cos)
}

// steinerParker is (low + R s band + s² high) / (1 + R s + s²), in direct form I.
type steinerParker struct {
	tuning
	high, band                  []float64
	lowGain, highGain, bandGain float64
	poles                       biquad.Direct1
	past                        [2][3]float64 // the three inputs, one and two samples ago
}

func (u *steinerParker) Init(c *ugens.Init) error {
	if c.Float(5) == 0 {
		*u = steinerParker{}
	}
	u.watch(c, 3, 4)
	return nil
}

func (u *steinerParker) Process(b *ugens.Block) {
	u.high, u.band = b.In(1), b.In(2)
	u.play(b, u)
}

func (u *steinerParker) tune() {
	g, damping := u.warped(), min(max(u.control[1], 0), 2)
	c := bilinear(quadratic{0, 0, 1}, quadratic{1, damping, 1}, g)
	u.lowGain, u.highGain, u.bandGain = c.B0*g*g, c.B0, c.B0*g*damping
	u.poles.B0, u.poles.A1, u.poles.A2 = 1, c.A1, c.A2
}

func (u *steinerParker) run(lo, hi int) {
	out, x1, x2 := u.out[0], u.past[0], u.past[1]
	for i := lo; i < hi; i++ {
		x := [...]float64{u.in[i], u.high[i], u.band[i]}
		out[i] = float64(u.lowGain*(x[0]+x2[0]+2*x1[0])) + float64(u.highGain*(x[1]+x2[1]-2*x1[1])) + float64(u.bandGain*(x[2]-x2[2]))
		x1, x2 = x, x1
	}
	u.past = [...][3]float64{x1, x2}
	u.poles.RunPoles(out[lo:hi], out[lo:hi])
}
