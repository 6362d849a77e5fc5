package model_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

const rate = piecetest.Rate

// peakNear returns the frequency of the strongest sinusoid within 6% of hz.
func peakNear(x []float64, hz float64) float64 {
	for _, step := range []float64{0.016, 0.004, 0.001, 0.00025} {
		centre, most := hz, 0.0
		for k := -3.0; k <= 3; k++ {
			if a := piecetest.Amplitude(x, centre*(1+k*step)); a > most {
				hz, most = centre*(1+k*step), a
			}
		}
	}
	return hz
}

func TestTuning(t *testing.T) {
	for _, c := range []struct {
		call  string
		cents float64
	}{
		{"pluck(.5, iHz, iHz, 0, 1)", 7}, // the step is a whole number near 256
		{"streson(mpulse(1, 0), iHz, .999)", 1},
		{"mode(mpulse(1, 0), iHz, 1000)", 2},
		{"wgclar(.8, iHz, -.3, .01, .01, 0, 0, 0)", 5},
		{"wgflute(.8, iHz, .32, .01, .01, 0, 0, 0, -1, 100)", 40}, // the jet pulls the pitch
	} {
		for _, hz := range []float64{262, 440, 659} {
			x := piecetest.Play(t, fmt.Sprintf("iHz = %g\nout %s", hz, c.call), 0.4)[rate/5:][:rate/8]
			if off := 1200 * math.Log2(peakNear(x, hz)/hz); math.Abs(off) > c.cents || piecetest.RMS(x) < 1e-3 {
				t.Errorf("%s at %g Hz is %.1f cents off, with a level of %.2g", c.call, hz, off, piecetest.RMS(x))
			}
		}
	}
}

// Each case gives the factor by which a partial falls in one period of the fundamental.
func TestDecay(t *testing.T) {
	const hz = rate / 100.5 // a cycle of 100 points, read without interpolation
	average := func(partial float64) float64 { return math.Cos(math.Pi * partial * hz / rate) }
	for _, c := range []struct {
		call            string
		partial, factor float64
	}{
		{"pluck(.5, iHz + .01, iHz, 0, 1)", 1, average(1)},
		{"pluck(.5, iHz + .01, iHz, 0, 1)", 4, average(4)},
		{"pluck(.5, iHz + .01, iHz, 0, 5, .49, .49)", 2, 0.98 * average(2)},
		{"streson(mpulse(1, 0), iHz, .97)", 3, 0.97 * average(3)},
		{"mode(mpulse(1, 0), iHz, 200)", 1, math.Exp(-math.Pi / 200)},
	} {
		const window, apart = 4020, 100 // frames, periods
		x := piecetest.Play(t, fmt.Sprintf("iHz = %v\nout %s", hz, c.call), 0.4)
		fall := piecetest.Amplitude(x[apart*100.5:][:window], c.partial*hz) / piecetest.Amplitude(x[:window], c.partial*hz)
		if ratio := math.Log(fall) / (apart * math.Log(c.factor)); !(math.Abs(ratio-1) < 0.02) {
			t.Errorf("partial %g of %s decays %.3f times as fast as it should", c.partial, c.call, ratio)
		}
	}
}

func TestPluckingAtANodeLeavesOutItsPartials(t *testing.T) {
	x := piecetest.Play(t, "out wgpluck2(.5, .5, 105, .1, .1)", 0.2)
	hz := peakNear(x, 105)
	if even, odd := piecetest.Amplitude(x, 2*hz), piecetest.Amplitude(x, 3*hz); even > odd/20 {
		t.Errorf("a string plucked in the middle has partials 2 and 3 at %.4f and %.4f", even, odd)
	}
}

func TestClarinetHasOddPartials(t *testing.T) {
	x := piecetest.Play(t, "out wgclar(.8, 220, -.3, .01, .01, 0, 0, 0)", 0.4)[rate/5:][:rate/8]
	if even, odd := piecetest.Amplitude(x, 440), piecetest.Amplitude(x, 660); even > odd/20 {
		t.Errorf("partials 2 and 3 are %.4f and %.4f", even, odd)
	}
}

func TestWindsStopBlowingBeforeTheEnd(t *testing.T) {
	for _, call := range []string{"wgflute(.8, 440, .32, 0, %[1]g, .1, 0, 0, -1, 100)", "wgclar(.8, 440, -.3, %[1]g, %[1]g, .1, 0, 0)"} {
		level := func(release float64) float64 {
			return piecetest.RMS(piecetest.Play(t, "out "+fmt.Sprintf(call, release), 1)[rate*96/100:][:500])
		}
		if quick, slow := level(0.01), level(0.3); !(slow < quick/2) {
			t.Errorf("%s ends at a level of %.3f when quick and %.3f when slow", call, quick, slow)
		}
	}
}

func TestRefusals(t *testing.T) {
	for call, message := range map[string]string{
		"pluck(1, 220, 220, 0, 7)":         "imeth is 7",
		"pluck(1, 220, 220, 0, 2)":         "stretch factor is 0",
		"pluck(1, 220, 220, 0, 3, 2)":      "roughness is 2",
		"pluck(1, 220, 220, 0, 5, .6, .6)": "more than 1",
		"pluck(1, 50000, 220, 0, 1)":       "below the sample rate",
		"pluck(1, 220, 1e-12, 0, 1)":       "the string",
		"wgpluck2(.5, 1, 0, .5, .5)":       "icps is 0",
	} {
		piecetest.Refused(t, "out "+call, "i1 0 .01", message)
	}
}
