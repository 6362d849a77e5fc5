package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestBumpsAreParabolas(t *testing.T) {
	offsets, heights := []float64{0, 2.5, 9}, []float64{1, 0.5, 0.25}
	rapid.Check(t, func(t *rapid.T) {
		place, reach := rapid.Float64Range(16, 20).Draw(t, "place"), rapid.Float64Range(0.5, 7).Draw(t, "reach")
		for i, got := range requireTwins(t, 32, func(dst []float64) { AddBumps(dst, offsets, heights, place, reach, 3) }) {
			want := 0.0
			for k, offset := range offsets {
				want += 3 * heights[k] * max(1-math.Pow((float64(i)-place+offset)/reach, 2), 0)
			}
			if math.Abs(got-want) > 1e-12 {
				t.Fatalf("value %d is %v, want %v", i, got, want)
			}
		}
	})
}
