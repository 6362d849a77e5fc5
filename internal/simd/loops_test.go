package simd

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestLoopKernelsMatchTheirTwins(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 40).Draw(t, "n")
		x, y := drawFloats(t, anyFloat, 3*n+4, "x"), drawFloats(t, anyFloat, n, "y")
		a, b := anyFloat.Draw(t, "a"), anyFloat.Draw(t, "b")
		phase, step := rapid.IntRange(0, 255).Draw(t, "phase"), rapid.IntRange(0, 700).Draw(t, "step")
		for _, kernel := range []func(dst, x, cells []float64, gain float64){AddComb, LoopAllpass} {
			requireTwins(t, 2*n, func(both []float64) {
				copy(both, slices.Concat(x[n:2*n], y))
				kernel(both[:n], x, both[n:], a)
			})
		}
		requireTwins(t, n, func(dst []float64) { Weigh(dst, x, y, a, b) })
		requireTwins(t, n, func(dst []float64) { GlideCubic(dst, x, float64(phase)/256, float64(step-350)/(1<<28)) })
		delays := drawFloats(t, rapid.Float64Range(0.9, 9.1), n, "delays")
		for _, cubic := range []bool{false, true} {
			requireTwins(t, n+1, func(dst []float64) { dst[n] = float64(Sweep(dst[:n], x, delays, cubic, 2, 2, 18, phase%len(x))) })
		}
		requireTwins(t, n, func(dst []float64) { ScanLinear(dst, x, phase, step) })
	})
}
