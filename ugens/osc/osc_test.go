package osc_test

import (
	"math"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// Csound refuses such tables, so the equations are the reference.
func TestTablesOfAnySizePlayInTune(t *testing.T) {
	const tables = "isine ftgen 0, 0, -30000, 10, 1\nicosine ftgen 0, 0, -30000, 11, 1\n"
	for sound, want := range map[string][]float64{
		"oscil:a(1, 300, isine)":                 {1, 0, 0},
		"oscil3:a(1, -300, isine)":               {1, 0, 0},
		"buzz(1, 300, 2, isine)":                 {0.5, 0.5, 0},
		"gbuzz(1, 300, 2, 2, .25, icosine)":      {0, 0.8, 0.2},
		"oscilikt:a(1, 600, k(isine), -.25) * 2": {0, 2, 0},
	} {
		x := piecetest.Play(t, tables+"out "+sound, 0.05)
		for h, amplitude := range want {
			if got := piecetest.Amplitude(x, 300*float64(h+1)); math.Abs(got-amplitude) > 1e-3 {
				t.Errorf("%s: harmonic %d has amplitude %.5f, want %g", sound, h+1, got, amplitude)
			}
		}
	}
}

func TestNegativeOffsetOfMpulseCountsSamples(t *testing.T) {
	for i, v := range piecetest.Play(t, "out mpulse(1, -100, -37)", 0.01) {
		if (v == 1) != (i%100 == 37) {
			t.Fatalf("frame %d is %v", i, v)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for sound, pattern := range map[string]string{
		"oscili:a(1, 440, 7)": "table 7 does not exist",
		"lfo:a(1, 4, 6)":      "itype must be 0 to 5",
		"vco2(1, 440, 14)":    "imode 14",
		"vco2(1, 440, 2)":     "kpw",
		"fof(1, 400, 600, 0, 0, 0, .02, 0, 2, 1, 1, 1)": "raise iolaps",
		"adsynt(1, 440, 1, 1, 1, 99)":                   "only 16 partials",
	} {
		piecetest.Refused(t, "instr 1\nout "+sound+"\nendin", "f1 0 16 10 1\ni1 0 .1", pattern)
	}
}

// Each X stands in turn for a value at the edge of the format. A render may fail, but only with a message of its own.
func TestAbsurdArgumentsNeverCrash(t *testing.T) {
	for _, sound := range []string{
		"oscil:a(1, X, 1, X)", "oscil3:a(1, X, 1, X)", "poscil:a(1, X, 1, X)", "poscil3:a(1, X, 1, X)", "oscilikt:a(1, X, 1, X)",
		"a(oscil1i(X, 1, X, 1))", "osciln(1, X, 1, X)", "mpulse(1, X, X)", "buzz(1, X, X, 1, X)", "gbuzz(1, X, X, X, X, 1, X)",
		"fof(1, 900, X, X, X, X, .01, X, 99, 1, 1, 1, X)", "fof2(1, X, 900, 0, 0, .001, X, .001, X, 1, 1, X, X, X)",
		"vco(1, X, 3, X, 1, .1, X, X, X)", "vco2(1, X, 20, X, X, X)", "hsboscil(1, X, X, X, 1, 1, X, X)", "adsynt2(1, X, 1, 1, 1, 4, X)",
		"table3:a(a(X), 1, 1, X, 1)", "tablei:a(a(X), 1)", "foscili(1, X, X, X, X, 1, X)", "pmosc(1, X, X, X, 1)", "trifm(1, X, X, X)",
	} {
		for _, x := range []string{"0", "-1e300", "1e300", "1e-300", "3e9", "sqrt(-1)", "exp(1000)"} {
			call := strings.ReplaceAll(sound, "X", "ix")
			_, err := piecetest.Try("instr 1\nix = "+x+"\nout "+call+"\nendin", "f1 0 -13 10 1\ni1 0 .005")
			if err != nil && strings.Contains(err.Error(), "runtime error") {
				t.Errorf("%s with %s: %v", sound, x, err)
			}
		}
	}
}
