package piecetest

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/fmrender/fmrender/internal/dsp/window"
)

// Amplitude returns the amplitude of the sinusoid at hz in x, sampled at Rate. Other partials count
// for less than -92 dB once they are over four bins (4 Rate / len(x) hertz) away.
func Amplitude(x []float64, hz float64) float64 {
	var sum complex128
	var weight float64
	for i, w := range window.Shape(window.BlackmanHarris).Fill(make([]float64, len(x))) {
		sum += cmplx.Rect(w*x[i], 2*math.Pi*hz*float64(i)/Rate)
		weight += w
	}
	return 2 * cmplx.Abs(sum) / weight
}

// RMS returns the root mean square of x.
func RMS(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v * v
	}
	return math.Sqrt(sum / float64(max(len(x), 1)))
}

// Mismatch says where two renders are not the same to the bit, printed text included, or returns "".
func Mismatch(want, got Output) string {
	if want.Printed != got.Printed {
		return fmt.Sprintf("the printed text is\n%.500s\nand should be\n%.500s", got.Printed, want.Printed)
	}
	for c, samples := range want.Channels {
		for i := range min(len(samples), len(got.Channels[c])) {
			if a, b := samples[i], got.Channels[c][i]; math.Float64bits(a) != math.Float64bits(b) {
				return fmt.Sprintf("frame %d (%.6f s) of channel %d is %v and should be %v", i, float64(i)/float64(want.Rate), c+1, b, a)
			}
		}
		if len(samples) != len(got.Channels[c]) {
			return fmt.Sprintf("it has %d frames and should have %d", len(got.Channels[c]), len(samples))
		}
	}
	return ""
}
