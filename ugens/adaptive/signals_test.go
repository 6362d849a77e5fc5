package adaptive_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
)

const (
	rate = piecetest.Rate
	// Tests play for a second and measure its last half, in bins of 2 Hz.
	settled = rate / 2
)

// signal samples a function of time for a second.
func signal(f func(t float64) float64) []float64 {
	x := make([]float64, rate)
	for i := range x {
		x[i] = f(float64(i) / rate)
	}
	return x
}

func sine(hz, t float64) float64 { return math.Sin(2 * math.Pi * hz * t) }

// harmonics returns a second of a tone with the given amplitudes.
func harmonics(hz float64, amplitudes ...float64) []float64 {
	return signal(func(t float64) (sum float64) {
		for i, a := range amplitudes {
			sum += a * sine(hz*float64(i+1), t)
		}
		return sum
	})
}

func noise(level float64) []float64 {
	random := rand.New(rand.NewPCG(3, 4))
	return signal(func(float64) float64 { return level * random.NormFloat64() })
}

// through plays an expression for a second. It can read the inputs as ax and am.
func through(t *testing.T, expression string, inputs ...[]float64) []float64 {
	t.Helper()
	for len(inputs) < 2 {
		inputs = append(inputs, make([]float64, rate))
	}
	return piecetest.Play(t, "ax, am ins\naout = "+expression+"\noutch 1, aout", 1, piecetest.Channels(2), piecetest.Input(inputs...))
}

func amplitude(x []float64, hz float64) float64 { return piecetest.Amplitude(x[settled:], hz) }

// share returns the part of the power below 20 kHz that lies at the frequencies picked, in dB.
func share(x []float64, picked func(hz float64) bool) float64 {
	const size = rate - settled
	re, im, frame := make([]float64, size/2+1), make([]float64, size/2+1), window.Kaiser(14).Fill(make([]float64, size))
	for i := range frame {
		frame[i] *= x[settled+i]
	}
	fft.NewReal(size).Forward(re, im, frame)
	var part, whole float64
	for k := range 20000 * size / rate {
		power := re[k]*re[k] + im[k]*im[k]
		if whole += power; picked(float64(k) * rate / size) {
			part += power
		}
	}
	return 10 * math.Log10(part/whole)
}

// between picks what is no multiple of spacing.
func between(spacing float64) func(float64) bool {
	return func(hz float64) bool { return math.Abs(math.Remainder(hz, spacing)) > 12 }
}

func above(limit float64) func(float64) bool { return func(hz float64) bool { return hz > limit } }

// residual returns the power of the difference over that of want, in dB.
func residual(got, want []float64) float64 {
	difference := make([]float64, len(got))
	for i := range got {
		difference[i] = got[i] - want[i]
	}
	return 20 * math.Log10(piecetest.RMS(difference)/piecetest.RMS(want))
}

// sharpest returns the largest second difference, which a click raises far above that of a low tone.
func sharpest(x []float64) (most float64) {
	for i := 2; i < len(x); i++ {
		most = max(most, math.Abs(x[i]-2*x[i-1]+x[i-2]))
	}
	return most
}

func requireNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.6g, want %.6g within %g", what, got, want, within)
	}
}

func requireBelow(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got < limit) {
		t.Errorf("%s is %.4g, want less than %.4g", what, got, limit)
	}
}
