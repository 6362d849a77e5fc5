package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/biquad"
)

func init() {
	declare("pareq", "One band of an equaliser, with gain kv at kc: a peak (imode 0), a low shelf (1) or a high shelf (2).",
		saw+"out pareq(asaw, expon:k(300, p3, 3000), 4, 3) / 2",
		recipe{trig: halfAngle, design: designPareq}.form("ares <- asig, kc, kv, kq, imode=0, iskip=0"))
	declare("biquad", "The general second-order filter: a0 y[n] + a1 y[n-1] + a2 y[n-2] = b0 x[n] + b1 x[n-1] + b2 x[n-2].",
		saw+"out biquad(asaw, .01, .02, .01, 1, -1.8, .85)",
		recipe{design: func(s *section) {
			c := &s.control
			s.normalise(c[0], c[1], c[2], c[3], c[4], c[5])
		}}.form("ares <- asig, kb0, kb1, kb2, ka0, ka1, ka2, iskip=0"))
	declare("bqrez", "A resonant second-order filter: low-pass (imode 0), high-pass (1), band-pass (2), notch (3) or all-pass (4).",
		saw+"out bqrez(asaw, expon:k(3000, p3, 200), 5) / 4",
		recipe{modes: 5, trig: halfAngle, design: designBqrez}.form("ares <- asig, xfco, xres, imode=0, iskip=0"))
}

// normalise sets the coefficients from a difference equation in which y[n] has the weight a0.
func (s *section) normalise(b0, b1, b2, a0, a1, a2 float64) {
	g := 1 / a0
	s.first.Coefficients = biquad.Coefficients{B0: b0 * g, B1: b1 * g, B2: b2 * g, A1: a1 * g, A2: a2 * g}
}

// designPareq is the bilinear transform of (high s² + band s + low) / (s² + s/Q + 1), after Zölzer.
func designPareq(s *section) {
	k, gain, q := s.sin/s.cos, s.control[1], s.control[2]
	high, band, low := 1.0, gain/q, 1.0
	switch s.mode {
	case 1:
		band, low = math.Sqrt(2*gain), gain
	case 2:
		band, high = math.Sqrt(2*gain), gain
	}
	square := float64(k * k)
	band, low = float64(band*k), float64(low*square)
	s.normalise(high+band+low, 2*(low-high), high-band+low, 1+k/q+square, 2*(square-1), 1-k/q+square)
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
