package simd

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSumsFollowTheirEquations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 70).Draw(t, "n")
		x, y := drawFloats(t, rapid.Float64Range(-0.1, 0.1), n, "x"), drawFloats(t, rapid.Float64Range(-1, 1), n, "y")
		mirrored := requireTwins(t, n, func(dst []float64) {
			copy(dst, x)
			AddMirrored(dst, 0.7)
		})
		stepped := requireTwins(t, n+1, func(dst []float64) {
			Fill(dst, 0.3)
			dst[n] = Chebyshev(dst, x, y)
		})
		want := [4]float64{3: math.Inf(-1)}
		for i, v := range x {
			requireNear(t, "the step", stepped[i], y[i]*v-0.3)
			requireNear(t, "the mirrored sum", mirrored[i], v+0.7*x[n-1-i])
			want = [4]float64{want[0] + v*y[n-1-i], want[1] + v, want[2] + v*(float64(i)+0.5), max(want[3], v)}
		}
		requireNear(t, "the sum of the step", stepped[n], want[1])
		got := requireTwins(t, 4, func(dst []float64) {
			dst[0], dst[3] = Convolved(x, y), Greatest(slices.Concat([]float64{math.NaN()}, x))
			dst[1], dst[2] = Moments(x)
		})
		for i, name := range []string{"Convolved", "the sum", "the moment"} {
			requireNear(t, name, got[i], want[i])
		}
		if got[3] != want[3] {
			t.Fatalf("the greatest is %v, not %v", want[3], got[3])
		}
	})
}

func TestComplexKernelsFollowTheirEquations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, count := rapid.IntRange(1, 3).Draw(t, "eights")*8, rapid.IntRange(1, 6).Draw(t, "count")
		x, y := drawFloats(t, rapid.Float64Range(-1, 1), 2*n*count, "x"), drawFloats(t, rapid.Float64Range(-1, 1), 2*n*count, "y")
		value := func(z []float64, k int) complex128 { return complex(z[k], z[n+k]) }
		sum := requireTwins(t, 2*n, func(dst []float64) { SumProducts(dst, x, y) })
		product := requireTwins(t, 2*n, func(dst []float64) { Products(dst[:n-1], dst[n:], x, x[n:], y, y[n:], -1) })
		unit := requireTwins(t, 2*n, func(dst []float64) {
			copy(dst, x)
			Normalise(dst[:n-1], dst[n:], 3)
		})
		for k := range n - 1 {
			wantSum, wantUnit := 0i, 3+0i
			for at := k; at < len(x); at += 2 * n {
				wantSum += value(x, at) * value(y, at)
			}
			if cmplx.Abs(value(x, k)) >= 1e-100 {
				wantUnit = cmplx.Rect(1, cmplx.Phase(value(x, k)))
			}
			requireNear(t, "the error of the sum", cmplx.Abs(value(sum, k)-wantSum), 0)
			requireNear(t, "the error of the unit", cmplx.Abs(value(unit, k)-wantUnit), 0)
			requireNear(t, "the error of the product", cmplx.Abs(value(product, k)-value(x, k)*cmplx.Conj(value(y, k))), 0)
		}
	})
}
