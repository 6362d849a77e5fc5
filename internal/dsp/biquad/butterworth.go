package biquad

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// The second-order Butterworth filters, by the bilinear transform (Dodge and Jerse, Computer
// Music). Frequencies are fractions of the sample rate, between 0 and 1/2.

// LowPass returns a low-pass filter that is 3 dB down at cutoff.
func LowPass(cutoff float64) Coefficients {
	sin, cos := simd.SinOf(math.Pi*cutoff), simd.CosOf(math.Pi*cutoff)
	g, a1, a2 := butterworthPoles(sin, cos)
	g *= sin * sin
	return Coefficients{B0: g, B1: 2 * g, B2: g, A1: a1, A2: a2}
}

// HighPass returns a high-pass filter that is 3 dB down at cutoff.
func HighPass(cutoff float64) Coefficients {
	sin, cos := simd.SinOf(math.Pi*cutoff), simd.CosOf(math.Pi*cutoff)
	g, a1, a2 := butterworthPoles(sin, cos)
	g *= cos * cos
	return Coefficients{B0: g, B1: -2 * g, B2: g, A1: a1, A2: a2}
}

// butterworthPoles takes the sine and cosine of half the cutoff angle; g normalises A0 to 1.
func butterworthPoles(sin, cos float64) (g, a1, a2 float64) {
	damping := float64(math.Sqrt2 * sin * cos)
	g = 1 / (1 + damping)
	return g, 2 * (sin - cos) * (sin + cos) * g, (1 - damping) * g
}

// Warp returns tan(pi frequency), the analogue frequency that the bilinear transform maps to it.
func Warp(frequency float64) float64 {
	return simd.SinOf(math.Pi*frequency) / simd.CosOf(math.Pi*frequency)
}

// BandPass returns a filter with gain 1 at centre, whose 3 dB points lie width apart.
func BandPass(centre, width float64) Coefficients {
	c := BandReject(centre, width)
	c.B0, c.B1, c.B2 = 1-c.B0, 0, c.B0-1
	return c
}

// BandReject returns a filter with gain 0 at centre, whose 3 dB points lie width apart.
func BandReject(centre, width float64) Coefficients {
	t := Warp(width)
	g := 1 / (1 + t)
	middle := -2 * simd.CosOf(2*math.Pi*centre) * g
	return Coefficients{B0: g, B1: middle, B2: g, A1: middle, A2: (1 - t) * g}
}
