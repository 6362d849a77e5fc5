package simd

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func newStages(count int, tilt float64) *AllpassStages {
	s := &AllpassStages{make([]float64, count), make([]float64, count), make([]float64, count)}
	for i := range s.Gain {
		s.Gain[i] = 1 - tilt*float64(i)/float64(count)
	}
	return s
}

func TestAllpassChainFollowsItsRecursion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, count := rapid.SampledFrom([]int{1, 9, 20, 36, 100, 600}).Draw(t, "frames"), rapid.IntRange(0, 110).Draw(t, "stages")
		cut, tilt := rapid.IntRange(0, n).Draw(t, "cut"), rapid.Float64Range(0, 2).Draw(t, "tilt")
		x, m := drawFloats(t, rapid.Float64Range(-1, 1), n, "x"), drawFloats(t, anyFloat, n, "m")
		got := requireTwins(t, n, func(dst []float64) {
			stages := newStages(count, tilt)
			copy(dst, x)
			AllpassChain(dst[:cut], m, stages, 0, count)
			AllpassChain(dst[cut:], m[cut:], stages, 0, count)
		})
		for _, gain := range newStages(count, tilt).Gain {
			var x1, y float64
			for i, v := range x {
				y, x1 = x1+float64(float64(AllpassCoefficient(m[i])*gain)*(v-y)), v
				x[i] = y
			}
		}
		requireBits(t, got, x)
	})
}

func BenchmarkAllpassChain(b *testing.B) {
	const frames = 512
	for _, count := range []int{1, 5, 20, 70, 1000} {
		x, m, dst, stages := slices.Repeat(rampOf(-1, 0.007), 2), slices.Repeat(rampOf(-0.8, 0.006), 2), make([]float64, frames), newStages(count, 0)
		measure := func(b *testing.B) {
			for range b.N {
				copy(dst, x)
				AllpassChain(dst, m, stages, 0, count)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*frames*count), "ns/stage")
		}
		b.Run(fmt.Sprint("best/", count), measure)
		Plain(func() { b.Run(fmt.Sprint("plain/", count), measure) })
	}
}
