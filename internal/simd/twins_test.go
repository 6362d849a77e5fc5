package simd

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"
)

// anyFloat draws ordinary values, and now and then one at the edge of the format.
var anyFloat = rapid.OneOf(rapid.Float64Range(-4, 4), rapid.Float64Range(-1e4, 1e4), rapid.Float64(),
	rapid.SampledFrom([]float64{0, math.Copysign(0, -1), 1, -1, 0.5, math.Inf(1), math.Inf(-1), math.NaN()}))

func drawFloats(t *rapid.T, from *rapid.Generator[float64], n int, name string) []float64 {
	return rapid.SliceOfN(from, n, n).Draw(t, name)
}

// requireBits fails unless got and want have the same bits. All NaNs count as one.
func requireBits(t rapid.TB, got, want []float64) {
	t.Helper()
	for i := range want {
		if math.Float64bits(got[i]) != math.Float64bits(want[i]) && (!math.IsNaN(got[i]) || !math.IsNaN(want[i])) {
			t.Fatalf("value %d of %d is %v, want %v", i, len(want), got[i], want[i])
		}
	}
}

// requireTwins fails unless run fills n values alike with and without AVX2, and nothing past them.
// It returns the values.
func requireTwins(t rapid.TB, n int, run func(dst []float64)) []float64 {
	t.Helper()
	fast, plain := make([]float64, n+4), make([]float64, n+4)
	run(fast[:n:n])
	Plain(func() { run(plain[:n:n]) })
	requireBits(t, fast, plain)
	if useAVX512 {
		useAVX512 = false
		defer func() { useAVX512 = true }()
		requireBits(t, requireTwins(t, n, run), plain[:n])
	}
	return fast[:n]
}

// benchmarkTwins times a kernel at several lengths, with and without AVX2.
func benchmarkTwins(b *testing.B, run func(dst []float64)) {
	for _, n := range []int{1, 10, 256} {
		dst := make([]float64, n)
		measure := func(b *testing.B) {
			for range b.N {
				run(dst)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/value")
		}
		b.Run(fmt.Sprint("best/", n), measure)
		Plain(func() { b.Run(fmt.Sprint("plain/", n), measure) })
	}
}

// rampOf returns 256 values from start, step apart.
func rampOf(start, step float64) []float64 {
	x := make([]float64, 256)
	for i := range x {
		x[i] = start + step*float64(i)
	}
	return x
}
