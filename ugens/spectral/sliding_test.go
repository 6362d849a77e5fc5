package spectral_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestSlidingReturnsTheInput(t *testing.T) {
	x := noise(400, 0.2)
	rapid.Check(t, func(r *rapid.T) {
		size := 4*rapid.IntRange(3, 12).Draw(r, "quarter size") + 2 // the last bin has the right sign only for these
		body := fmt.Sprintf("out pvsynth(pvsanal(inch:a(1), %d, 1, %[1]d, %d))", size, rapid.SampledFrom([]int{0, 1, 4, 5, 6, 7, 9}).Draw(r, "window"))
		y := piecetest.Play(t, body, 0.008, piecetest.Input(x), piecetest.Ksmps(rapid.IntRange(1, 70).Draw(r, "ksmps")))
		if db := residual(y[size/2-1:], x[:300]); db > -120 {
			r.Errorf("the residual is %.1f dB", db)
		}
	})
}

func TestSlidingScaleIsFM(t *testing.T) {
	const body = "out pvsynth(pvscale(pvsanal(poscil:a(.2, 2000), 256, 1, 256, 1), 1 + poscil:a(.15, 300)))"
	y := piecetest.Play(t, body, 0.12)[882:]
	for k := -2; k <= 2; k++ {
		if got, want := piecetest.Amplitude(y, 2000+300*float64(k)), 0.2*math.Abs(math.Jn(k, 1)); math.Abs(decibels(got/want)) > 0.1 {
			t.Errorf("sideband %d has the amplitude %.4f, want %.4f", k, got, want)
		}
	}
}

func TestOpcodesThatCannotSlideSaySo(t *testing.T) {
	for _, call := range []string{"pvsblur fsig, .1, .2", "pvsmorph fsig, fsig, 0, 0", "pvstrace fsig, 3", "partials fsig, fsig, .1, 1, 1, 9"} {
		piecetest.Refused(t, "fsig pvsanal a(1), 64, 1, 64, 1\nfnew "+call, "i1 0 .01", `(?s)cannot take a sliding f-signal.*`+call[:7])
	}
}
