package biquad

import "math"

// The second-order Butterworth filters, by the bilinear transform (Dodge and Jerse, Computer
// Music). Frequencies are fractions of the sample rate, between 0 and 1/2.

// LowPass returns a low-pass filter that is 3 dB down at cutoff.
func LowPass(cutoff float64) Coefficients {
	c, t := butterworthPoles(cutoff)
	c.B0 *= float64(t * t)
	c.B1, c.B2 = 2*c.B0, c.B0
	return c
}

// HighPass returns a high-pass filter that is 3 dB down at cutoff.
func HighPass(cutoff float64) Coefficients {
	c, _ := butterworthPoles(cutoff)
	c.B1, c.B2 = -2*c.B0, c.B0
	return c
}

// butterworthPoles returns the poles, with the high-pass gain in B0, and the warped cutoff.
func butterworthPoles(cutoff float64) (c Coefficients, t float64) {
	t = math.Tan(math.Pi * cutoff)
	square, damping := float64(t*t), float64(math.Sqrt2*t)
	g := 1 / (1 + damping + square)
	return Coefficients{B0: g, A1: 2 * (square - 1) * g, A2: (1 - damping + square) * g}, t
}

// BandPass returns a filter with gain 1 at centre, whose 3 dB points lie width apart.
func BandPass(centre, width float64) Coefficients {
	c := BandReject(centre, width)
	c.B0, c.B1, c.B2 = 1-c.B0, 0, c.B0-1
	return c
}

// BandReject returns a filter with gain 0 at centre, whose 3 dB points lie width apart.
func BandReject(centre, width float64) Coefficients {
	t := math.Tan(math.Pi * width)
	g := 1 / (1 + t)
	middle := -2 * math.Cos(2*math.Pi*centre) * g
	return Coefficients{B0: g, B1: middle, B2: g, A1: middle, A2: (1 - t) * g}
}
