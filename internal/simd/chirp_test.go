package simd

import (
	"testing"

	"pgregory.net/rapid"
)

func TestChirpReadsACubicPhase(t *testing.T) {
	ramp := []float64{0, 0.2, 0.4, 0.6, 0.8, 1}
	rapid.Check(t, func(t *rapid.T) {
		w, n := rapid.SliceOfN(rapid.Uint64(), 4, 4).Draw(t, "words"), rapid.IntRange(1, 40).Draw(t, "n")
		add := func(dst []float64) { Chirp{w[0], w[1], w[2], w[3]}.Add(dst, ramp, 2, -0.01) }
		for at, got := range requireTwins(t, n, add) {
			i := uint64(at)
			phase := w[0] + i*w[1] + i*(i-1)/2*w[2] + i*(i-1)*(i-2)/6*w[3]
			requireNear(t, "the sample", got, (2-0.01*float64(i))*float64(phase>>32)/(1<<32))
		}
	})
}
