package f0

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/dsp/fir"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
)

const (
	analysisRate = 22050
	lowpassHz    = 2500 // two poles: high partials are the least periodic
	maxRepeat    = 32
	sincReach    = 16 // frames on either side: flat to 0.45 of a low rate, with images 50 dB down
)

// front collects a hop of input and brings it to the analysis rate, by averaging or by
// interpolating. A low-pass softens the high partials, and a high-pass removes the rumble below the range.
type front struct {
	rate               float64 // of the analysis
	hop, filled        int
	average, repeat    int
	input, resampled   []float64
	withPast, smoothed []float64 // input with the samples before it, and filtered by taps
	taps               []float64
	between            [][]float64 // in their place for a low rate: a filter for each new sample of a frame
	delay              float64     // of those filters, in hops
	block              []float32   // a hop at the analysis rate, newest first; its length is a multiple of 4
	filters            [2]biquad.Direct1
}

func (f *front) init(c Config) {
	f.average = max(1, int(c.Rate/analysisRate))
	f.repeat = min(int(math.Ceil(0.9*analysisRate/c.Rate)), maxRepeat)
	f.rate = c.Rate * float64(f.repeat) / float64(f.average)
	f.hop = max(1, int(hopSeconds*c.Rate)/(4*f.average)) * 4 * f.average
	f.taps = smoothing(f.average)
	past := len(f.taps) - 1
	if f.repeat > 1 {
		reach := min(sincReach, f.hop)
		for i := range f.repeat {
			f.between = append(f.between, fir.LowPass(make([]float64, 2*reach+1), 0.5, float64(i)/float64(f.repeat), window.Kaiser(5)))
		}
		past, f.delay = 2*reach, float64(reach)/float64(f.hop)
	}
	f.withPast, f.smoothed = make([]float64, past+f.hop), make([]float64, f.hop)
	f.input = f.withPast[past:]
	f.block = make([]float32, f.hop*f.repeat/f.average)
	f.resampled = make([]float64, len(f.block))
	f.filters[0].Coefficients = biquad.LowPass(min(lowpassHz, c.Rate/4) / f.rate)
	f.filters[1].Coefficients = biquad.HighPass(0.8 * c.MinHz / f.rate)
}

// smoothing returns three moving averages of n samples in series. They have triple zeros at the
// frequencies that keeping every nth sample would fold to 0 Hz.
func smoothing(n int) []float64 {
	taps := make([]float64, 3*n-2)
	taps[0] = 1
	for range 3 {
		for i := len(taps) - 1; i >= 0; i-- {
			for _, v := range taps[max(i-n+1, 0):i] {
				taps[i] += v
			}
			taps[i] /= float64(n)
		}
	}
	return taps
}

func (f *front) resample(x []float64) {
	for first, taps := range f.between {
		clear(f.smoothed)
		simd.AddCorrelation(f.smoothed, f.withPast, taps)
		for i, v := range f.smoothed {
			x[first+i*f.repeat] = v
		}
	}
	if f.repeat == 1 {
		clear(f.smoothed)
		simd.AddCorrelation(f.smoothed, f.withPast, f.taps)
		for i := range x {
			x[i] = f.smoothed[i*f.average]
		}
	}
	copy(f.withPast, f.withPast[f.hop:])
}

// run fills block from input, scaled by gain, and returns the mean square of the input.
func (f *front) run(gain float64) float64 {
	const loudest = 1e12 // a square beyond this, or NaN, would spoil the filters for good
	var power float64
	for i := 1; i < len(f.input); i += 2 {
		power += float64(f.input[i-1]*f.input[i-1]) + float64(f.input[i]*f.input[i])
	}
	if power *= gain * gain / float64(f.hop); !(power < loudest) {
		clear(f.input)
		power = 0
	}
	x := f.resampled
	f.resample(x)
	for i := range f.filters {
		const faintest = 1e-15 // keeps the decay into silence clear of denormals
		filter := &f.filters[i]
		if filter.Run(x, x); math.Abs(filter.Y1)+math.Abs(filter.Y2) < faintest {
			filter.Y1, filter.Y2 = 0, 0
		}
	}
	for i, v := range x {
		f.block[len(x)-1-i] = float32(v * gain)
	}
	f.filled = 0
	return power
}
