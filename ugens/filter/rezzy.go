package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
)

// Both filters here are mass y″ + friction y′ + y = x in backward differences. Their laws for the
// mass and the friction are empirical, and were fitted to Csound's responses.

const lowresParams = `
	xcutoff: the cutoff, above 0; at 44100 Hz, 20 puts the peak near 1000 Hz
	xresonance: the resonance, above 0`

func init() {
	declare("lowres", "A resonant low-pass filter. xcutoff is not in hertz: the peak lies near sr sqrt(xcutoff) / 200.", lowresParams,
		saw+"out lowres(asaw, expon:k(200, p3, 5), 1.5) / 4",
		recipe{structure: polesOnly, design: designLowres}.form("ares <- asig, xcutoff, xresonance, iskip=0"))
	declare("lowresx", "A stack of lowres filters in series, for a steeper slope and a sharper peak.", lowresParams,
		saw+"out lowresx(asaw, expon:k(200, p3, 20), .5, 2) / 4",
		recipe{structure: polesOnly, design: designLowres}.form("ares <- asig, xcutoff, xresonance, inumlayer=4, iskip=0"))
	declare("rezzy", "A resonant low-pass (imode 0) or high-pass (1) filter; xres runs from 1 to 100.", `
			xfco: the cutoff, roughly in Hz; above 0
			xres: the resonance, from 1 to about 100
			imode: 0 for low-pass, 1 for high-pass`,
		saw+"out rezzy(asaw, expon:k(3000, p3, 200), 20)",
		recipe{design: designRezzy}.form("ares <- asig, xfco, xres, imode=0, iskip=0"))
}

func dampedMass(mass, friction float64) biquad.Coefficients {
	g := 1 / (1 + friction + mass)
	return biquad.Coefficients{B0: g, A1: (-friction - 2*mass) * g, A2: mass * g}
}

func lowres(cutoff, resonance float64) biquad.Coefficients {
	return dampedMass(1000/cutoff, 10/(resonance*math.Sqrt(cutoff))-1)
}

func designLowres(s *section) {
	s.first.Coefficients = lowres(s.control[0], s.control[1])
}

func designRezzy(s *section) {
	cutoff, resonance := s.control[0], max(s.control[1], 1)
	root := s.rate * (6600.0 / 44100) / cutoff
	level, f := 1/math.Sqrt(1+resonance), &s.first
	if s.mode == 0 {
		f.Coefficients = dampedMass(root*root, root*(1+simd.ExpOf(cutoff/11000))/resonance-1)
		f.B0 *= level
	} else {
		f.Coefficients = dampedMass(root*root, root*(1+1/math.Sqrt(math.Sqrt(root)))/resonance-1)
		level *= 0.75
		f.B0, f.B1, f.B2 = level, -level*(1+f.A2), level*f.A2
	}
	if 1-f.A1+f.A2 < 0 { // a high cutoff has sent a real pole beyond -1: bring it back
		const radius = 0.99999
		inner := (math.Sqrt(float64(f.A1*f.A1)-float64(4*f.A2)) - f.A1) / 2
		f.A1, f.A2 = radius-inner, -radius*inner
	}
}
