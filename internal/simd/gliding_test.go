package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestGlidingBiquadsFollowTheirEquation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, small := rapid.IntRange(0, 14).Draw(t, "n"), rapid.Float64Range(-0.3, 0.3)
		var start GlidingBiquads
		coefficients := []*[4]float64{&start.B0, &start.B1, &start.B2, &start.A1, &start.A2}
		for k, c := range coefficients {
			*c, start.Steps[k] = [4]float64(drawFloats(t, small, 4, "c")), [4]float64(drawFloats(t, rapid.Float64Range(-0.01, 0.01), 4, "step"))
		}
		x := drawFloats(t, small, 4*n, "x")
		y := requireTwins(t, 4*n, func(dst []float64) {
			q := start
			for lane := range 4 {
				q.In[lane], q.Out[lane] = x[lane*n:][:n], dst[lane*n:][:n]
			}
			q.Glide(0, n/2)
			q.Glide(n/2, n)
		})
		for at := range y {
			lane, i, want := at/n, at%n, 0.0
			for k, age := range []int{0, 1, 2, 1, 2} {
				c := coefficients[k][lane] + float64(i+1)*start.Steps[k][lane]
				if age <= i && k < 3 {
					want += c * x[at-age]
				} else if age <= i {
					want -= c * y[at-age]
				}
			}
			if math.Abs(y[at]-want) > 1e-12 {
				t.Fatalf("value %d is %v, want %v", at, y[at], want)
			}
		}
	})
}
