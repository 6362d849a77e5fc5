package sounddiff

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
)

// Spectra are taken over two hops, with a Hann window.
const hop = 2048

// Verdict says how alike two renders of one piece are.
type Verdict string

// The verdicts, from the best down.
const (
	Same      Verdict = "same"    // the residual is at most -60 dB
	Close     Verdict = "close"   // third-octave spectrograms are at most 1 dB apart
	Alike     Verdict = "alike"   // octave spectra of the whole are at most 3 dB apart; all that random sound allows
	Different Verdict = "differs" // none of those
)

// Likeness is a Difference with two measures that ignore phase. Each is a mean distance in dB.
type Likeness struct {
	*Difference
	Spectrogram float64 // over third octaves and time, where either is within 60 dB of the reference's loudest
	Spectrum    float64 // over octaves, where either is within 40 dB of the reference's loudest
}

// Judge reads both sounds to their ends.
func Judge(want, got Sound) (*Likeness, error) {
	a, b := newBands(want), newBands(got)
	d, err := compare(want, got, hop, func(want, got [][]float64) {
		a.add(want)
		b.add(got)
	})
	if err != nil {
		return nil, err
	}
	return &Likeness{d, distance(a.cells, b.cells, 60), distance(a.totals, b.totals, 40)}, nil
}

// Verdict sums up. Lengths may differ by 20 ms, or by a quarter between sounds that are alike.
func (l *Likeness) Verdict() Verdict {
	gap := math.Abs(float64(l.WantFrames - l.GotFrames))
	switch aligned := gap <= 0.02*float64(l.Rate); {
	case aligned && l.Residual() <= -60:
		return Same
	case aligned && l.Spectrogram <= 1:
		return Close
	case l.AlikeWithin(3):
		return Alike
	}
	return Different
}

// AlikeWithin reports whether the spectra are at most so many dB apart, and the lengths a quarter.
func (l *Likeness) AlikeWithin(decibels float64) bool {
	return l.Spectrum <= decibels && math.Abs(float64(l.WantFrames-l.GotFrames)) <= 0.25*float64(l.WantFrames)
}

// bands gathers the energy of one sound.
type bands struct {
	cells  []float64 // by time, channel and third octave
	totals []float64 // by channel and octave

	thirds, octaves []int // the first bin of each band
	spectra
}

// spectra follows the power spectrum of each channel of a sound, hop by hop.
type spectra struct {
	previous             [][]float64
	transform            *fft.Real
	taper, frame, re, im []float64
	power                []float64
}

func newSpectra(channels, hop int) spectra {
	return spectra{
		previous: soundfile.Buffers(channels, hop), transform: fft.NewReal(2 * hop),
		taper: window.Shape(window.Hann).Fill(make([]float64, 2*hop)), frame: make([]float64, 2*hop),
		re: make([]float64, hop+1), im: make([]float64, hop+1), power: make([]float64, hop+1),
	}
}

// next sets s.power for the next hop of channel c and the one before it.
func (s *spectra) next(c int, samples []float64) {
	for i, x := range samples {
		s.frame[i], s.frame[len(samples)+i] = s.previous[c][i]*s.taper[i], x*s.taper[len(samples)+i]
	}
	copy(s.previous[c], samples)
	s.transform.Forward(s.re, s.im, s.frame)
	for k := range s.power {
		s.power[k] = s.re[k]*s.re[k] + s.im[k]*s.im[k]
	}
}

func newBands(s Sound) *bands {
	b := &bands{thirds: edges(s.Rate, 3), octaves: edges(s.Rate, 1), spectra: newSpectra(s.Channels, hop)}
	b.totals = make([]float64, s.Channels*len(b.octaves))
	return b
}

// edges returns bands that start at 40 Hz, after one that holds everything below.
func edges(rate, perOctave int) []int {
	bins := []int{0}
	for band := range 12 * perOctave {
		if bin := int(40 * math.Exp2(float64(band)/float64(perOctave)) * 2 * hop / float64(rate)); bin < hop {
			bins = append(bins, bin)
		}
	}
	return slices.Compact(bins)
}

func (b *bands) add(channels [][]float64) {
	for c, samples := range channels {
		b.next(c, samples)
		for band := range b.thirds {
			b.cells = append(b.cells, b.energy(b.thirds, band))
		}
		for band := range b.octaves {
			b.totals[c*len(b.octaves)+band] += b.energy(b.octaves, band)
		}
	}
}

func (b *bands) energy(edges []int, band int) (sum float64) {
	end := len(b.re)
	if band+1 < len(edges) {
		end = edges[band+1]
	}
	for k := edges[band]; k < end; k++ {
		sum += b.power[k]
	}
	return sum
}

// distance returns the mean difference in dB over the cells in which either sound is above a floor,
// depth dB below the reference's loudest cell. It is NaN if a sound is not finite.
func distance(want, got []float64, depth float64) float64 {
	floor := slices.Max(want) * math.Pow(10, -depth/10)
	sum, heard := 0.0, 0
	for i := range want {
		if !(want[i] <= floor && got[i] <= floor) {
			sum += math.Abs(10 * math.Log10(max(want[i], floor)/max(got[i], floor)))
			heard++
		}
	}
	return sum / float64(max(heard, 1))
}
