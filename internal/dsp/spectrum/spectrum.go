// Package spectrum measures the amplitudes of a spectrum. Bin k is taken to lie at k + 1/2.
package spectrum

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Centroid returns the mean place of the bins, weighted by amplitude, or 0 for silence.
func Centroid(amp []float64) float64 {
	sum, moment := simd.Moments(amp)
	if sum == 0 {
		return 0
	}
	return moment / sum
}

// Spread returns the root of the sum of each amplitude times its squared distance from a place.
func Spread(amp []float64, place float64) float64 {
	sum := 0.0
	for k, a := range amp {
		distance := float64(k) + 0.5 - place
		sum += float64(a * distance * distance)
	}
	return math.Sqrt(max(sum, 0))
}

// Summit fits a parabola through three equally spaced levels, of which the middle one is the
// highest. It returns the place of the top, from -1/2 to 1/2, and its level.
func Summit(left, middle, right float64) (offset, level float64) {
	if bend := left - 2*middle + right; bend < 0 {
		offset = (left - right) / (2 * bend)
	}
	return offset, middle - float64((left-right)*offset/4)
}
