package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestTaperedWeightsFollowTheirFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := 4 * rapid.IntRange(1, 20).Draw(t, "fours")
		x, first := drawFloats(t, rapid.Float64Range(-1, 1), n, "x"), rapid.Float64Range(0.01, 0.99).Draw(t, "fraction")-float64(n/2)
		taper, sum := 3.5/float64(n*n), 0.0
		weights := requireTwins(t, n, func(dst []float64) { Tapered(dst, first, taper, 3) })
		for i, got := range weights {
			d := first + float64(i)
			window := 1 - taper*d*d
			want := math.Pow(-1, float64(i)) * window * window / d
			if sum += want * x[i]; math.Abs(got-3*want) > 1e-10*math.Abs(want) {
				t.Fatalf("weight %d is %v, want %v", i, got, 3*want)
			}
		}
		for _, got := range requireTwins(t, 2, func(dst []float64) { dst[0], dst[1] = TaperedSum(x, first, taper), WeightedSum(x, weights)/3 }) {
			if math.Abs(got-sum) > 1e-8 {
				t.Fatalf("the sum is %v, want %v", got, sum)
			}
		}
	})
}
