package spectral

import (
	"cmp"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// slides reports whether a hop selects the sliding transform, by Csound's rule.
func slides(c *ugens.Init, s wire.Spectrum) bool {
	return (s.Hop < c.Ksmps || s.Hop <= 10) && s.Window != gaussian
}

// slidingLayout returns the layout of a sliding signal, whose size is that of its window.
func slidingLayout(s wire.Spectrum, windowSize float64) wire.Spectrum {
	size := s.Size
	if windowSize >= 4 {
		size = int(windowSize) + int(windowSize)%2
	}
	return wire.Spectrum{Size: size, Hop: 1, WindowSize: size, Window: s.Window, Format: sliding}
}

// cosineWindows holds the windows a - b cos(t) + c cos(2t) by their type.
var cosineWindows = map[int][3]float64{
	0: {0.54, 0.46},
	1: {0.5, 0.5},
	4: {0.42, 0.5, 0.08},
	5: {7938.0 / 18608, 9240.0 / 18608, 1430.0 / 18608},
	6: {0.375, 0.5, 0.125},
	7: {0.44959, 0.49364, 0.05677},
	8: {0.42323, 0.4973406, 0.0782793},
}

// slidingAnalysis is the sliding transform of Bradford, Dobson and ffitch. With each sample,
//
//	X[k] = (X[k] + newest - oldest) exp(2 pi i k / size)
//
// and the window is applied as a sum over neighbouring bins. As in Csound, the amplitudes are not
// scaled: a sinusoid shows a quarter of the size times its own, through a Hann window.
type slidingAnalysis struct {
	ring     []float64
	oldest   int
	re, im   []float64 // bin k is at k + 2, between the mirror images of the bins at the ends
	sin, cos []float64
	phase    []float64 // in turns
	taps     []float64 // of the window, over neighbouring bins
	sr       float64
}

func (s *slidingAnalysis) init(c *ugens.Init, layout wire.Spectrum) error {
	bins := binsOf(&layout)
	if err := cmp.Or(allocate(c, layout.Size, &s.ring), allocate(c, bins+4, &s.re, &s.im),
		allocate(c, bins, &s.sin, &s.cos, &s.phase)); err != nil {
		return err
	}
	for k := range bins {
		s.sin[k], s.cos[k] = math.Sincos(2 * math.Pi * (float64(k) / float64(layout.Size)))
	}
	s.sin[bins-1] = 0
	w := cmp.Or(cosineWindows[layout.Window], [3]float64{1})
	if s.taps, s.sr = []float64{w[2] / 2, -w[1] / 2, w[0], -w[1] / 2, w[2] / 2}, c.SR; w[2] == 0 {
		s.taps = s.taps[1:4]
	}
	return nil
}

func (s *slidingAnalysis) step(out frame, x float64) {
	change := x - s.ring[s.oldest]
	s.ring[s.oldest], s.oldest = x, (s.oldest+1)%len(s.ring)
	bins := len(s.sin)
	re, im := s.re[2:][:bins], s.im[2:][:bins]
	simd.AddConst(re, re, change)
	simd.Products(re, im, re, im, s.cos, s.sin, 1)
	for d := 1; d <= 2; d++ {
		s.re[2-d], s.im[2-d], s.re[bins+1+d], s.im[bins+1+d] = re[d], -im[d], re[bins-1-d], -im[bins-1-d]
	}
	clear(out.amp)
	clear(out.freq)
	simd.AddCorrelation(out.amp, s.re[2-len(s.taps)/2:], s.taps)
	simd.AddCorrelation(out.freq, s.im[2-len(s.taps)/2:], s.taps)
	simd.Polar(out.amp, out.freq, out.amp, out.freq)
	simd.Advances(out.freq, s.phase, out.amp, 1/float64(len(s.ring)), s.sr, -1)
	out.freq[0] = math.Abs(out.freq[0]) // a change of sign is half a turn forwards
}

// slidingSynthesis gives each bin an oscillator. Their sum, with alternating signs, is the inverse
// transform at the middle of the window. As in Csound, the last bin is always subtracted.
type slidingSynthesis struct {
	phase, weight []float64
	re, im        []float64
	turnsPerHz    float64
	begun         bool
}

func (s *slidingSynthesis) init(c *ugens.Init, layout *wire.Spectrum) error {
	if err := allocate(c, binsOf(layout), &s.phase, &s.weight, &s.re, &s.im); err != nil {
		return err
	}
	size := float64(layout.Size)
	for k := range s.weight {
		s.weight[k] = float64(2-4*(k%2)) / size
	}
	s.weight[0], s.weight[len(s.weight)-1], s.turnsPerHz = 1/size, -1/size, 1/c.SR
	return nil
}

func (s *slidingSynthesis) play(out []float64, from *input) {
	if !s.begun { // the note may start within the period of a signal that another has made
		s.begun, from.seen = true, max(from.seen, from.Count-len(out))
	}
	for n := range out {
		in := from.take()
		simd.AddScaled(s.phase, in.freq, s.turnsPerHz)
		simd.Mul(s.re, s.weight, in.amp)
		simd.Rectangular(s.re, s.im, s.re, s.phase)
		out[n], _ = simd.Moments(s.re)
	}
}
