package f0

import "math"

const (
	analysisRate = 22050
	lowpassHz    = 2500 // two poles: high partials are the least periodic
	maxRepeat    = 32
)

// front collects a hop of input and brings it to the analysis rate, by averaging or by repeating
// samples. A low-pass removes the images of that, and a high-pass the rumble below the range.
type front struct {
	rate            float64 // of the analysis
	hop, filled     int
	average, repeat int
	input           []float64
	block           []float32 // a hop at the analysis rate, newest first; its length is even
	low, high       twoPole
}

func (f *front) init(c Config) {
	f.average = max(1, int(c.Rate/analysisRate))
	f.repeat = min(int(math.Ceil(0.9*analysisRate/c.Rate)), maxRepeat)
	f.rate = c.Rate * float64(f.repeat) / float64(f.average)
	f.hop = max(1, int(hopSeconds*c.Rate)/(2*f.average)) * 2 * f.average
	f.input = make([]float64, f.hop)
	f.block = make([]float32, f.hop*f.repeat/f.average)
	f.low = butterworth(min(lowpassHz, c.Rate/4)/f.rate, false)
	f.high = butterworth(0.8*c.MinHz/f.rate, true)
}

// run fills block from input, scaled by gain, and returns the mean square of the input.
func (f *front) run(gain float64) float64 {
	const loudest, faintest = 1e6, 1e-15 // keep the squares finite and normal in a float32
	low, high := f.low, f.high
	scale, power, at := gain/float64(f.average), 0.0, len(f.block)
	for i := 0; i < len(f.input); i += f.average {
		var sum, squares float64
		for _, v := range f.input[i : i+f.average] {
			sum += v
			squares += float64(v * v)
		}
		if sum *= scale; !(math.Abs(sum) < loudest) {
			sum, squares = 0, 0
		}
		power += squares
		for range f.repeat {
			at--
			f.block[at] = float32(high.step(low.step(sum)))
		}
	}
	if math.Abs(low.y1)+math.Abs(low.y2) < faintest {
		low.y1, low.y2 = 0, 0
	}
	if math.Abs(high.y1)+math.Abs(high.y2) < faintest {
		high.y1, high.y2 = 0, 0
	}
	f.low, f.high, f.filled = low, high, 0
	return power * gain * gain / float64(f.hop)
}

// twoPole is y[n] = b0 (x[n] + x[n-2]) + b1 x[n-1] - a2 y[n-2] - a1 y[n-1].
type twoPole struct{ b0, b1, a1, a2, x1, x2, y1, y2 float64 }

// butterworth designs a filter with its cutoff in cycles a sample.
func butterworth(cutoff float64, highpass bool) twoPole {
	k := math.Tan(math.Pi * cutoff)
	norm := 1 / (1 + math.Sqrt2*k + k*k)
	f := twoPole{b0: k * k * norm, b1: 2 * k * k * norm, a1: 2 * (k*k - 1) * norm, a2: (1 - math.Sqrt2*k + k*k) * norm}
	if highpass {
		f.b0, f.b1 = norm, -2*norm
	}
	return f
}

func (f *twoPole) step(x float64) float64 {
	y := float64(f.b0*(x+f.x2)) + float64(f.b1*f.x1) - float64(f.a2*f.y2) - float64(f.a1*f.y1)
	f.x1, f.x2, f.y1, f.y2 = x, f.x1, y, f.y1
	return y
}
