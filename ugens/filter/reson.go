package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/biquad"
)

// The values of iscl besides 0, which leaves the gain alone.
const (
	unitPeak  = 1 // the gain at the peak is 1
	unitPower = 2 // white noise keeps its power
	scalings  = 3
)

const resonParams = `
	xcf: the centre in Hz, below half the rate of the signal
	xbw: the width between the 3 dB points, in Hz; above 0
	iscl: 0 leaves the gain alone, 1 makes it 1 at the peak, 2 keeps the power of white noise`

func init() {
	band := recipe{structure: polesOnly, modes: scalings, trig: cosine, design: designReson}
	notch := recipe{structure: complement, modes: scalings, trig: cosine, design: func(s *section) {
		designReson(s)
		s.gain = float64(max(s.mode, 1))
	}}
	const scaling = " iscl 1 makes the gain at the peak 1, and 2 keeps the power of white noise."

	declare("reson", "A two-pole resonance at xcf, xbw hertz wide."+scaling, resonParams,
		saw+"out reson(asaw, expon:k(300, p3, 3000), 100, 1)",
		band.form("ares <- asig, xcf, xbw, iscl=0, iskip=0"))
	declare("resonx", "A stack of reson filters in series, for steeper sides.", resonParams,
		saw+"out resonx(asaw, expon:k(300, p3, 3000), 400, 3, 1)",
		band.form("ares <- asig, xcf, xbw, inumlayer=4, iscl=0, iskip=0"))
	declare("resonk", "The resonance reson for a control signal.", resonParams,
		saw+"out asaw * resonk(phasor:k(4), 12, 2, 1)",
		band.form("kres <- ksig, kcf, kbw, iscl=1, iskip=0"))
	declare("resonxk", "A stack of resonk filters in series, for a control signal.", resonParams,
		saw+"out asaw * resonxk(phasor:k(4), 12, 4, 2, 1)",
		band.form("kres <- ksig, kcf, kbw, inumlayer=4, iscl=0, iskip=0"))
	declare("areson", "A notch: what reson with the same arguments takes away.", resonParams,
		saw+"out areson(asaw, expon:k(300, p3, 3000), 400, 1)",
		notch.form("ares <- asig, xcf, xbw, iscl=0, iskip=0"))
	declare("aresonk", "The notch areson for a control signal.", resonParams,
		saw+"out asaw * aresonk(phasor:k(4), 12, 2, 1)",
		notch.form("kres <- ksig, kcf, kbw, iscl=1, iskip=0"))
	declare("resonz", "A resonance with zeros at 0 Hz and sr/2, whose peak gain holds as it sweeps."+scaling, resonParams,
		saw+"out resonz(asaw, expon:k(300, p3, 3000), 100, 1)",
		recipe{modes: scalings, trig: cosine, design: designResonz}.form("ares <- asig, xcf, xbw, iscl=0, iskip=0"))
	declare("resonr", "A resonance like resonz with shallower zeros, whose gain at xcf holds exactly.", resonParams,
		saw+"out resonr(asaw, expon:k(300, p3, 3000), 100, 1)",
		recipe{modes: scalings, trig: cosine, design: designResonr}.form("ares <- asig, xcf, xbw, iscl=0, iskip=0"))
	declare("lowpass2", "A two-pole low-pass filter with a resonance of quality xq at its cutoff.", `
			xcf: the cutoff in Hz, from 0 to sr/2
			xq: the quality, from 1 to about 500`,
		saw+"out lowpass2(asaw, expon:k(3000, p3, 200), 5) / 2",
		recipe{structure: polesOnly, trig: cosine, design: designLowpass2}.form("ares <- asig, xcf, xq, iskip=0"))
	declare("mode", "One mode of a vibrating body: a mass on a spring that rings for about 2.2 xq / xfreq seconds.", `
			xfreq: the frequency in Hz, up to sr/pi
			xq: the quality, above 0`,
		"astrike = mpulse(4, 0)\nout mode(astrike, 440, 300) / 8 + mode(astrike, 1213, 500) / 16",
		recipe{structure: scaled, design: designMode}.form("ares <- asig, xfreq, xq, iskip=0"))
}

// designReson places the poles so that the peak of the response, not their angle, lies at the
// centre frequency (Dodge and Jerse, Computer Music).
func designReson(s *section) {
	setResonance(&s.first.Coefficients, s.poleRadius(s.control[1]), s.cos, s.mode)
}

// setResonance writes field by field, since a copy of the whole would wait for the stores that made it.
func setResonance(c *biquad.Coefficients, radius, cos float64, scaling int) {
	a2 := float64(radius * radius)
	a1 := -4 * a2 / (1 + a2) * cos
	gain := 1.0
	switch {
	case a2 == 0: // so wide that it filters nothing
	case scaling == unitPeak:
		gain = (1 - a2) * math.Sqrt(max(1-a1*a1/(4*a2), 0))
	case scaling == unitPower:
		gain = math.Sqrt((1 + a2 - a1) * (1 + a2 + a1) * (1 - a2) / (1 + a2))
	}
	c.B0, c.B1, c.B2, c.A1, c.A2 = gain, 0, 0, a1, a2
}

// placePoles puts the poles at the angle of the first control, and returns their radius.
func (s *section) placePoles(width float64) float64 {
	r := s.poleRadius(width)
	s.first.A1, s.first.A2 = -2*r*s.cos, r*r
	return r
}

// scaling returns the gain that iscl asks for, given the one that makes the peak 1.
func (s *section) scaling(forUnitPeak float64) float64 {
	switch s.mode {
	case unitPeak:
		return forUnitPeak
	case unitPower:
		return math.Sqrt(forUnitPeak)
	}
	return 1
}

// designResonz and designResonr are the constant-gain resonators of Smith and Angell.
func designResonz(s *section) {
	s.placePoles(s.control[1])
	gain := s.scaling((1 - s.first.A2) / 2)
	s.first.B0, s.first.B2 = gain, -gain
}

func designResonr(s *section) {
	r := s.placePoles(s.control[1])
	gain := s.scaling(1 - r)
	s.first.B0, s.first.B2 = gain, -gain*r
}

// designLowpass2 scales a pair of poles to a gain of 1 at 0 Hz.
func designLowpass2(s *section) {
	s.placePoles(s.control[0] / s.control[1])
	s.first.B0 = 1 + s.first.A1 + s.first.A2
}

// designMode is y″/w² + y′/(w Q) + y = x / 2w in central differences, which is stable for w < 2.
// A frequency or a Q of 0 gives silence.
func designMode(s *section) {
	w := s.angle(min(s.control[0], s.rate/math.Pi-s.rate/100))
	f, q := &s.first, s.control[1]
	if w == 0 || q == 0 {
		f.B1, f.A1, f.A2, s.gain = 0, 0, 0, 0
		return
	}
	square, loss := float64(w*w), w/(2*q)
	g := 1 / (1 + loss)
	f.B1, f.A1, f.A2, s.gain = square*g, (square-2)*g, (1-loss)*g, 0.5/w
}
