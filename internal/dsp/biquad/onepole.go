package biquad

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// HalfPowerPole returns the pole p that makes y[n] = (1 - p) x[n] + p y[n-1] 3 dB down at cutoff,
// a fraction of the sample rate.
func HalfPowerPole(cutoff float64) float64 { return HalfPowerPoleOf(simd.CosOf(2 * math.Pi * cutoff)) }

// HalfPowerPoleOf is HalfPowerPole for a caller that has the cosine of 2 pi cutoff.
func HalfPowerPoleOf(cos float64) float64 {
	b := 2 - cos
	return b - math.Sqrt(float64(b*b)-1)
}
