package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestShapesAgreeWithMath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawFloats(t, anyFloat, rapid.IntRange(0, 20).Draw(t, "n"), "x")
		y := rapid.OneOf(rapid.Float64Range(-3, 3), rapid.SampledFrom([]float64{0, 1, 2})).Draw(t, "y")
		for _, f := range []struct {
			vector func(dst, x []float64)
			scalar func(float64) float64
			within float64
		}{
			{Tanh, math.Tanh, 1e-15}, {Abs, math.Abs, 0}, {Sqrt, math.Sqrt, 0},
			{func(dst, x []float64) { Power(dst, x, y) }, func(x float64) float64 { return math.Pow(math.Abs(x), y) }, 1e-12},
		} {
			for i, got := range requireTwins(t, len(x), func(dst []float64) { f.vector(dst, x) }) {
				want := f.scalar(x[i])
				if near := math.Abs(got-want) <= f.within*math.Abs(want)+1e-300 || min(got, want) > 1e307; !near && got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
					t.Fatalf("at %v it is %v, want %v", x[i], got, want)
				}
			}
		}
	})
}
