package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestBandsWeighTheNeighbours(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bands, unit := make([]Bands, rapid.IntRange(1, 9).Draw(t, "fours")), rapid.Float64Range(-1, 1)
		for i := range 8 * len(bands) {
			bands[i/8][i%8] = [4]float64(drawFloats(t, unit, 4, "weights"))
		}
		size := 4 * len(bands)
		start := drawFloats(t, unit, 2*size, "start")
		states := requireTwins(t, size*rapid.IntRange(2, 10).Draw(t, "states"), func(dst []float64) {
			copy(dst, start)
			StepBands(dst, bands)
		})
		for n := 2 * size; n < len(states); n++ {
			want, i := 0.0, n%size
			for row, away := range []int{-2, -1, 0, 1, 2, -1, 0, 1} {
				if i+away >= 0 && i+away < size {
					want += bands[i/4][row][i%4] * states[n+away-size*(1+row/5)]
				}
			}
			if math.Abs(states[n]-want) > 1e-9 {
				t.Fatalf("value %d is %v, want %v", n, states[n], want)
			}
		}
	})
}
