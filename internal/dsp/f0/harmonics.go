package f0

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/fir"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
)

const (
	maxHarmonics  = 10
	harmonicsToHz = 4000  // higher ones are the least periodic; the fundamental always counts
	lowBandRate   = 14000 // leaves room for HighestHz and for a short filter
	leastTurns    = 3     // of a window, whose zeros then fall on all other harmonics
)

// lowBand keeps the recent past of a sound at a rate that just holds its low harmonics.
type lowBand struct {
	every    int       // it keeps one frame in so many
	rate     float64   // of what it keeps
	taps     []float64 // against aliases
	withPast []float64 // the frames that the taps span, and room for new ones
	filtered []float64
	samples  []float64
	first    int64 // the number of samples[0]; sample n lies at frame n every - delay
	frames   int64 // so far
}

// init makes room for so many seconds, and for calls of add with at most so many frames.
func (l *lowBand) init(rate, seconds float64, most int) {
	l.every = max(int(rate/lowBandRate), 1)
	l.rate, l.taps = rate/float64(l.every), []float64{1}
	if l.every > 1 {
		l.taps = fir.LowPass(make([]float64, 16*l.every+1), 0.5/float64(l.every), 0, window.Kaiser(7))
	}
	l.withPast, l.filtered = make([]float64, len(l.taps)-1+most), make([]float64, most)
	keep := int(seconds*l.rate) + most + 1
	l.samples, l.first = make([]float64, keep, 2*keep), -int64(keep)
}

// delay returns the lag of the filter, in frames.
func (l *lowBand) delay() int { return len(l.taps) / 2 }

// end returns the number of the sample to come.
func (l *lowBand) end() int64 { return l.first + int64(len(l.samples)) }

func (l *lowBand) add(x []float64) {
	if keep := cap(l.samples) / 2; len(l.samples)+len(x) > cap(l.samples) {
		l.first = l.end() - int64(keep)
		l.samples = l.samples[:copy(l.samples, l.samples[len(l.samples)-keep:])]
	}
	past, filtered := len(l.taps)-1, l.filtered[:len(x)]
	copy(l.withPast[past:], x)
	clear(filtered)
	simd.AddCorrelation(filtered, l.withPast, l.taps)
	copy(l.withPast[:past], l.withPast[len(x):])
	for i := int(l.end()*int64(l.every) - l.frames); i < len(x); i += l.every {
		l.samples = append(l.samples, filtered[i])
	}
	l.frames += int64(len(x))
}

// phasor is a complex number. Go's own would fuse its products on some processors.
type phasor struct{ re, im float64 }

func unit(turns float64) phasor {
	angle := 2 * math.Pi * Wrap(turns)
	return phasor{simd.CosOf(angle), simd.SinOf(angle)}
}

// against returns p times the conjugate of q.
func (p phasor) against(q phasor) phasor {
	re, im := simd.ComplexProduct(p.re, p.im, q.re, -q.im)
	return phasor{re, im}
}

func (p phasor) plus(q phasor, gain float64) phasor {
	return phasor{p.re + float64(gain*q.re), p.im + float64(gain*q.im)}
}

func (p phasor) power() float64 { return float64(p.re*p.re) + float64(p.im*p.im) }
func (p phasor) size() float64  { return math.Sqrt(p.power()) }
func (p phasor) turns() float64 { return math.Atan2(p.im, p.re) / (2 * math.Pi) }

// Wrap returns an angle in turns, less the nearest whole number of them.
func Wrap(turns float64) float64 { return turns - math.RoundToEven(turns) }

// rise goes smoothly from 0 at from to 1 at to.
func rise(x, from, to float64) float64 {
	t := min(max((x-from)/(to-from), 0), 1)
	return t * t * (3 - float64(2*t))
}

// harmonics are the low harmonics of a sound around one moment, each relative to its multiple of a
// guess at the phase. The zero value stands for silence.
type harmonics struct {
	of    [maxHarmonics]phasor
	power float64
	trust float64 // from 0 to 1, by their share of the sound
}

// projector measures harmonics. Its caller writes the guess into turns.
type projector struct {
	turns, cos []float64
	re, im     [2][]float64 // the windowed sound times cos and sin of two successive multiples of the guess
}

func (p *projector) init(most int) {
	for _, buffer := range []*[]float64{&p.turns, &p.cos, &p.re[0], &p.re[1], &p.im[0], &p.im[1]} {
		*buffer = make([]float64, most+1)
	}
}

// project takes x under a window cos^4 that is centred where the guess is 0, and lasts so many
// turns of it. As the window runs in turns and not in time, vibrato does not blur the harmonics.
// The guess has one more value than x.
func (p *projector) project(x []float64, width, hz, rate float64) (h harmonics) {
	n := len(x)
	turns, cos, weighted := p.turns[:n+1], p.cos[:n], p.re[0][:n]
	simd.MulConst(cos, turns, math.Pi/width)
	simd.Cos(cos, cos)
	var weights, energy float64
	for i, v := range x {
		weight := 0.0
		if squared := cos[i] * cos[i]; math.Abs(turns[i]) < width/2 {
			weight = float64(squared * squared * math.Abs(turns[i+1]-turns[i]))
		}
		weighted[i] = weight * v
		weights, energy = weights+weight, energy+float64(weighted[i]*v)
	}
	if !(energy > 1e-30 && energy < 1e30) {
		return h
	}
	re, reBefore, im, imBefore := p.re[1][:n], weighted, p.im[1][:n], p.im[0][:n]
	simd.MulConst(cos, turns, 2*math.Pi)
	simd.Sin(im, cos)
	simd.Cos(cos, cos)
	simd.Mul(re, cos, weighted)
	simd.Mul(im, im, weighted)
	simd.Add(cos, cos, cos)
	clear(imBefore)
	for k := range min(max(int(min(harmonicsToHz, 0.45*rate)/hz), 1), maxHarmonics) {
		sum := phasor{simd.Chebyshev(reBefore, re, cos), -simd.Chebyshev(imBefore, im, cos)}
		re, reBefore, im, imBefore = reBefore[:n], re[:n], imBefore[:n], im[:n]
		h.of[k] = phasor{sum.re / weights, sum.im / weights}
		h.power += h.of[k].power()
	}
	h.trust = rise(2*h.power*weights/energy, 0.04, 0.2)
	return h
}

// gained returns by how many turns the sound has run ahead since before, whose guess lay so many
// turns earlier. Strong and high harmonics count most, and the fundamental is not needed.
func (h *harmonics) gained(before *harmonics, earlier float64) float64 {
	var sum, weights float64
	for k, now := range h.of {
		change := now.against(before.of[k])
		if size, n := change.size(), float64(k+1); size > 0 {
			sum, weights = sum+float64(size*Wrap(change.turns()-float64(n*earlier))), weights+float64(n*size)
		}
	}
	if weights == 0 {
		return 0
	}
	return min(h.trust, before.trust) * sum / weights
}

// believed fades out a gain of more than a quarter tone: that is another pitch than the one asked for.
func believed(gain, turns float64) float64 {
	return gain * (1 - rise(math.Abs(gain/turns), 0.03, 0.05))
}

// anchor tells where in its cycle the sound stands, and its size is the weight of that. It points at
// the fundamental. Where that is 30 dB down, it points at the beat between neighbouring harmonics.
func (h *harmonics) anchor() (a phasor) {
	if h.power == 0 {
		return a
	}
	fundamental, size := h.of[0], math.Sqrt(h.power)
	part := rise(fundamental.size()/size, 0.02, 0.06)
	if part > 0 {
		a = a.plus(fundamental, h.trust*part*size/fundamental.size())
	}
	for k := 1; k < maxHarmonics; k++ {
		a = a.plus(h.of[k].against(h.of[k-1]), h.trust*(1-part)/size)
	}
	return a
}
