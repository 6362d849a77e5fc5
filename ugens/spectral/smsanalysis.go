package spectral

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// A window grows, by up to two doublings, until it holds this many periods.
const periodsNeeded = 5

// dissector splits a frame of a recording into sinusoids and a residual.
type dissector struct {
	peakFinder
	source *recording.Recording
	pitch  *recording.Pitch
	lenses []lens
}

func (d *dissector) init(c *ugens.Init, source *recording.Recording, size int) (err error) {
	*d = dissector{source: source}
	if d.lenses, err = newLenses(c, window.BlackmanHarris, size, 4*size); err != nil {
		return err
	}
	if d.pitch, err = recording.NewPitch(c, source, 0, 0); err != nil {
		return err
	}
	return d.peakFinder.init(c, source.Channels, 4*size)
}

// analyse finds the peaks around a position that stand out by prominence dB, and keeps the loudest of them.
func (d *dissector) analyse(position, prominence float64, most int) {
	period, l := d.pitch.Period(position), &d.lenses[0]
	for i := 1; i < len(d.lenses) && float64(l.size()) < periodsNeeded*period; i++ {
		l = &d.lenses[i]
	}
	for i, s := range d.channels {
		d.source.Read(l.wave, i, int64(math.Round(position))-int64(l.size()/2))
		simd.Mul(l.wave, l.wave, l.window)
		l.fft.Forward(s.re, s.im, l.wave)
	}
	d.findPeaks(l.size(), prominence, float64(l.size())/period, most)
}

// residual returns, for each bin of one channel, the variance of the white noise that is as strong as
// what the sinusoids leave there. Beneath a peak it is bridged from both sides. It lasts until the next call.
func (d *dissector) residual(channel int) []float64 {
	s, rest, lobe := d.channels[channel], d.lenses[len(d.lenses)-1].wave[:len(d.power)], lobe()
	for k := range rest {
		rest[k] = math.Sqrt(power(s.re[k], s.im[k]))
	}
	for _, p := range d.peaks {
		var heights [2 * lobeBins]float64
		first := lobe.around(&heights, p.bin)
		height := math.Sqrt(power(s.re[p.top], s.im[p.top])) / heights[p.top-first]
		for k := max(first, 0); k < min(first+len(heights), len(rest)); k++ {
			rest[k] -= float64(height * heights[k-first])
		}
	}
	scale := 1 / (lobeMeanSquare * float64(d.size))
	for k, x := range rest {
		rest[k] = max(x, 0) * x * scale
	}
	for _, p := range d.peaks {
		for k := p.lo; k < p.hi; k++ {
			rest[k] = lerp(rest[p.lo-1], rest[p.hi], float64(k-p.lo+1)/float64(p.hi-p.lo+1))
		}
	}
	return rest
}

// coherence returns how much of a channel follows the first in the bins from lo up to hi, as a complex number of length 0 to 1.
func (d *dissector) coherence(channel, lo, hi int) (re, im float64) {
	var own, others float64
	s, first := d.channels[channel], d.channels[0]
	for k := lo; k < hi; k++ {
		r, i := times(s.re[k], s.im[k], first.re[k], -first.im[k])
		re, im, own, others = re+r, im+i, own+power(s.re[k], s.im[k]), others+power(first.re[k], first.im[k])
	}
	if scale := math.Sqrt(own * others); scale > 0 {
		return re / scale, im / scale
	}
	return 0, 0
}

// loudestChannel returns the one in which a peak is strongest.
func (d *dissector) loudestChannel(p peak) (loudest int) {
	for channel := 1; channel < len(d.channels); channel++ {
		if d.amplitude(p, channel) > d.amplitude(p, loudest) {
			loudest = channel
		}
	}
	return loudest
}
