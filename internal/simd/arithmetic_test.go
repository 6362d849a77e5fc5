package simd

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestArithmeticMatchesTheOperators(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 45).Draw(t, "n")
		x, y, c := drawFloats(t, anyFloat, n, "x"), drawFloats(t, anyFloat, n, "y"), anyFloat.Draw(t, "c")
		for _, k := range []struct {
			run  func(dst, x []float64)
			want func(x, y float64) float64
		}{
			{func(d, _ []float64) { Fill(d, c) }, func(_, _ float64) float64 { return c }},
			{func(d, x []float64) { Add(d, x, y) }, func(x, y float64) float64 { return x + y }},
			{func(d, x []float64) { AddScaled(d[:copy(d, x)], y, c) }, func(x, y float64) float64 { return x + float64(y*c) }},
			{func(d, x []float64) { Sub(d, x, y) }, func(x, y float64) float64 { return x - y }},
			{func(d, x []float64) { Mul(d, x, y) }, func(x, y float64) float64 { return x * y }},
			{func(d, x []float64) { Div(d, x, y) }, func(x, y float64) float64 { return x / y }},
			{func(d, x []float64) { AddConst(d, x, c) }, func(x, _ float64) float64 { return x + c }},
			{func(d, x []float64) { SubConst(d, x, c) }, func(x, _ float64) float64 { return x - c }},
			{func(d, x []float64) { MulConst(d, x, c) }, func(x, _ float64) float64 { return x * c }},
			{func(d, x []float64) { DivConst(d, x, c) }, func(x, _ float64) float64 { return x / c }},
			{func(d, x []float64) { ConstSub(d, x, c) }, func(x, _ float64) float64 { return c - x }},
			{func(d, x []float64) { ConstDiv(d, x, c) }, func(x, _ float64) float64 { return c / x }},
		} {
			want, inPlace := make([]float64, n), slices.Clone(x)
			for i := range want {
				want[i] = k.want(x[i], y[i])
			}
			requireBits(t, requireTwins(t, n, func(dst []float64) { k.run(dst, x) }), want)
			k.run(inPlace, inPlace)
			requireBits(t, inPlace, want)
		}
	})
}

func TestHoldRepeats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, x := rapid.IntRange(1, 37).Draw(t, "n"), rapid.SliceOfN(anyFloat, 0, 5).Draw(t, "x")
		var want []float64
		for _, v := range x {
			want = append(want, slices.Repeat([]float64{v}, n)...)
		}
		requireBits(t, requireTwins(t, len(want), func(dst []float64) { Hold(dst, x, n) }), want)
	})
}

func TestPeakFindsTheGreatestMagnitude(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawFloats(t, rapid.Float64Range(-9, 9), rapid.IntRange(1, 40).Draw(t, "n"), "x")
		x[rapid.IntRange(0, len(x)-1).Draw(t, "place")] = anyFloat.Draw(t, "odd")
		want := 0.0
		for _, v := range x {
			want = max(want, math.Abs(v))
		}
		requireBits(t, requireTwins(t, 1, func(dst []float64) {
			var finite bool
			if dst[0], finite = Peak(x); finite != (want <= math.MaxFloat64) {
				t.Fatalf("finite = %v with a peak of %v", finite, want)
			}
		}), []float64{want})
	})
}

func BenchmarkMul(b *testing.B) {
	x := rampOf(1, 1)
	benchmarkTwins(b, func(dst []float64) { Mul(dst, x, x) })
}

func BenchmarkFill(b *testing.B) { benchmarkTwins(b, func(dst []float64) { Fill(dst, 1) }) }

func TestAddScaledTwiceEqualsTwoAdditions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, c, d := rapid.IntRange(0, 40).Draw(t, "n"), anyFloat.Draw(t, "c"), anyFloat.Draw(t, "d")
		x, sums := drawFloats(t, anyFloat, n, "x"), drawFloats(t, anyFloat, 2*n, "sums")
		got := requireTwins(t, 2*n, func(dst []float64) {
			copy(dst, sums)
			AddScaledTwice(dst[:n], dst[n:], x, c, d)
		})
		AddScaled(sums[:n], x, c)
		AddScaled(sums[n:], x, d)
		requireBits(t, got, sums)
	})
}
