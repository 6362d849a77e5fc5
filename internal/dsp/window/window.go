// Package window has the tapers that cut a frame or a grain out of a sound.
//
// A window is a function of position, since grains and pitch periods have lengths that are no
// whole number of samples. Fill samples one for a transform.
package window

import "math"

// Shape gives the height of a window at x, from -1 at its start over 0 at its peak to 1 at its end.
type Shape func(x float64) float64

// Hann is a raised cosine. Its highest side lobe is at -31 dB, and the rest fall fast.
func Hann(x float64) float64 { return 0.5 + float64(0.5*math.Cos(math.Pi*x)) }

// Hamming is a raised cosine on a pedestal, with side lobes at -43 dB.
func Hamming(x float64) float64 { return 0.54 + float64(0.46*math.Cos(math.Pi*x)) }

// BlackmanHarris has side lobes at -92 dB and a main lobe eight bins wide.
func BlackmanHarris(x float64) float64 {
	x *= math.Pi
	return 0.35875 + float64(0.48829*math.Cos(x)) + float64(0.14128*math.Cos(2*x)) + float64(0.01168*math.Cos(3*x))
}

// Kaiser returns I0(beta sqrt(1 - x^2)) / I0(beta). A larger beta has lower side lobes and a wider main lobe.
func Kaiser(beta float64) Shape {
	peak := besselI0(beta)
	return func(x float64) float64 { return besselI0(beta*math.Sqrt(max(1-float64(x*x), 0))) / peak }
}

// Gaussian returns a bell that is cut off the given number of standard deviations from its peak.
func Gaussian(deviations float64) Shape {
	return func(x float64) float64 { return math.Exp(-0.5 * deviations * deviations * x * x) }
}

// besselI0 sums the series of ((x/2)^k / k!)^2.
func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-17*sum; k++ {
		term = float64(term * x * x / (4 * k * k))
		sum += term
	}
	return sum
}

// Fill samples the shape into w, with the peak at len(w)/2, and returns w. The end point is left
// out, so that copies of a cosine window add up to a constant where they overlap.
func (s Shape) Fill(w []float64) []float64 {
	for i := range w {
		w[i] = s(float64(2*i-len(w)) / float64(len(w)))
	}
	return w
}
