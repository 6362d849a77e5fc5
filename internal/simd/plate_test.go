package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestPlateWeighsTheNeighbours(t *testing.T) {
	w := PlateWeights{1, 2, 3, 4, 5, 6, 7, 8, 9}
	stencils := [2][3][3]float64{{{1, 2, 3}, {4, 6}, {5}}, {{7, 8}, {9}}}
	rapid.Check(t, func(t *rapid.T) {
		down, n := rapid.IntRange(2, 6).Draw(t, "down"), rapid.IntRange(1, 20).Draw(t, "n")
		lo, size := 2*down+2, n+4*down+4
		x := drawFloats(t, rapid.Float64Range(-1, 1), 2*size, "x")
		for i, got := range requireTwins(t, size, func(dst []float64) { StepPlate(dst, x[:size], x[size:], lo, lo+n, down, &w) }) {
			want := 0.0
			for k := 0; k < 50 && i >= lo && i < lo+n; k++ {
				age, row, column := k/25, k/5%5-2, k%5-2
				want += stencils[age][max(row, -row)][max(column, -column)] * x[age*size+i+row*down+column]
			}
			if math.Abs(got-want) > 1e-12 {
				t.Fatalf("value %d is %v, want %v", i, got, want)
			}
		}
	})
}
