package osc

import (
	"math"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/dsp/fft"
)

// waveform is one of the shapes of vco2, as a set of tables with more and more harmonics.
type waveform struct {
	// harmonic returns the amplitudes of cos(h x) and sin(h x).
	harmonic func(h float64) (cosine, sine float64)
	// A table of n harmonics has smallest sqrt(n) points, rounded up to a power of two, and at most 64 times smallest.
	smallest int
	tables   [maxTables]struct {
		once sync.Once
		data []float64
	}
}

var (
	saw      = &waveform{smallest: 128, harmonic: func(h float64) (_, _ float64) { return 0, 2 / (math.Pi * h) }}
	parabola = &waveform{smallest: 128, harmonic: func(h float64) (_, _ float64) { return -4 / (math.Pi * math.Pi * h * h), 0 }}
	impulses = &waveform{smallest: 256, harmonic: func(float64) (_, _ float64) { return 1, 0 }}
	square   = &waveform{smallest: 128, harmonic: func(h float64) (_, _ float64) { return 0, math.Mod(h, 2) * 4 / (math.Pi * h) }}
	triangle = &waveform{smallest: 128, harmonic: func(h float64) (_, _ float64) {
		return 0, [4]float64{0, 8, 0, -8}[int(h)%4] / (math.Pi * math.Pi * h * h)
	}}
)

const maxTables = 130

// harmonicCounts rise by 5%, and at least by 1, from 0 to about 4096.
var harmonicCounts = func() (counts [maxTables]float64) {
	n := 0.0
	for i := range counts {
		counts[i], n = math.Round(n), max(n+1, n*1.05)
	}
	return counts
}()

// table returns the richest table that has at most so many harmonics, and the range of counts that
// it serves, up to but without most. It is made on first use.
func (w *waveform) table(harmonics float64) (data []float64, least, most float64) {
	i, found := slices.BinarySearch(harmonicCounts[:], harmonics)
	if !found {
		i = max(i-1, 0)
	}
	t := &w.tables[i]
	t.once.Do(func() { t.data = w.build(int(harmonicCounts[i])) })
	if i == maxTables-1 {
		return t.data, harmonicCounts[i], math.Inf(1)
	}
	return t.data, harmonicCounts[i], harmonicCounts[i+1]
}

func (w *waveform) build(harmonics int) []float64 {
	size := w.smallest
	for size < 64*w.smallest && size*size < w.smallest*w.smallest*harmonics {
		size *= 2
	}
	re, im, data := make([]float64, size/2+1), make([]float64, size/2+1), make([]float64, size+1)
	for h := 1; h <= harmonics; h++ {
		cosine, sine := w.harmonic(float64(h))
		re[h], im[h] = cosine*float64(size/2), -sine*float64(size/2)
	}
	fft.NewReal(size).Inverse(data[:size], re, im)
	data[size] = data[0]
	return data
}
