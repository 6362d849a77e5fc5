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

// hannVariance is that of a Hann window of length 1.
const hannVariance = 1.0/12 - 1/(2*math.Pi*math.Pi)

// Bands overlap, so that a dip is always measured under one window. Band b starts at lag
// b bandStep, and answers for the lags that lie bandMargin or more from its ends.
const (
	bandMargin = 4
	bandStep   = simd.Lags - 2*bandMargin
)

// Every second sample enters the sums; from this band on, where windows are long, every fourth.
const sparseBand = 3

func stepOf(b int) int {
	if b >= sparseBand {
		return 4
	}
	return 2
}

func bandOf(lag int) int { return max(lag-bandMargin, 0) / bandStep }

// difference keeps d(lag), the windowed mean of (x[n] - x[n-lag])^2, for the latest hop.
type difference struct {
	bands    []band
	history  []float32 // newest first, from start
	start    int
	keep     int       // how much of the history the longest lag needs
	powers   []float64 // mean square of each hop, newest first
	energies []float64 // the sum of the squares that enter each block, newest first
	hops     int
	delay    int // the windows of a centred difference lie this many hops back
}

// band serves simd.Lags neighbouring lags, which share a window.
type band struct {
	values  [simd.Lags]float32
	blocks  [][simd.Lags]float32 // a ring, in which older blocks follow the newest
	weights []float32            // by age, twice over, so that any rotation is a slice
	brief   []float32            // the same for a window of two periods or three hops
	both    []float64            // weights of the energies, by age: the window, and the window a lag earlier
	core    []float64            // the same for the middle of the window alone
	level   []float64            // weights of the hops' powers, by age
	spread  float64              // the variance, in hops squared, of the time over which a period is averaged
}

// init prepares lags from 0 to at least reach. Unless centred, every window ends at the newest sample.
// The samples arrive late by so many hops.
func (d *difference) init(rate float64, hop, reach int, centred bool, late float64) {
	d.bands = make([]band, bandOf(reach)+1)
	d.keep = bandOf(reach)*bandStep + simd.Lags + hop
	d.history = make([]float32, 8*d.keep)
	d.start = len(d.history) - d.keep

	// Times are in hops before the newest sample. A pair of samples counts as lying midway.
	lagOf := func(b int) float64 { return float64(b*bandStep+simd.Lags/2) / float64(hop) }
	widthOf := func(b int) float64 { return max(windowSeconds*rate/float64(hop)+windowLags*lagOf(b), 2) }
	if last := len(d.bands) - 1; centred {
		d.delay = int(math.Ceil((widthOf(last)+lagOf(last))/2 + late))
	}
	for b := range d.bands {
		lag, width := lagOf(b), widthOf(b)
		centre := width/2 + lag/2 - 0.25
		if centred {
			centre = float64(d.delay) - late
		}
		weights := hann(centre-lag/2, width)
		band := &d.bands[b]
		band.blocks = make([][simd.Lags]float32, len(weights))
		band.weights = rotations(weights, len(weights), b)
		band.brief = rotations(hann(centre-lag/2, min(max(2*lag, 3), width)), len(weights), b)
		band.level, band.both = hann(centre, width), hann(centre+lag/2, width)
		band.spread = float64(hannVariance*width*width) + lag*lag/12
		band.core = hann(centre, max(2*lag, 2))
		for age, w := range weights {
			band.both[age] += w
		}
	}
	ages := len(d.bands[len(d.bands)-1].both)
	d.powers, d.energies = make([]float64, ages), make([]float64, ages)
}

// rotations returns the weights for the so many blocks of band b, twice over.
func rotations(weights []float64, blocks, b int) []float32 {
	twice := make([]float32, 2*blocks)
	for age, w := range weights {
		twice[age] = float32(w) * float32(stepOf(b)/2)
		twice[age+blocks] = twice[age]
	}
	return twice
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
	copy(d.energies[1:], d.energies)
	var energy float32
	for i := 0; i < len(block); i += 2 {
		energy += float32(block[i] * block[i])
	}
	d.powers[0], d.energies[0] = power, float64(energy)

	for b := range d.bands {
		band := &d.bands[b]
		size := len(band.blocks)
		turn := d.hops%size + 1
		simd.SquaredDifferences(&band.blocks[size-turn], x, x[b*bandStep:], len(block)/stepOf(b), stepOf(b))
		simd.MixRows(&band.values, band.blocks, band.weights[turn:])
	}
	d.hops++
}

// shorten replaces the values of band b with those under its brief window, until the next hop.
func (d *difference) shorten(b int) {
	band := &d.bands[b]
	simd.MixRows(&band.values, band.blocks, band.brief[(d.hops-1)%len(band.blocks)+1:])
}

// power returns the mean square of the input under the window of a lag.
func (d *difference) power(lag int) float64 { return weighted(d.powers, d.bands[bandOf(lag)].level) }

// unrelated returns what the difference at a lag would be if the sound did not repeat at all.
func (d *difference) unrelated(lag int) float64 {
	return weighted(d.energies, d.bands[bandOf(lag)].both)
}

// hollow reports whether nearly all the sound under a lag's window lies at its edges. A few
// milliseconds of any sound can look periodic there.
func (d *difference) hollow(lag int) bool {
	return d.central(lag) < 0.05*d.unrelated(lag)
}

// central returns the energy of a block in the middle of a lag's window.
func (d *difference) central(lag int) float64 { return weighted(d.energies, d.bands[bandOf(lag)].core) }

func weighted(values, weights []float64) (sum float64) {
	for age, w := range weights {
		sum += float64(w * values[age])
	}
	return sum
}

// dip returns the place and the value of the minimum near a lag of band b. The function is band-limited, so
// it is interpolated to half lags, where a parabola fits well. It reads three lags on either side.
func (d *difference) dip(b, lag int) (at, value float64) {
	v := d.bands[b].values[lag-b*bandStep-3:][:7]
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
