package granular_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// The input counts the frames, so the output tells which frame each sample came from.
func TestCutsRepeatWholeSubdivisionsWithinTheirBar(t *testing.T) {
	const unit = 20
	rapid.Check(t, func(r *rapid.T) {
		subdivisions, repeats := rapid.IntRange(4, 16).Draw(r, "subdivisions"), rapid.IntRange(1, 5).Draw(r, "repeats")
		bar := unit * subdivisions
		x := piecetest.Play(t, fmt.Sprintf("seed %d\nout bbcutm(lphasor(1), sr / %d, %d, 1, 1, %d, 2, 0.3, 0)",
			rapid.IntRange(1, 1000).Draw(r, "seed"), bar, subdivisions, repeats), 0.1)
		repeated := false
		for n, source := range x {
			lag := n - int(source)
			if lag < 0 || lag > n%bar || lag%(unit/2) != 0 {
				r.Fatalf("frame %d plays frame %g", n, source)
			}
			repeated = repeated || lag > 0
		}
		if !repeated {
			r.Fatal("nothing was repeated")
		}
	})
}

// The input has a pitch of 210 Hz and a formant at 840 Hz. A voice at 140 Hz must have its sixth harmonic there.
func TestHarmonizersMoveThePitchAndKeepTheFormant(t *testing.T) {
	for _, call := range []string{"harmon(avowel, 200, 0.2, 2 / 3, 0, 0, 100, 0.02)", "harmon2(avowel, octcps(210), 0, 140, 1, 6)"} {
		x := piecetest.Play(t, "aphase phasor 210\navowel = exp(-4 * aphase) * sin(8 * $M_PI * aphase)\nout "+call, 0.3)
		x = x[len(x)-piecetest.Rate/7:]
		formant := piecetest.Amplitude(x, 840)
		if neighbour := piecetest.Amplitude(x, 700); formant < 0.1 || neighbour < formant/5 || neighbour > formant {
			t.Errorf("%s: %g at the formant and %g at the harmonic below", call, formant, neighbour)
		}
		if old := piecetest.Amplitude(x, 630); old > formant/50 {
			t.Errorf("%s: %g at a harmonic of the input", call, old)
		}
	}
}

// Grains of one frame and a half hold two samples of 1, so the mean counts them.
func TestPartikkelLeavesOutItsShareOfGrains(t *testing.T) {
	x := piecetest.Play(t, "ione ftgen 0, 0, 9, 7, 1, 8, 1\na0 = 0\nagrains partikkel sr / 8, 0, -1, a0, 0, -1, -1, -1, 1, 0, 1500 / sr, 2, -1, 0, 0, "+
		"-1, -1, a0, -1, -1, ione, 1, 1, 1, -1, 0.3, ione, -1, -1, -1, -1, a0, a0, a0, a0, 1, 1, 1, 1, 10\nout agrains", 0.5)
	rms := piecetest.RMS(x)
	if kept := rms * rms * 8 / 2; math.Abs(kept-0.7) > 0.04 {
		t.Errorf("%.3f of the grains sound, want 0.7", kept)
	}
}
