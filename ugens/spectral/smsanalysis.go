package spectral

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	lobeBins   = 4 // half the main lobe of the Blackman-Harris window
	lobeDetail = 256
	// The mean and the mean square of that window.
	lobeMean, lobeMeanSquare = 0.35875, 0.257963
	// A window grows, by up to two doublings, until it holds this many periods.
	periodsNeeded = 5
	// Harmonics closer than denseBins hide the floor between them, and need to stand out by only denseDB.
	denseBins, denseDB = 10, 4
	floorBins          = 24 // on each side, for the floor around a peak
)

// lobe is the spectrum of the window, with a peak of 1: a sinc for each of its cosines.
var lobe = func() (l [(lobeBins+1)*lobeDetail + 2]float64) {
	for i := range lobeBins * lobeDetail {
		x := float64(i) / lobeDetail
		for m, weight := range [...]float64{lobeMean, 0.48829, 0.14128, 0.01168} {
			l[i] += weight / 2 * (sinc(x-float64(m)) + sinc(x+float64(m))) / lobeMean
		}
	}
	return l
}()

// lobeAt returns the lobe at a distance of up to lobeBins + 1 from its peak.
func lobeAt(bins float64) float64 {
	at := math.Abs(bins) * lobeDetail
	return lerp(lobe[int(at)], lobe[int(at)+1], at-float64(int(at)))
}

// peak is a sinusoid in one frame. It owns the bins from lo up to hi.
type peak struct {
	top, lo, hi int
	bin         float64
}

// dissector splits a frame of a recording into sinusoids and a residual.
type dissector struct {
	source   *recording.Recording
	pitch    *recording.Pitch
	sizes    [3]dissection
	channels []bins
	wave     []float64
	power    []float64
	floor    []float64 // running sums of the level in dB
	peaks    []peak
	order    []int

	size int // of the present frame
}

type dissection struct {
	fft    *fft.Real
	window []float64
}

func (d *dissector) init(c *ugens.Init, source *recording.Recording, size int) (err error) {
	longest := size << (len(d.sizes) - 1)
	*d = dissector{source: source}
	for i := range d.sizes {
		if err := allocate(c, size<<i, &d.sizes[i].window); err != nil {
			return err
		}
		d.sizes[i].fft = fft.NewReal(size << i)
		window.Shape(window.BlackmanHarris).Fill(d.sizes[i].window)
	}
	d.peaks, d.order = make([]peak, 0, longest/4+1), make([]int, 0, longest/4+1)
	if d.pitch, err = recording.NewPitch(source, 0, 0, c.ZeroDBFS); err != nil {
		return err
	}
	d.channels, err = spectra(c, source.Channels, longest)
	return errors.Join(err, allocate(c, longest, &d.wave), allocate(c, longest/2+2, &d.power, &d.floor))
}

// analyse finds the peaks around a position that stand out by prominence dB, and keeps the loudest of them.
func (d *dissector) analyse(position, prominence float64, most int) {
	period, chosen := d.pitch.Period(position), d.sizes[0]
	for _, longer := range d.sizes[1:] {
		if float64(len(chosen.window)) < periodsNeeded*period {
			chosen = longer
		}
	}
	d.size = len(chosen.window)
	wave, count := d.wave[:d.size], d.size/2+1
	for i, s := range d.channels {
		d.source.Read(wave, i, int64(math.Round(position))-int64(d.size/2))
		simd.Mul(wave, wave, chosen.window)
		chosen.fft.Forward(s.re[:count], s.im[:count], wave)
	}
	d.power = d.power[:count]
	totalPower(d.power, d.channels)
	d.findPeaks(prominence, float64(d.size)/period)
	if len(d.peaks) > most {
		d.keepLoudest(most)
	}
}

// roughDB reads a power in dB off the bits of the number, within 0.3 dB but for a constant.
func roughDB(power float64) float64 {
	return float64(math.Float64bits(power)>>32) * (3.0103 / (1 << 20))
}

// findPeaks takes spacing as the distance of the harmonics in bins, infinite where there is no pitch.
func (d *dissector) findPeaks(prominence, spacing float64) {
	level, loudest := d.power, 0.0
	for k, p := range level {
		d.floor[k+1] = d.floor[k] + float64(roughDB(p))
		loudest = max(loudest, p)
	}
	d.peaks = d.peaks[:0]
	for k := 1; k < len(level)-1; k++ {
		if !(level[k] > level[k-1] && level[k] >= level[k+1] && level[k] > 1e-9*loudest) { // side lobes are below that
			continue
		}
		offset, _ := summit(math.Log(max(level[k-1], level[k]/1e4)), math.Log(level[k]), math.Log(max(level[k+1], level[k]/1e4)))
		p, needed := peak{top: k, lo: k, hi: k + 1, bin: float64(k) + offset}, prominence
		if spacing < denseBins && math.Abs(wrap(p.bin/spacing)) < 0.25 {
			needed = min(needed, denseDB)
		}
		lo, hi := max(k-floorBins, 0), min(k+floorBins+1, len(level))
		if prominence > 0 && float64(roughDB(level[k]))-(d.floor[hi]-d.floor[lo])/float64(hi-lo) < needed {
			continue
		}
		// The peak owns its slopes, which a moving partial widens, down to -25 dB or the next valley.
		for p.lo > 1 && level[p.lo-1] > max(level[k]/300, level[p.lo-2]) {
			p.lo--
		}
		for p.hi < len(level)-1 && level[p.hi] > max(level[k]/300, level[p.hi+1]) {
			p.hi++
		}
		d.peaks = append(d.peaks, p)
	}
}

func (d *dissector) keepLoudest(n int) {
	d.order = d.order[:0]
	for _, p := range d.peaks {
		d.order = append(d.order, p.top)
	}
	floor, kept := selectLoudest(d.order, d.power, n), d.peaks[:0]
	for _, p := range d.peaks {
		if d.power[p.top] >= floor {
			kept = append(kept, p)
		}
	}
	d.peaks = kept
}

// amplitude returns that of a steady sinusoid with the energy of the peak in one channel.
func (d *dissector) amplitude(p peak, channel int) float64 {
	s, energy := d.channels[channel], 0.0
	for k := p.lo; k < p.hi; k++ {
		energy += power(s.re[k], s.im[k])
	}
	return 2 * math.Sqrt(energy/lobeMeanSquare) / float64(d.size)
}

// phase returns that of the peak in one channel, at the middle of the frame.
func (d *dissector) phase(p peak, channel int) float64 {
	return angle(d.channels[channel].re[p.top], d.channels[channel].im[p.top]) + float64(p.top&1)/2
}

// residual returns, for each bin of one channel, the variance of the white noise that is as strong as
// what the sinusoids leave there. Beneath a peak it is bridged from both sides. It lasts until the next call.
func (d *dissector) residual(channel int) []float64 {
	s, rest := d.channels[channel], d.wave[:len(d.power)]
	for k := range rest {
		rest[k] = math.Sqrt(power(s.re[k], s.im[k]))
	}
	for _, p := range d.peaks {
		height := math.Sqrt(power(s.re[p.top], s.im[p.top])) / lobeAt(p.bin-float64(p.top))
		for k := max(p.top-lobeBins, 0); k < min(p.top+lobeBins+1, len(rest)); k++ {
			rest[k] -= float64(height * lobeAt(p.bin-float64(k)))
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
