package random_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// octaveSlope returns how the power density of x changes from 170 Hz to 5.5 kHz, in dB an octave.
func octaveSlope(x []float64) float64 {
	const size, lowest = 2048, 8
	octaves, levels := []float64{0, 1, 2, 3, 4}, make([]float64, 5)
	for transform := fourier.NewFFT(size); len(x) >= size; x = x[size:] {
		spectrum := transform.Coefficients(nil, window.Hann(slices.Clone(x[:size])))
		for k := range levels {
			for _, bin := range spectrum[lowest<<k : 2*lowest<<k] {
				levels[k] += math.Pow(cmplx.Abs(bin), 2) / float64(int(lowest)<<k)
			}
		}
	}
	for k, power := range levels {
		levels[k] = 10 * math.Log10(power)
	}
	_, slope := stat.LinearRegression(octaves, levels, nil, false)
	return slope
}

func TestColouredNoisesHaveTheirSlopes(t *testing.T) {
	for call, beta := range map[string]float64{"pinker()": 1, "fractalnoise(1, 1)": 1, "fractalnoise(1, 2)": 2, "fractalnoise(1, -1)": -1} {
		if slope := octaveSlope(piecetest.Play(t, "out "+call, 2)); !(math.Abs(slope+3.01*beta) < 0.3) {
			t.Errorf("%s changes by %.2f dB an octave", call, slope)
		}
	}
}

func TestPinkerStaysCentred(t *testing.T) {
	x := piecetest.Play(t, "out pinker()", 20)
	if mean := stat.Mean(x[len(x)/2:], nil); math.Abs(mean) > 0.02 || slices.Max(x) > 0.91 || slices.Max(x) < 0.4 {
		t.Errorf("it has the mean %v and reaches %v", mean, slices.Max(x))
	}
}

func TestGausstrigStraysRoundItsRate(t *testing.T) {
	var waits []float64
	last := 0
	for i, x := range piecetest.Play(t, "out gausstrig:a(1, 441, 0.5)", 2)[1:] {
		if x != 0 {
			waits, last = append(waits, float64(i+1-last)), i+1
		}
	}
	// A normal distribution that is folded at 1 is nearly even, with a deviation of 0.575.
	mean, deviation := stat.MeanStdDev(waits, nil)
	if !(math.Abs(mean-99.5) < 3 && math.Abs(deviation-50*0.575) < 2) || slices.Min(waits) < 50 || slices.Max(waits) > 150 {
		t.Errorf("the waits have the mean %v and the deviation %v", mean, deviation)
	}
}

func TestGendyWithoutStepsHasItsPitch(t *testing.T) {
	for _, call := range []string{"gendy 1, 0, 0, 1, 1, 441, 441, 0, 0, 5", "gendyx 1, 0, 0, 1, 1, 441, 441, 0, 0, 2, 3, 5", "gendyc 1, 0, 0, 1, 1, 440, 440, 0, 0, 5"} {
		x := draws(t, call)[5000:]
		if r := stat.Correlation(x[100:], x[:len(x)-100], nil); !(r > 0.999) {
			t.Errorf("%s correlates with its next cycle by %v", call, r)
		}
	}
}

func TestGendyStaysWithinItsAmplitude(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		number := func(name string, most float64) float64 { return rapid.Float64Range(-most, most).Draw(r, name) }
		call := fmt.Sprintf("out gendy:a(1, %f, %f, %f, 1, %f, %f, %f, 1)",
			number("law", 8), number("other law", 8), number("parameter", 2), number("low", 1e5), number("high", 1e5), number("stride", 9))
		if x := piecetest.Play(t, call, 0.005); !(slices.Max(x) <= 1+1e-9 && slices.Min(x) >= -1-1e-9) {
			r.Fatalf("%s runs from %v to %v", call, slices.Min(x), slices.Max(x))
		}
	})
}

func BenchmarkNoises(b *testing.B) {
	for _, call := range []string{
		"pinker", "fractalnoise 1, 1", "betarand 1, 0.5, 0.5", "betarand 1, 0.3, 4", "randc 1, 1000", "gausstrig 1, 100, 0.5",
		"gendy 1, 1, 1, 1, 1, 220, 440, 0.5, 0.5", "gendyx 1, 1, 1, 1, 1, 220, 440, 0.5, 0.5, 2, 0.5",
	} {
		b.Run(call, func(b *testing.B) {
			for b.Loop() {
				piecetest.Play(b, "ares "+call+"\nout ares", 5)
			}
		})
	}
}
