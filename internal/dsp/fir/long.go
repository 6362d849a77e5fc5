package fir

import (
	"math/bits"
	"slices"

	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
)

// Long runs a filter of many taps by transforms of overlapping blocks. A quarter of its latency is
// the filter's own, and the rest is the wait for a block.
type Long struct {
	transform              *fft.Real
	gainRe, gainIm, re, im []float64
	in, out                []float64 // the frames that the taps need, then a block
	past, end, at          int
}

// NewLong returns a filter with a latency of at least 4 frames. design fills its taps, and alloc
// supplies its memory.
func NewLong(latency int, design func(taps []float64), alloc func(n float64, what string) ([]float64, error)) (*Long, error) {
	reach := latency / 4
	size := 1 << bits.Len(uint(latency+reach))
	memory, err := alloc(float64(8*size), "the filter") // half of it stands for the transform's own
	if err != nil {
		return nil, err
	}
	take := func(n int) (part []float64) {
		part, memory = memory[:n], memory[n:]
		return part
	}
	l := &Long{transform: fft.NewReal(size), in: take(size), out: take(size), past: 2 * reach, at: 2 * reach, end: latency + reach}
	bins := l.transform.Bins()
	l.gainRe, l.gainIm, l.re, l.im = take(bins), take(bins), take(bins), take(bins)
	design(l.out[:l.past+1])
	slices.Reverse(l.out[:l.past+1])
	l.transform.Forward(l.gainRe, l.gainIm, l.out)
	clear(l.out)
	return l, nil
}

// Run filters x into dst.
func (l *Long) Run(dst, x []float64) {
	for len(x) > 0 {
		n := copy(l.in[l.at:l.end], x)
		copy(dst[:n], l.out[l.at:])
		dst, x = dst[n:], x[n:]
		if l.at += n; l.at < l.end {
			return
		}
		l.transform.Forward(l.re, l.im, l.in)
		simd.Products(l.re, l.im, l.re, l.im, l.gainRe, l.gainIm, 1)
		l.transform.Inverse(l.out, l.re, l.im)
		l.at = copy(l.in, l.in[l.end-l.past:l.end])
	}
}
