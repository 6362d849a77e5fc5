package vorbis

import (
	"math"

	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
)

// transform is the inverse MDCT of one block size N:
//
//	y[n] = sum of X[k] cos(2 pi / N (n + 1/2 + N/4) (k + 1/2))
//
// That is a real inverse FFT of size 2N with only odd bins, each turned by the shift 1/2 + N/4.
type transform struct {
	fft                    *fft.Real
	cos, sin, re, im, wave []float64
	slope                  []float64 // the rising half of the window
}

func newTransform(size int) *transform {
	t := &transform{fft: fft.NewReal(2 * size), re: make([]float64, size+1), im: make([]float64, size+1), wave: make([]float64, 2*size)}
	n := float64(size)
	for k := range size / 2 {
		angle := math.Pi / (4 * n) * float64((2*k+1)*(size+2)%(8*size))
		t.cos, t.sin = append(t.cos, n*simd.CosOf(angle)), append(t.sin, n*simd.SinOf(angle))
		rise := simd.SinOf(math.Pi * (float64(k) + 0.5) / n)
		t.slope = append(t.slope, simd.SinOf(math.Pi/2*rise*rise))
	}
	return t
}

// invert returns the block, which lasts until the next call.
func (t *transform) invert(spectrum []float64) []float64 {
	clear(t.re)
	clear(t.im)
	for k, x := range spectrum {
		t.re[2*k+1], t.im[2*k+1] = x*t.cos[k], x*t.sin[k]
	}
	t.fft.Inverse(t.wave, t.re, t.im)
	return t.wave[:2*len(spectrum)]
}

// overlap appends the frames between the middles of two blocks, given the second half of one and the
// first half of the next. The halves share their centre, around which they cross by the slope.
func overlap(out, before, after, slope []float64) []float64 {
	lead, lag := (len(before)-len(slope))/2, (len(after)-len(slope))/2
	out = append(out, before[:lead]...)
	for i, rise := range slope {
		out = append(out, float64(before[lead+i]*slope[len(slope)-1-i])+float64(after[lag+i]*rise))
	}
	return append(out, after[lag+len(slope):]...)
}
