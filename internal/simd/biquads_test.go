package simd

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestBiquadsSolveTheirDifferenceEquations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, recursion := rapid.IntRange(3, 30).Draw(t, "n"), Recursion(rapid.IntRange(0, 2).Draw(t, "recursion"))
		cut := rapid.IntRange(2, n).Draw(t, "cut")
		var start Biquads
		for _, c := range []*[4]float64{&start.B0, &start.B1, &start.B2, &start.A1, &start.A2} {
			copy(c[:], drawFloats(t, rapid.Float64Range(-0.5, 0.5), 4, "coefficients"))
		}
		if recursion == Poles {
			start.B1, start.B2 = [4]float64{}, [4]float64{}
		}
		for lane := range start.In {
			start.In[lane] = append([]float64{0, 0}, drawFloats(t, rapid.Float64Range(-1, 1), n-2, "x")...)
		}
		all := requireTwins(t, 4*n, func(dst []float64) {
			q := start
			for lane := range q.Out {
				q.Out[lane] = dst[lane*n:][:n]
			}
			q.Run(recursion, 2, cut)
			q.Run(recursion, cut, n)
		})
		for lane, x := range start.In {
			q, y := &start, all[lane*n:]
			for i := 2; i < n; i++ {
				want := q.B0[lane]*x[i] + q.B1[lane]*x[i-1] + q.B2[lane]*x[i-2] - q.A1[lane]*y[i-1] - q.A2[lane]*y[i-2]
				if math.Abs(y[i]-want) > 1e-12 {
					t.Fatalf("sample %d of lane %d is %v, want %v", i, lane, y[i], want)
				}
			}
		}
	})
}

func BenchmarkBiquads(b *testing.B) {
	var q Biquads
	for lane := range q.In {
		q.In[lane], q.Out[lane], q.B0[lane], q.A1[lane] = rampOf(0, 1), rampOf(0, 0), 1, 0.5
	}
	for _, recursion := range []Recursion{Direct1, Direct2, Poles} {
		b.Run(fmt.Sprint(recursion), func(b *testing.B) {
			benchmarkTwins(b, func(dst []float64) { q.Run(recursion, 0, len(dst)) })
		})
	}
}
