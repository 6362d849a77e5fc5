package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func requireNear(t *rapid.T, what string, got, want float64) {
	if !(math.Abs(got-want) <= 1e-13*max(1, math.Abs(want))) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func TestPolarAndBack(t *testing.T) {
	const n = 13
	rapid.Check(t, func(t *rapid.T) {
		re, im := drawFloats(t, rapid.Float64Range(-2, 2), n, "re"), drawFloats(t, rapid.Float64Range(-2, 2), n, "im")
		polar := requireTwins(t, 2*n, func(dst []float64) { Polar(dst[:n], dst[n:], re, im) })
		requireBits(t, requireTwins(t, n, func(dst []float64) { Lengths(dst, re, im) })[:n], polar[:n])
		back := requireTwins(t, 3*n, func(dst []float64) {
			AddConst(dst[2*n:], polar[n:], 3)
			Rectangular(dst[:n], dst[n:], polar[:n], dst[2*n:])
		})
		for i := range n {
			requireNear(t, "the length", polar[i], math.Hypot(re[i], im[i]))
			if polar[i] > 1e-100 {
				requireNear(t, "the phase", math.Remainder(polar[n+i]-math.Atan2(im[i], re[i])/(2*math.Pi), 1), 0)
			}
			requireNear(t, "re/10", back[i]/10, re[i]/10)
			requireNear(t, "im/10", back[n+i]/10, im[i]/10)
			requireNear(t, "the wrapped phase", math.Abs(back[2*n+i]), math.Abs(polar[n+i]))
		}
	})
}

func TestPolarTwinsAgreeOnWildValues(t *testing.T) {
	wild := rapid.SampledFrom([]float64{0, math.Copysign(0, -1), 1, -1e308, 1e308, math.Inf(1), math.Inf(-1), math.NaN()})
	rapid.Check(t, func(t *rapid.T) {
		x, y := drawFloats(t, wild, 8, "x"), drawFloats(t, wild, 8, "y")
		requireTwins(t, 24, func(dst []float64) {
			Polar(dst[:8], dst[8:], x, y)
			LogAbove(dst[16:], x, 1e-20)
		})
	})
}

func TestAdvancesFindTheSpeed(t *testing.T) {
	const n, step = 10, 0.25
	rapid.Check(t, func(t *rapid.T) {
		past, drift := drawFloats(t, rapid.Float64Range(-0.5, 0.5), n, "past"), drawFloats(t, rapid.Float64Range(-0.49, 0.49), n, "drift")
		length := drawFloats(t, rapid.SampledFrom([]float64{0, 1}), n, "length")
		got := requireTwins(t, 2*n, func(dst []float64) {
			for k := range n {
				dst[k], dst[n+k] = math.Remainder(past[k]+step*float64(k)+drift[k], 1), past[k]
			}
			Advances(dst[:n], dst[n:], length, step, 3, 0.5)
		})
		for k := range n {
			advance := step*float64(k) + drift[k]*length[k]
			requireNear(t, "the advance", got[k], 3*advance)
			requireNear(t, "the kept phase", math.Remainder(got[n+k]-past[k]-advance, 1), 0)
		}
	})
}

func TestLogAboveAndAddMul(t *testing.T) {
	const n = 10
	rapid.Check(t, func(t *rapid.T) {
		x, y := drawFloats(t, rapid.Float64Range(-1, 1e9), n, "x"), drawFloats(t, rapid.Float64Range(0, 2), n, "y")
		got := requireTwins(t, n, func(dst []float64) {
			LogAbove(dst, x, 1e-20)
			AddMul(dst, y, y)
		})
		for i := range n {
			requireNear(t, "the sum", got[i], math.Log(max(x[i], 1e-20))+y[i]*y[i])
		}
	})
}
