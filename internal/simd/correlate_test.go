package simd

import (
	"testing"

	"pgregory.net/rapid"
)

func TestAddCorrelation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, count := rapid.IntRange(0, 80).Draw(t, "n"), rapid.IntRange(1, 20).Draw(t, "taps")
		want, x, taps := drawFloats(t, anyFloat, n, "dst"), drawFloats(t, anyFloat, n+count-1, "x"), drawFloats(t, anyFloat, count, "tap")
		got := requireTwins(t, n, func(dst []float64) {
			copy(dst, want)
			AddCorrelation(dst, x, taps)
		})
		for i := range want {
			for j, tap := range taps {
				want[i] += float64(tap * x[i+j])
			}
		}
		requireBits(t, got, want)
	})
}
