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

// toSubbands transforms the lines of a granule, and adds the second half of the block before, which tails keeps.
func (t *hybridTables) toSubbands(out, tails *[subbands]row, x *[lines]float64, g *granule) {
	t.cancelAliases(x[:g.longLines])
	for s := range out {
		var block [2 * slots]float64
		switch in := (*row)(x[s*slots:]); {
		case !slices.ContainsFunc(in[:], nonzero):
		case s*slots >= g.longLines:
			t.invertShort(&block, in)
		case g.window == shortWindows || g.mixed && s < 2:
			t.invertLong(&block, in, &t.windows[normalWindow])
		default:
			t.invertLong(&block, in, &t.windows[g.window])
		}
		y, tail := &out[s], &tails[s]
		for n := range y {
			y[n], tail[n] = block[n]+tail[n], block[slots+n]
		}
		for n := 1; n < slots && s%2 == 1; n += 2 { // the spectra of odd subbands are upside down
			y[n] = -y[n]
		}
	}
}

func (t *hybridTables) invertLong(y *[2 * slots]float64, x *row, window *[2 * slots]float64) {
	for n := range 9 {
		early, late := &t.long[n], &t.long[9+n]
		var a, b float64
		for k := 0; k < slots-2; k += 3 {
			a += float64(x[k]*early[k]) + float64(x[k+1]*early[k+1]) + float64(x[k+2]*early[k+2])
			b += float64(x[k]*late[k]) + float64(x[k+1]*late[k+1]) + float64(x[k+2]*late[k+2])
		}
		y[9+n], y[8-n] = a*window[9+n], -a*window[8-n]
		y[18+n], y[35-n] = b*window[18+n], b*window[35-n]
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
