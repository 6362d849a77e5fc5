package biquad

import "math"

// Equaliser returns a peak (mode 0), a low shelf (1) or a high shelf (2) at the frequency f for
// which k = tan(pi f / sr). It is the bilinear transform of
// (high s² + band s + low) / (s² + s/Q + 1), after Zölzer.
func Equaliser(mode int, k, gain, q float64) Coefficients {
	high, band, low := 1.0, gain/q, 1.0
	switch mode {
	case 1:
		band, low = math.Sqrt(2*max(gain, 0)), gain
	case 2:
		band, high = math.Sqrt(2*max(gain, 0)), gain
	}
	square := float64(k * k)
	band, low = float64(band*k), float64(low*square)
	g := 1 / (1 + k/q + square)
	return Coefficients{
		B0: (high + band + low) * g, B1: 2 * (low - high) * g, B2: (high - band + low) * g,
		A1: 2 * (square - 1) * g, A2: (1 - k/q + square) * g,
	}
}
