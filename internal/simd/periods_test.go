package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestEnergies(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		periods, n := rapid.IntRange(0, 5).Draw(t, "periods"), rapid.IntRange(1, 21).Draw(t, "n")
		x, weights := drawFloats(t, anyFloat, periods*n, "x"), drawFloats(t, rapid.Float64Range(0, 1), n, "weights")
		for k, got := range requireTwins(t, periods, func(dst []float64) { Energies(dst, x, weights) }) {
			var want float64
			for j, w := range weights {
				want += w * (x[k*n+j] * x[k*n+j])
			}
			if math.Abs(got-want) > 1e-14*want+1e-300 {
				t.Fatalf("period %d has %v, want %v", k, got, want)
			}
		}
	})
}

func TestGlideGain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		periods, n := rapid.IntRange(0, 5).Draw(t, "periods"), rapid.IntRange(1, 21).Draw(t, "n")
		x := drawFloats(t, anyFloat, periods*n, "x")
		from, step := drawFloats(t, anyFloat, periods, "from"), drawFloats(t, anyFloat, periods, "step")
		got := requireTwins(t, len(x), func(dst []float64) { GlideGain(dst, x, from, step, n) })
		for i := range x {
			x[i] *= from[i/n] + float64(float64(i%n)*step[i/n])
		}
		requireBits(t, got, x)
	})
}
