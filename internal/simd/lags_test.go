package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestLagKernels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const count, lag = 5, 3
		x := rapid.SliceOfN(rapid.Float32Range(-1, 1), 100, 100).Draw(t, "x")
		got := requireTwins(t, Lags, func(dst []float64) {
			var rows [2][Lags]float32
			var mixed [Lags]float32
			SquaredDifferences(&rows[0], x, x, count, 2)
			SquaredDifferences(&rows[1], x, x[lag:], count, 2)
			MixRows(&mixed, rows[:], []float32{0.3, 0.7})
			for j, v := range mixed {
				dst[j] = float64(v)
			}
		})
		for j, v := range got {
			var want float64
			for i := 0; i < 2*count; i += 2 {
				want += 0.3*math.Pow(float64(x[i]-x[i+j]), 2) + 0.7*math.Pow(float64(x[i]-x[i+j+lag]), 2)
			}
			if math.Abs(v-want) > 1e-5 {
				t.Fatalf("lag %d gives %v, want %v", j, v, want)
			}
		}
	})
}

func TestDistance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 70).Draw(t, "n")
		x, y := drawFloats(t, rapid.Float64Range(-1, 1), n, "x"), drawFloats(t, rapid.Float64Range(-1, 1), n, "y")
		got, want := requireTwins(t, 1, func(dst []float64) { dst[0] = Distance(x, y) })[0], 0.0
		for i := range x {
			want += math.Abs(x[i] - y[i])
		}
		if math.Abs(got-want) > 1e-12 {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
