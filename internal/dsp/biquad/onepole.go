package biquad

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// HalfPowerPole returns the pole p that makes y[n] = (1 - p) x[n] + p y[n-1] 3 dB down at cutoff,
// a fraction of the sample rate.
func HalfPowerPole(cutoff float64) float64 {
	b := 2 - simd.CosOf(2*math.Pi*cutoff)
	return b - math.Sqrt(float64(b*b)-1)
}
