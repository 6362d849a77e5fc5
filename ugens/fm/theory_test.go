package fm_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// spacing is the fundamental of every test tone. One cycle of it is a whole number of frames.
const spacing = 100

// spectrum maps a harmonic of spacing to the amplitude of its sine, or of its cosine as the imaginary part.
type spectrum map[int]complex128

// add enters amplitude sin(2 pi harmonic spacing t + phase). Below 0 Hz a sine comes back inverted.
func (s spectrum) add(harmonic int, amplitude, phase float64) {
	if harmonic < 0 {
		harmonic, amplitude, phase = -harmonic, -amplitude, -phase
	}
	s[harmonic] += cmplx.Rect(amplitude, phase)
}

// require fails unless the sound has these amplitudes at the first 120 harmonics, and so none at those left out.
func (s spectrum) require(t *testing.T, sound string, tolerance float64) {
	t.Helper()
	x := piecetest.Play(t, "out "+sound, 0.1)
	x = x[len(x)/2:] // five cycles, after any feedback has settled
	for h := 1; h <= 120; h++ {
		if got, want := piecetest.Amplitude(x, float64(h*spacing)), cmplx.Abs(s[h]); math.Abs(got-want) > tolerance {
			t.Errorf("%s: harmonic %d has amplitude %.6f, want %.6f", sound, h, got, want)
		}
	}
}

// chowning is the spectrum of sin(carrier x + index sin(modulator x + phase)).
func chowning(carrier, modulator int, index, phase float64) spectrum {
	s := spectrum{}
	for k := -30; k <= 30; k++ {
		s.add(carrier+k*modulator, math.Jn(k, index), float64(k)*phase)
	}
	return s
}

func TestSidebandsAreBesselFunctions(t *testing.T) {
	for _, sound := range []string{
		"pmosc(1, 5000, pmosc(3, 200, 0))", "newfm(1, 5000, 200, 3)",
		"foscili(1, 100, 50, 2, 3)", "oscili:a(1, 5000 + oscili:a(600, 200))",
	} {
		chowning(50, 2, 3, 0).require(t, sound, 2e-4)
	}
}

func TestSidebandsReflectThroughZero(t *testing.T) {
	chowning(1, 1, 4, 0).require(t, "pmosc(1, 100, pmosc(4, 100, 0))", 1e-6)
	chowning(2, 1, 5, 1).require(t, "pmosc(1, 200, pmosc(5, 100, 1))", 1e-6)
	// A modulated frequency is summed into the phase: index (cos(w/2) - cos(x - w/2)) with w a frame's angle.
	half := math.Pi * spacing / piecetest.Rate
	index, summed := 4*half/math.Sin(half), spectrum{}
	for k := -30; k <= 30; k++ {
		summed.add(1+k, math.Jn(k, index), index*math.Cos(half)-float64(k)*(math.Pi/2+half))
	}
	summed.require(t, "newfm(1, 100, 100, 4)", 1e-6)
	summed.require(t, "foscili(1, 100, 1, 1, 4)", 5e-4)
}

func TestParallelModulatorsMultiplyBesselFunctions(t *testing.T) {
	s := spectrum{}
	for j := -15; j <= 15; j++ {
		for k := -15; k <= 15; k++ {
			s.add(10+3*j+7*k, math.Jn(j, 2)*math.Jn(k, 1.5), 0)
		}
	}
	s.require(t, "pmosc(1, 1000, pmosc(2, 300, 0) + pmosc(1.5, 700, 0))", 1e-6)
}

func TestSerialModulatorsNestBesselFunctions(t *testing.T) {
	s := spectrum{}
	for j := -15; j <= 15; j++ {
		for k := -25; k <= 25; k++ {
			s.add(10+5*j+2*k, math.Jn(j, 2)*math.Jn(k, float64(j)*0.8), 0)
		}
	}
	s.require(t, "pmosc(1, 1000, pmosc(2, 500, pmosc(.8, 200, 0)))", 1e-6)
}

// The triangle is the sum over odd n of (8 / pi^2) (-1)^((n-1)/2) sin(n x) / n^2, so it acts as
// parallel modulators with the indices 8 index / (pi^2 n^3).
func TestTriangleFollowsSaundersSeries(t *testing.T) {
	const index = 3
	lines := map[int]complex128{60: 1}
	for n, sign := 1, 1.0; n <= 15; n, sign = n+2, -sign {
		next := map[int]complex128{}
		for h, a := range lines {
			for k := -15 / n; k <= 15/n; k++ {
				next[h+k*n] += a * cmplx.Rect(math.Jn(k, sign*8*index/(math.Pi*math.Pi*math.Pow(float64(n), 3))), -float64(k)*math.Pi/2)
			}
		}
		lines = next
	}
	spectrum(lines).require(t, "trifm(1, 6000, 100, 3)", 5e-4)
}

func TestRatioDecidesWhichHarmonicsAreMissing(t *testing.T) {
	for modulator := 2; modulator <= 5; modulator++ {
		x := piecetest.Play(t, fmt.Sprintf("out foscili(1, 100, 1, %d, 2.9)", modulator), 0.05)
		for h := 1; h <= 3*modulator; h++ {
			present := h%modulator == 1 || h%modulator == modulator-1
			if a := piecetest.Amplitude(x, float64(h*spacing)); present && a < 0.02 || !present && a > 5e-4 {
				t.Errorf("1:%d: harmonic %d has amplitude %.5f", modulator, h, a)
			}
		}
	}
}

// The series holds for feedback without delay; a frame's delay leaves a small error.
func TestFeedbackFollowsKeplersSeries(t *testing.T) {
	s := spectrum{}
	for n := 1; n <= 120; n++ {
		s.add(n, 2*math.Jn(n, 0.5*float64(n))/(0.5*float64(n)), 0)
	}
	s.require(t, "pmosc(1, 100, 0, .5)", 1e-3)
}

func TestAmplitudeAndRingModulationMakeTwoSidebands(t *testing.T) {
	spectrum{7: 0.15, 10: 0.5, 13: 0.15}.require(t, "oscili:a(.5 + oscili:a(.3, 300), 1000)", 1e-4)
	spectrum{7: 0.2, 13: 0.2}.require(t, "oscili:a(.5, 1000) * oscili:a(.8, 300)", 1e-4)
}

func TestOperatorReadsATableInPlaceOfTheSine(t *testing.T) {
	s := spectrum{}
	for k := -30; k <= 30; k++ {
		s.add(40+k, math.Jn(k, 2*1.5), 0) // the second harmonic has twice the index
	}
	s.require(t, "pmosc(1, 2000, pmosc(1.5, 100, 0), 0, ftgen(0, 0, -30000, 10, 0, 1))", 1e-6)
}

func TestHilbertShiftsAFrequencyToOneSide(t *testing.T) {
	x := piecetest.Play(t, "a1, a2 hilbert oscili:a(1, 1000)\nout a1 * oscili:a(1, 100, -1, .25) - a2 * oscili:a(1, 100)", 0.5)
	x = x[len(x)/2:]
	if up, down := piecetest.Amplitude(x, 1100), piecetest.Amplitude(x, 900); math.Abs(up-1) > 0.01 || down > 0.01 {
		t.Errorf("the upper sideband is %.4f and the lower %.4f, want 1 and 0", up, down)
	}
}
