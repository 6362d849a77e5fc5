// Package fir designs filters of linear phase, and runs long ones.
//
// Taps come oldest first, as simd.AddCorrelation takes them. Their number is odd, and the filter
// delays by the middle one.
package fir

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
)

// LowPass fills taps with a windowed sinc whose gain is 1 at 0 Hz and a half at cutoff, in cycles
// a frame. It reads the signal a fraction of a frame after the middle tap.
func LowPass(taps []float64, cutoff, fraction float64, taper window.Shape) []float64 {
	reach, sum := float64(len(taps)/2), 0.0
	for i := range taps {
		t := float64(i) - reach - fraction
		if taps[i] = 2 * math.Pi * cutoff; t != 0 {
			taps[i] = simd.SinOf(2*math.Pi*cutoff*t) / t
		}
		taps[i] *= taper(t / (reach + 1))
		sum += taps[i]
	}
	simd.DivConst(taps, taps, sum)
	return taps
}

// Hilbert fills taps with a filter that turns each cosine into a sine.
func Hilbert(taps []float64, taper window.Shape) []float64 {
	reach := len(taps) / 2
	clear(taps)
	for age := 1; age <= reach; age += 2 {
		v := 2 / (math.Pi * float64(age)) * taper(float64(age)/float64(reach+1))
		taps[reach-age], taps[reach+age] = v, -v
	}
	return taps
}
