package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestJunctionScattersWhatArrives(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, first := rapid.IntRange(0, 23).Draw(t, "n"), rapid.IntRange(0, 9).Draw(t, "first")
		x := drawFloats(t, rapid.Float64Range(-1, 1), 10*n, "x") // the rows, and then the inputs
		y := requireTwins(t, 10*n, func(dst []float64) {
			var j Junction
			for line := range j.Rows {
				copy(j.Rows[line][first:], x[line*n:][:n])
			}
			j.Scatter([2][]float64{dst[8*n : 9*n], dst[9*n:]}, [2][]float64{x[8*n:], x[9*n:]}, first, 0.3, 0.6, 2)
			for line := range j.Rows {
				copy(dst[line*n:][:n], j.Rows[line][first:])
			}
		})
		var low [8]float64
		want := make([]float64, len(y))
		for i := range n {
			pressure := (want[8*n+max(i-1, 0)] + want[9*n+max(i-1, 0)]) / 2 / 4
			for line := range low {
				side := (8+line%2)*n + i
				want[line*n+i] = pressure + x[side] - low[line]
				low[line] = 0.3*low[line] + 0.6*x[line*n+i]
				want[side] += 2 * low[line]
			}
		}
		for i := range y {
			if math.Abs(y[i]-want[i]) > 1e-12 {
				t.Fatalf("value %d is %v, want %v", i, y[i], want[i])
			}
		}
	})
}
