package spectral

import (
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	lobeBins   = 4 // half the main lobe of the Blackman-Harris window
	lobeDetail = 256
	// The mean and the mean square of that window.
	lobeMean, lobeMeanSquare = 0.35875, 0.257963
	// Harmonics closer than denseBins hide the floor between them, and need to stand out by only denseDB.
	denseBins, denseDB = 10, 4
	floorBins          = 24 // on each side, for the floor around a peak
)

// lobe is the spectrum of the window, with a peak of 1: a sinc for each of its cosines. Row r has
// it at the bins around a peak that lies r / lobeDetail above the fourth.
var lobe = sync.OnceValue(func() *lobeTable {
	l := new(lobeTable)
	for r := range l {
		for k := range l[r] {
			x := float64(k-lobeBins+1) - float64(r)/lobeDetail
			for m, weight := range [...]float64{lobeMean, 0.48829, 0.14128, 0.01168} {
				l[r][k] += weight / 2 * (sinc(x-float64(m)) + sinc(x+float64(m))) / lobeMean
			}
		}
	}
	return l
})

type lobeTable [lobeDetail + 1][2 * lobeBins]float64

// around fills heights with the lobe of a peak at a bin that is not negative, and returns the first bin that it covers.
func (l *lobeTable) around(heights *[2 * lobeBins]float64, bin float64) (first int) {
	at := int(bin * lobeDetail)
	below, above, fraction := &l[at%lobeDetail], &l[at%lobeDetail+1], float64(bin*lobeDetail)-float64(at)
	for k := range heights {
		heights[k] = lerp(below[k], above[k], fraction)
	}
	return at/lobeDetail - lobeBins + 1
}

// peak is a sinusoid in one frame. It owns the bins from lo up to hi.
type peak struct {
	top, lo, hi int
	bin         float64
	excess      float64 // dB by which it stands out more than it must
}

// addLobe adds a cosine under the window, with its phase at the middle of the frame. bin is from 0 to lobeBins below the last.
func addLobe(s bins, bin, amplitude, phase float64) {
	var heights [2 * lobeBins]float64
	first := lobe().around(&heights, bin)
	sin, cos := sincos(phase)
	scale := amplitude * lobeMean * float64(len(s.re)-1) * float64(1-2*(first&1))
	sin, cos = scale*sin, scale*cos
	if first > 0 {
		re, im := (*[2 * lobeBins]float64)(s.re[first:]), (*[2 * lobeBins]float64)(s.im[first:])
		for i := 0; i < len(heights); i += 2 {
			re[i], re[i+1] = re[i]+float64(heights[i]*cos), re[i+1]-float64(heights[i+1]*cos)
			im[i], im[i+1] = im[i]+float64(heights[i]*sin), im[i+1]-float64(heights[i+1]*sin)
		}
		return
	}
	for i, x := range &heights {
		k := first + i
		if k >= 0 {
			s.re[k] += float64(x * cos)
			s.im[k] += float64(x * sin)
		}
		if k <= 0 { // the lobe of the negative frequency reaches past 0 Hz
			s.re[-k] += float64(x * cos)
			s.im[-k] -= float64(x * sin)
		}
		sin, cos = -sin, -cos // which centres the window in the frame
	}
}

// fillLobeFade makes the weights that turn the middle half of a frame of lobes into a Hann window.
func fillLobeFade(fade []float64) {
	window.Shape(func(x float64) float64 { return window.Hann(x) / window.BlackmanHarris(x/2) }).Fill(fade)
}

// peakFinder finds the sinusoids in the spectra of a frame under a Blackman-Harris window.
type peakFinder struct {
	channels []bins
	size     int // of the present frame
	power    []float64
	floor    []float64 // running sums of the level in dB
	peaks    []peak
	order    []int
}

func (d *peakFinder) init(c *ugens.Init, channels, longest int) (err error) {
	if d.channels, err = spectra(c, channels, longest); err != nil {
		return err
	}
	d.peaks, d.order = make([]peak, 0, longest/4+1), make([]int, 0, longest/4+1)
	return allocate(c, longest/2+2, &d.power, &d.floor)
}

// roughDB reads a power in dB off the bits of the number, within 0.3 dB but for a constant.
func roughDB(power float64) float64 {
	return float64(math.Float64bits(power)>>32) * (3.0103 / (1 << 20))
}

// findPeaks keeps the most loudest peaks of those that stand out by prominence dB. spacing is the
// distance of the harmonics in bins, infinite where there is no pitch.
func (d *peakFinder) findPeaks(size int, prominence, spacing float64, most int) {
	d.size, d.power = size, d.power[:size/2+1]
	totalPower(d.power, d.channels)
	level, floor, sum := d.power, d.floor[1:][:len(d.power)], 0.0
	for k, p := range level {
		sum += float64(roughDB(p))
		floor[k] = sum
	}
	loudest, _ := simd.Peak(level)
	least := prominence
	if prominence == 0 {
		least = math.Inf(-1)
	} else if spacing < denseBins {
		least = min(least, denseDB)
	}
	d.peaks = d.peaks[:0]
	for k := 1; k < len(level)-1; k++ {
		if !(level[k] > 1e-9*loudest) { // side lobes are below that
			continue
		}
		lo, hi := max(k-floorBins, 0), min(k+floorBins+1, len(level))
		standing := float64(roughDB(level[k])) - (d.floor[hi]-d.floor[lo])/float64(hi-lo)
		if standing < least || !(level[k] > level[k-1] && level[k] >= level[k+1]) {
			continue
		}
		offset, _ := summit(math.Log(max(level[k-1]/level[k], 1e-4)), 0, math.Log(max(level[k+1]/level[k], 1e-4)))
		p := peak{top: k, lo: k, hi: k + 1, bin: float64(k) + offset, excess: standing - prominence}
		if prominence > 0 && p.excess < 0 && !(math.Abs(wrap(p.bin/spacing)) < 0.25) {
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
	if len(d.peaks) > most {
		d.keepLoudest(most)
	}
}

func (d *peakFinder) keepLoudest(n int) {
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
func (d *peakFinder) amplitude(p peak, channel int) float64 {
	s, energy := d.channels[channel], 0.0
	for k := p.lo; k < p.hi; k++ {
		energy += power(s.re[k], s.im[k])
	}
	return 2 * math.Sqrt(energy/lobeMeanSquare) / float64(d.size)
}

// phase returns that of the peak in one channel, at the middle of the frame.
func (d *peakFinder) phase(p peak, channel int) float64 {
	return angle(d.channels[channel].re[p.top], d.channels[channel].im[p.top]) + float64(p.top&1)/2
}

// partial is a track, with its speed in turns for each frame of the recording.
type partial struct {
	speed, phase float64
	lead         int     // the channel whose phase that is
	modulator    float64 // the phase of its modulator in SFM
	taken        bool
}

// claim returns the partial that a peak found with a window of that size continues, or nil.
func claim(earlier []partial, speed, size float64) *partial {
	i := nearest(earlier, speed, func(p *partial) float64 { return p.speed })
	if i < 0 || earlier[i].taken || !(math.Abs(earlier[i].speed-speed) < 2/size+speed/50) {
		return nil
	}
	earlier[i].taken = true
	return &earlier[i]
}
