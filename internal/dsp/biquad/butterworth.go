package biquad

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// The second-order Butterworth filters, by the bilinear transform (Dodge and Jerse, Computer
// Music). Frequencies are fractions of the sample rate, between 0 and 1/2.

// LowPass returns a low-pass filter that is 3 dB down at cutoff.
func LowPass(cutoff float64) (c Coefficients) {
	c.SetLowPass(simd.SinOf(math.Pi*cutoff), simd.CosOf(math.Pi*cutoff))
	return c
}

// HighPass returns a high-pass filter that is 3 dB down at cutoff.
func HighPass(cutoff float64) (c Coefficients) {
	c.SetHighPass(simd.SinOf(math.Pi*cutoff), simd.CosOf(math.Pi*cutoff))
	return c
}

// SetLowPass is LowPass for a caller that has the sine and the cosine of pi cutoff.
func (c *Coefficients) SetLowPass(sin, cos float64) {
	g := c.setPoles(sin, cos) * (sin * sin)
	c.B0, c.B1, c.B2 = g, 2*g, g
}

// SetHighPass is HighPass for a caller that has the sine and the cosine of pi cutoff.
func (c *Coefficients) SetHighPass(sin, cos float64) {
	g := c.setPoles(sin, cos) * (cos * cos)
	c.B0, c.B1, c.B2 = g, -2*g, g
}

// setPoles returns the factor that normalises A0 to 1.
func (c *Coefficients) setPoles(sin, cos float64) float64 {
	damping := float64(math.Sqrt2 * sin * cos)
	g := 1 / (1 + damping)
	c.A1, c.A2 = 2*(sin-cos)*(sin+cos)*g, (1-damping)*g
	return g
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
