package f0

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// The Hann window at a lag lasts windowSeconds plus windowLags times the lag.
const (
	windowSeconds = 0.026
	windowLags    = 2.0
)

// difference keeps d(lag), the windowed mean of (x[n] - x[n-lag])^2, for the latest hop.
type difference struct {
	values  []float32
	bands   []band
	history []float32 // newest first, from start
	start   int
	keep    int       // how much of the history the longest lag needs
	powers  []float64 // mean square of each hop, newest first
	hops    int
	delay   int // the windows of a centred difference lie this many hops back
}

// band serves simd.Lags neighbouring lags, which share a window.
type band struct {
	blocks  [][simd.Lags]float32 // a ring, in which older blocks follow the newest
	weights []float32            // by age, twice over, so that any rotation is a slice
	level   []float64            // weights of the hops' powers, by age
}

// init prepares lags from 0 to at least reach. Unless centred, every window ends at the newest sample.
func (d *difference) init(rate float64, hop, reach int, centred bool) {
	d.bands = make([]band, reach/simd.Lags+1)
	d.values = make([]float32, len(d.bands)*simd.Lags)
	d.keep = len(d.values) + hop
	d.history = make([]float32, 8*d.keep)
	d.start = len(d.history) - d.keep

	// Times are in hops before the newest sample. A pair of samples counts as lying midway.
	lagOf := func(b int) float64 { return (float64(b) + 0.5) * simd.Lags / float64(hop) }
	widthOf := func(b int) float64 { return max(windowSeconds*rate/float64(hop)+windowLags*lagOf(b), 2) }
	if last := len(d.bands) - 1; centred {
		d.delay = int(math.Ceil((widthOf(last) + lagOf(last)) / 2))
	}
	for b := range d.bands {
		lag, width := lagOf(b), widthOf(b)
		centre := width/2 + lag/2 - 0.25
		if centred {
			centre = float64(d.delay)
		}
		weights := hann(centre-lag/2, width)
		band := &d.bands[b]
		band.blocks = make([][simd.Lags]float32, len(weights))
		for i := range 2 * len(weights) {
			band.weights = append(band.weights, float32(weights[i%len(weights)]))
		}
		band.level = hann(centre, width)
	}
	d.powers = make([]float64, len(d.bands[len(d.bands)-1].level))
}

// hann samples a window in the middle of each hop, from the newest to its far end. The sum is 1.
func hann(centre, width float64) []float64 {
	weights := make([]float64, int(centre+width/2+0.5))
	var sum float64
	for age := range weights {
		if x := (float64(age) + 0.5 - centre) / width; math.Abs(x) < 0.5 {
			weights[age] = 1 + math.Cos(2*math.Pi*x)
			sum += weights[age]
		}
	}
	for age := range weights {
		weights[age] /= sum
	}
	return weights
}

// add takes the next hop, newest sample first, and its mean square.
func (d *difference) add(block []float32, power float64) {
	if d.start < len(block) {
		end := len(d.history) - d.keep
		copy(d.history[end:], d.history[d.start:])
		d.start = end
	}
	d.start -= len(block)
	x := d.history[d.start:]
	copy(x, block)
	copy(d.powers[1:], d.powers)
	d.powers[0] = power

	for b := range d.bands {
		band := &d.bands[b]
		size := len(band.blocks)
		turn := d.hops%size + 1
		simd.SquaredDifferences(&band.blocks[size-turn], x, x[b*simd.Lags:], len(block)/2)
		simd.MixRows((*[simd.Lags]float32)(d.values[b*simd.Lags:]), band.blocks, band.weights[turn:])
	}
	d.hops++
}

// power returns the mean square of the input under the window of a lag.
func (d *difference) power(lag int) float64 {
	var sum float64
	for age, w := range d.bands[lag/simd.Lags].level {
		sum += float64(w * d.powers[age])
	}
	return sum
}

// dip returns the place and the value of the minimum near lag. The function is band-limited, so
// it is interpolated to half lags, where a parabola fits well. It reads three lags on either side.
func (d *difference) dip(lag int) (at, value float64) {
	v := d.values[lag-3 : lag+4]
	half := func(v []float32) float64 {
		return (float64(150*float64(v[2]+v[3])) - float64(25*float64(v[1]+v[4])) + float64(3*float64(v[0]+v[5]))) / 256
	}
	at = float64(lag)
	left, middle, right := half(v), float64(v[3]), half(v[1:])
	switch {
	case left < middle:
		at, left, middle, right = at-0.5, float64(v[2]), left, middle
	case right < middle:
		at, left, middle, right = at+0.5, middle, right, float64(v[4])
	}
	bend := left + right - 2*middle
	if bend <= 0 {
		return at, max(middle, 0)
	}
	shift := min(max((left-right)/(2*bend), -1), 1)
	return at + shift/2, max(middle-float64((left-right)*shift)/4, 0)
}
