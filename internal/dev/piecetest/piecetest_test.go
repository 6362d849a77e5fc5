package piecetest

import (
	"math"
	"strings"
	"testing"
)

func TestInputComesBackAndIsMeasured(t *testing.T) {
	given := make([]float64, Rate/10)
	for i := range given {
		given[i] = 0.25 * math.Sin(2*math.Pi*1000*float64(i)/Rate)
	}
	got := Play(t, "out 2 * inch:a(1)", 0.1, Input(given), Ksmps(10))
	if at, beside := Amplitude(got, 1000), Amplitude(got, 1100); math.Abs(at-0.5) > 1e-4 || beside > 1e-4 {
		t.Errorf("amplitudes %g and %g, want 0.5 and 0", at, beside)
	}
	if level := RMS(got); math.Abs(level-0.5/math.Sqrt2) > 1e-9 {
		t.Errorf("RMS %g", level)
	}
}

func TestMismatchSeesOneBit(t *testing.T) {
	a, b := Output{Rate: 1, Channels: [][]float64{{1, 0}}}, Output{Channels: [][]float64{{1, math.Copysign(0, -1)}}}
	if Mismatch(a, a) != "" || !strings.HasPrefix(Mismatch(a, b), "frame 1 ") {
		t.Errorf("got %q and %q", Mismatch(a, a), Mismatch(a, b))
	}
}
