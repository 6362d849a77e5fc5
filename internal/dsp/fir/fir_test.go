package fir

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dsp/window"
)

// filtered returns what taps make of a cosine that peaks at their middle, and of the sine that rises there.
func filtered(taps []float64, frequency float64) (cos, sin float64) {
	for i, tap := range taps {
		angle := 2 * math.Pi * frequency * float64(i-len(taps)/2)
		cos, sin = cos+tap*math.Cos(angle), sin+tap*math.Sin(angle)
	}
	return cos, sin
}

func TestResponses(t *testing.T) {
	low, hilbert := LowPass(make([]float64, 201), 0.2, 0.25, window.Kaiser(7)), Hilbert(make([]float64, 201), window.Kaiser(7))
	for frequency, gain := range map[float64]float64{0.02: 1, 0.18: 1, 0.2: 0.5, 0.22: 0, 0.48: 0} {
		wantSin, wantCos := math.Sincos(2 * math.Pi * frequency * 0.25)
		if cos, sin := filtered(low, frequency); math.Hypot(cos-gain*wantCos, sin-gain*wantSin) > 1e-3 {
			t.Errorf("the low-pass at %g gives %g and %g", frequency, cos, sin)
		}
		if cos, sin := filtered(hilbert, frequency); math.Hypot(cos, sin+1) > 1e-3 {
			t.Errorf("the Hilbert transform at %g gives %g and %g", frequency, cos, sin)
		}
	}
}

func TestLongIsTheDirectSumHoweverItIsCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		latency, sample := rapid.IntRange(4, 70).Draw(t, "latency"), rapid.Float64Range(-1, 1)
		taps := rapid.SliceOfN(sample, latency/4*2+1, latency/4*2+1).Draw(t, "taps")
		l, _ := NewLong(latency, func(dst []float64) { copy(dst, taps) }, func(n float64, _ string) ([]float64, error) { return make([]float64, int(n)), nil })
		x := rapid.SliceOfN(sample, 200, 200).Draw(t, "x")
		y := slices.Clone(x)
		for part := range slices.Chunk(y, rapid.IntRange(1, 200).Draw(t, "cut")) {
			l.Run(part, part)
		}
		for n, got := range y {
			var want float64
			for i, tap := range taps {
				if at := n - latency + i - len(taps)/2; at >= 0 {
					want += tap * x[at]
				}
			}
			if math.Abs(got-want) > 1e-12 {
				t.Fatalf("frame %d is %g, want %g", n, got, want)
			}
		}
	})
}
