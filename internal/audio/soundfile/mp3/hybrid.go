package mp3

import (
	"math"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/simd"
)

// row is one subband through one granule.
type row = [slots]float64

// hybridTables holds what turns lines into the samples of subbands. The inverse MDCT to N values is
//
//	y[n] = sum of X[k] cos(pi / 2N (2n + 1 + N/2) (2k + 1))
//
// with N = 36 for a long block, and 12 for each window of a short one.
type hybridTables struct {
	long       [slots]row     // for n from 9 to 26; the other values mirror these
	short      [12][6]float64 // with the window
	windows    [4][2 * slots]float64
	keep, leak [8]float64 // the butterflies between subbands
}

var hybrid = sync.OnceValue(func() *hybridTables {
	t := new(hybridTables)
	basis := func(size, n, k int) float64 {
		return simd.CosOf(math.Pi / float64(2*size) * float64((2*n+1+size/2)*(2*k+1)%(4*size)))
	}
	sine := func(size, n int) float64 { return simd.SinOf(math.Pi / float64(2*size) * float64(2*n+1)) }
	for n := range slots {
		for k := range slots {
			t.long[n][k] = basis(36, n+9, k)
		}
	}
	for n := range t.short {
		for k := range t.short[n] {
			t.short[n][k] = basis(12, n, k) * sine(12, n)
		}
	}
	for n := range 2 * slots {
		start := sine(36, n)
		t.windows[normalWindow][n] = start
		switch {
		case n >= 30:
			start = 0
		case n >= 24:
			start = sine(12, n-18)
		case n >= 18:
			start = 1
		}
		t.windows[startWindow][n], t.windows[stopWindow][35-n] = start, start
	}
	for i, c := range aliasCoefficients {
		t.keep[i] = 1 / math.Sqrt(1+float64(c*c))
		t.leak[i] = c * t.keep[i]
	}
	return t
})

// interleaveWindows sorts the lines of short bands by frequency, and then by window.
func interleaveWindows(x *[lines]float64, bands []band) {
	from := *x
	for _, b := range bands {
		if b.window != wholeGranule {
			first := b.start - b.window*(b.end-b.start) + b.window
			for i, v := range from[b.start:b.end] {
				x[first+3*i] = v
			}
		}
	}
}

// cancelAliases turns the lines on both sides of each border between long subbands.
func (t *hybridTables) cancelAliases(x []float64) {
	for border := slots; border < len(x); border += slots {
		near := (*[16]float64)(x[border-8:])
		for i := range 8 {
			below, above := near[7-i], near[8+i]
			near[7-i] = float64(below*t.keep[i]) - float64(above*t.leak[i])
			near[8+i] = float64(above*t.keep[i]) + float64(below*t.leak[i])
		}
	}
}

// acrossSubbands is the work space of the long transforms, which run side by side.
type acrossSubbands struct {
	lines, values [slots][subbands]float64
	rows          [slots][]float64 // of lines
}

func (a *acrossSubbands) list() {
	for k := range a.rows {
		a.rows[k] = a.lines[k][:]
	}
}

// toSubbands transforms the lines of a granule, and adds the second half of the block before, which tails keeps.
func (t *hybridTables) toSubbands(out, tails *[subbands]row, x *[lines]float64, g *granule, across *acrossSubbands) {
	t.cancelAliases(x[:g.longLines])
	sounding := subbands
	for sounding > 0 && !slices.ContainsFunc(x[(sounding-1)*slots:][:slots], nonzero) {
		sounding--
	}
	long := min((g.longLines+slots-1)/slots, sounding)
	for s := range long {
		for k, line := range (*row)(x[s*slots:]) {
			across.lines[k][s] = line
		}
	}
	for n := 0; n < slots && long > 0; n++ {
		simd.Mix(across.values[n][:(long+3)&^3], across.rows[:], t.long[n][:])
	}
	for s := range out {
		switch y, tail := &out[s], &tails[s]; {
		case s >= sounding:
			*y, *tail = *tail, row{}
		case s >= long:
			var block [2 * slots]float64
			t.invertShort(&block, (*row)(x[s*slots:]))
			for n := range y {
				y[n], tail[n] = block[n]+tail[n], block[slots+n]
			}
		default:
			window := &t.windows[normalWindow]
			if g.window != shortWindows && (!g.mixed || s >= 2) {
				window = &t.windows[g.window]
			}
			for n := range 9 {
				early := across.values[n][s]
				y[9+n], y[8-n] = tail[9+n]+float64(early*window[9+n]), tail[8-n]-float64(early*window[8-n])
			}
			for n := range 9 {
				late := across.values[9+n][s]
				tail[n], tail[17-n] = late*window[18+n], late*window[35-n]
			}
		}
		for n := 1; n < slots && s%2 == 1; n += 2 { // the spectra of odd subbands are upside down
			out[s][n] = -out[s][n]
		}
	}
}

func (t *hybridTables) invertShort(y *[2 * slots]float64, x *row) {
	for window := range 3 {
		for n := range t.short {
			var sum float64
			for k, c := range &t.short[n] {
				sum += float64(x[3*k+window] * c)
			}
			y[6+6*window+n] += sum
		}
	}
}
