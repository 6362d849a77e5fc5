package osc

import (
	"math"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/dsp/fft"
)

// harmonics returns the amplitudes of cos(h x) and sin(h x) in a wave.
type harmonics func(h float64) (cosine, sine float64)

// waveform is a shape as a set of tables with more and more harmonics.
type waveform struct {
	harmonic          harmonics
	offset            float64   // the mean of the wave
	smallest, largest int       // the bounds on a table's size
	counts            []float64 // the harmonics in each table, from 0
	first             int       // the number of the first table, if the piece can reach them
	tables            []lazyTable
}

type lazyTable struct {
	once sync.Once
	data []float64
}

const (
	usualGrowth   = 1.05
	usualSmallest = 128
	mostHarmonics = 4096
)

// newWaveform plans tables whose harmonics rise by a factor, and at least by 1.
func newWaveform(harmonic harmonics, growth float64, smallest, largest int) *waveform {
	w := &waveform{harmonic: harmonic, smallest: smallest, largest: largest}
	for n := 0.0; math.Round(n) <= float64(min(largest/2, mostHarmonics)); n = max(n+1, n*growth) {
		w.counts = append(w.counts, math.Round(n))
	}
	w.tables = make([]lazyTable, len(w.counts))
	return w
}

// The classic waves, by the numbers of vco2ft.
const (
	saw = iota
	parabola
	impulses
	square
	triangle
)

var classicWaves = sync.OnceValue(func() []*waveform {
	classic := func(smallest int, harmonic harmonics) *waveform {
		return newWaveform(harmonic, usualGrowth, smallest, 64*smallest)
	}
	return []*waveform{
		saw:      classic(usualSmallest, func(h float64) (_, _ float64) { return 0, 2 / (math.Pi * h) }),
		parabola: classic(usualSmallest, func(h float64) (_, _ float64) { return -4 / (math.Pi * math.Pi * h * h), 0 }),
		impulses: classic(2*usualSmallest, func(float64) (_, _ float64) { return 1, 0 }),
		square:   classic(usualSmallest, func(h float64) (_, _ float64) { return 0, math.Mod(h, 2) * 4 / (math.Pi * h) }),
		triangle: classic(usualSmallest, func(h float64) (_, _ float64) {
			return 0, [4]float64{0, 8, 0, -8}[int(h)%4] / (math.Pi * math.Pi * h * h)
		}),
	}
})

// richest returns the index of the last table that has at most so many harmonics.
func (w *waveform) richest(harmonics float64) int {
	i, found := slices.BinarySearch(w.counts, harmonics)
	if !found {
		i = max(i-1, 0)
	}
	return i
}

// table returns that table, and the range of counts that it serves, up to but without most. It is made on first use.
func (w *waveform) table(harmonics float64) (data []float64, least, most float64) {
	i := w.richest(harmonics)
	t := &w.tables[i]
	t.once.Do(func() { t.data = w.build(int(w.counts[i])) })
	if i == len(w.counts)-1 {
		return t.data, w.counts[i], math.Inf(1)
	}
	return t.data, w.counts[i], w.counts[i+1]
}

// size returns smallest sqrt(harmonics), rounded up to a power of two.
func (w *waveform) size(harmonics int) int {
	if harmonics == 0 {
		return 16
	}
	size := w.smallest
	for size < w.largest && size*size < w.smallest*w.smallest*harmonics {
		size *= 2
	}
	return size
}

func (w *waveform) build(harmonics int) []float64 {
	size := w.size(harmonics)
	re, im, data := make([]float64, size/2+1), make([]float64, size/2+1), make([]float64, size+1)
	for h := 1; h <= min(harmonics, size/2); h++ {
		cosine, sine := w.harmonic(float64(h))
		re[h], im[h] = cosine*float64(size/2), -sine*float64(size/2)
	}
	re[0] = w.offset * float64(size)
	fft.NewReal(size).Inverse(data[:size], re, im)
	data[size] = data[0]
	return data
}
