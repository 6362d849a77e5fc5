package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/fmrender/fmrender/internal/simd"
)

func noise(n int) []float64 {
	random, x := rand.New(rand.NewPCG(1, uint64(n))), make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

func TestAgreesWithGonumAndInverts(t *testing.T) {
	sizes := []int{128, 256, 441, 512, 1000, 1009, 1024, 2048, 4096, 8192, 1 << 18}
	for n := 2; n <= 70; n++ {
		sizes = append(sizes, n)
	}
	for _, n := range sizes {
		x, plan := noise(n), NewReal(n)
		roundTrip := func() (re, im, back []float64) {
			re, im, back = make([]float64, plan.Bins()), make([]float64, plan.Bins()), make([]float64, n)
			plan.Forward(re, im, x)
			plan.Inverse(back, re, im)
			return re, im, back
		}
		re, im, back := roundTrip()
		for k, want := range fourier.NewFFT(n).Coefficients(nil, x) {
			if got := complex(re[k], im[k]); cmplx.Abs(got-want) > 1e-9*max(1, float64(n)/8192) {
				t.Fatalf("size %d: bin %d is %v, want %v", n, k, got, want)
			}
		}
		for i := range x {
			if math.Abs(back[i]-x[i]) > 1e-13 {
				t.Fatalf("size %d: sample %d comes back as %v, want %v", n, i, back[i], x[i])
			}
		}
		same := func() {
			if r, i, b := roundTrip(); !slices.Equal(r, re) || !slices.Equal(i, im) || !slices.Equal(b, back) {
				t.Errorf("size %d: narrower kernels give other values", n)
			}
		}
		simd.Plain(same)
		simd.Narrow(same)
	}
}

func TestOneSampleIsItsOwnTransform(t *testing.T) {
	re, im, x := []float64{0}, []float64{9}, []float64{3}
	NewReal(1).Forward(re, im, x)
	if re[0] != 3 || im[0] != 0 {
		t.Errorf("got %v + %vi, want 3", re[0], im[0])
	}
}

func BenchmarkForward(b *testing.B) {
	for _, n := range []int{1000, 1024, 2048, 16384} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			x, plan, re, im := noise(n), NewReal(n), make([]float64, n), make([]float64, n)
			b.ReportAllocs()
			for b.Loop() {
				plan.Forward(re, im, x)
			}
		})
	}
}
