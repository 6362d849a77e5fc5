package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestMixAddsWeightedRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, weights := rapid.IntRange(0, 70).Draw(t, "n"), rapid.SliceOfN(rapid.Float64Range(-1, 1), 0, 5).Draw(t, "weights")
		rows := make([][]float64, len(weights))
		for k := range rows {
			rows[k] = drawFloats(t, rapid.Float64Range(-1, 1), n, "row")
		}
		for i, got := range requireTwins(t, n, func(dst []float64) { Mix(dst, rows, weights) }) {
			want := 0.0
			for k, w := range weights {
				want += w * rows[k][i]
			}
			requireNear(t, "the sum", got, want)
		}
	})
}

// lagrange returns the weight of point k, from -1 to 2, at a place from 0 to 1.
func lagrange(k int, f float64) float64 {
	weight := 1.0
	for j := -1; j <= 2; j++ {
		if j != k {
			weight *= (f - float64(j)) / float64(k-j)
		}
	}
	return weight
}

func TestSprayHasTheWeightsOfLagrange(t *testing.T) {
	const frames = 40
	rapid.Check(t, func(t *rapid.T) {
		x, cursor := drawFloats(t, rapid.Float64Range(-1, 1), 6, "x"), rapid.IntRange(0, frames-1).Draw(t, "cursor")
		place, stride := rapid.Float64Range(6, 25).Draw(t, "place"), rapid.Float64Range(-1, 2).Draw(t, "stride")
		gains, rises := [4]float64{1, -0.5, 0, 0.2}, [4]float64{-0.1, 0, 0.01, 0.1}
		got := requireTwins(t, 4*frames, func(dst []float64) {
			ring := make([][4]float64, frames)
			Spray(ring, x, &gains, &rises, cursor, place, stride)
			for i := range ring {
				copy(dst[4*i:], ring[i][:])
			}
		})
		want := make([]float64, 4*frames)
		for i, sample := range x {
			whole, f := math.Modf(place + float64(i)*stride)
			for j := range 16 {
				want[(cursor+int(whole)+j/4-1)%frames*4+j%4] += sample * (gains[j%4] + float64(i)*rises[j%4]) * lagrange(j/4-1, f)
			}
		}
		for i := range want {
			requireNear(t, "the ring", got[i], want[i])
		}
	})
}

func TestWarpReadsBetweenPoints(t *testing.T) {
	const size, longest = 200, 9
	rapid.Check(t, func(t *rapid.T) {
		n, stride, next := rapid.IntRange(0, 40).Draw(t, "n"), rapid.IntRange(1, 4).Draw(t, "stride"), rapid.IntRange(0, size-1).Draw(t, "next")
		ring, wave := drawFloats(t, rapid.Float64Range(-1, 1), size, "ring"), drawFloats(t, rapid.Float64Range(-0.1, 1), n, "wave")
		depth, start := drawFloats(t, rapid.OneOf(rapid.Float64Range(-12, 12), rapid.Just(math.NaN())), n, "depth"), next-(n+2)*stride
		warp := func(dst []float64) { Warp(dst, ring, wave, depth, longest, start, stride) }
		got := requireTwins(t, n, warp)
		for i, d := range depth {
			delay, want := min(max(d*wave[i]-min(d, 0), 0), longest), 0.0
			if math.IsNaN(delay) {
				delay = 0
			}
			whole, f := math.Modf(delay)
			for k := -1; k <= 2; k++ {
				want += lagrange(k, f) * ring[Modulo(start+i*stride-int(whole)-k, size)]
			}
			requireNear(t, "the value", got[i], want)
		}
	})
}

func TestAddWeighedReadsBetweenRows(t *testing.T) {
	var table [WeighedSize]float64
	for i := range table {
		table[i] = math.Sin(float64(i))
	}
	rapid.Check(t, func(t *rapid.T) {
		points := rapid.SliceOfN(rapid.Int32(), 0, 30).Draw(t, "points")
		n := len(points)
		x := drawFloats(t, rapid.Float64Range(-1, 1), 3*n, "x, y and the fractions")
		add := func(dst []float64) {
			Fill(dst, 1)
			AddWeighed(dst, x, x[n:], &table, points, x[2*n:])
		}
		for i, got := range requireTwins(t, n, add) {
			row, f := table[Modulo(int(points[i]), WeighedSize)/4*4:], x[2*n+i]
			requireNear(t, "the sum", got, 1+(row[0]+f*row[1])*x[i]+(row[2]+f*row[3])*x[n+i])
		}
	})
}
