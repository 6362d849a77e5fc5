package f0

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
)

const (
	analysisRate = 22050
	lowpassHz    = 2500 // two poles: high partials are the least periodic
	maxRepeat    = 32
)

// front collects a hop of input and brings it to the analysis rate, by averaging or by repeating
// samples. A low-pass removes the images of that, and a high-pass the rumble below the range.
type front struct {
	rate             float64 // of the analysis
	hop, filled      int
	average, repeat  int
	input, resampled []float64
	block            []float32 // a hop at the analysis rate, newest first; its length is even
	filters          [2]biquad.Direct1
}

func (f *front) init(c Config) {
	f.average = max(1, int(c.Rate/analysisRate))
	f.repeat = min(int(math.Ceil(0.9*analysisRate/c.Rate)), maxRepeat)
	f.rate = c.Rate * float64(f.repeat) / float64(f.average)
	f.hop = max(1, int(hopSeconds*c.Rate)/(2*f.average)) * 2 * f.average
	f.input = make([]float64, f.hop)
	f.block = make([]float32, f.hop*f.repeat/f.average)
	f.resampled = make([]float64, len(f.block))
	f.filters[0].Coefficients = biquad.LowPass(min(lowpassHz, c.Rate/4) / f.rate)
	f.filters[1].Coefficients = biquad.HighPass(0.8 * c.MinHz / f.rate)
}

// run fills block from input, scaled by gain, and returns the mean square of the input.
func (f *front) run(gain float64) float64 {
	const loudest = 1e12 // a square beyond this, or NaN, would spoil the filters for good
	var power float64
	for _, v := range f.input {
		power += float64(v * v)
	}
	if power *= gain * gain / float64(f.hop); !(power < loudest) {
		clear(f.input)
		power = 0
	}
	x, scale := f.resampled, gain/float64(f.average)
	switch {
	case f.repeat > 1:
		simd.Hold(x, f.input, f.repeat)
	case f.average == 2:
		for i := range x {
			pair := f.input[2*i : 2*i+2]
			x[i] = pair[0] + pair[1]
		}
	default:
		for i := range x {
			x[i] = 0
			for _, v := range f.input[i*f.average:][:f.average] {
				x[i] += v
			}
		}
	}
	for i := range f.filters {
		const faintest = 1e-15 // keeps the decay into silence clear of denormals
		filter := &f.filters[i]
		if filter.Run(x, x); math.Abs(filter.Y1)+math.Abs(filter.Y2) < faintest {
			filter.Y1, filter.Y2 = 0, 0
		}
	}
	for i, v := range x {
		f.block[len(x)-1-i] = float32(v * scale)
	}
	f.filled = 0
	return power
}
