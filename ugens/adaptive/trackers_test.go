package adaptive_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// burst is a quiet start, a tone of 220 Hz without its fundamental from 0.2 to 0.6 s, and then noise.
func burst() []float64 {
	return slices.Concat(make([]float64, rate/5), harmonics(220, 0, 0.3, 0.4)[:2*rate/5], noise(0.01)[:2*rate/5])
}

func TestPitchtrackLocksOnAndHolds(t *testing.T) {
	y := piecetest.Render(t, "kcps, kdb, kvoiced pitchtrack inch:a(1)\nout upsamp(kcps), upsamp(kdb), upsamp(kvoiced)", "i1 0 1",
		piecetest.Channels(3), piecetest.Input(burst(), burst(), burst()))
	for _, want := range []struct{ at, hz, hzWithin, db, voiced float64 }{
		{0.1, math.Sqrt(27.5 * 4200), 0, -120, 0}, {0.25, 220, 0.01, -9.03, 1}, {0.9, 220, 2, -40, 0},
	} {
		frame := int(want.at * rate)
		requireNear(t, "the pitch", y[0][frame], want.hz, want.hzWithin)
		requireNear(t, "the level", y[1][frame], want.db, 0.5)
		requireNear(t, "the voicing", y[2][frame], want.voiced, 0)
	}
}

func TestFilepitchHasNoLagAtAnyFileRate(t *testing.T) {
	for _, speed := range []int{1, 2} {
		y := piecetest.Render(t, "acps, adb, avoiced filepitch \"in.wav\"\nout acps, adb, avoiced", "i1 0 1",
			piecetest.Channels(3), piecetest.File("in.wav", piecetest.WAV(rate*speed, burst())))
		frame := func(seconds float64) int { return int(seconds * rate / float64(speed)) }
		requireNear(t, "the pitch", y[0][frame(0.4)], 220*float64(speed), 0.01)
		requireNear(t, "the level as the tone starts", y[1][frame(0.2)], -12, 1)
		requireNear(t, "the level as it ends", y[1][frame(0.6)], -12, 1)
		for seconds, want := range map[float64]float64{0.17: 0, 0.3: 1, 0.7: 0} {
			requireNear(t, fmt.Sprint("the voicing at ", seconds), y[2][frame(seconds)], want, 0)
		}
	}
}

func TestPtrackVotesForAMissingFundamental(t *testing.T) {
	y := piecetest.Render(t, "kcps, kamp ptrack inch:a(1), 512\nout upsamp(kcps), upsamp(kamp)", "i1 0 .5",
		piecetest.Channels(2), piecetest.Input(burst(), burst()))
	requireNear(t, "the pitch before any sound", y[0][rate/10], 100, 0)
	requireNear(t, "the pitch", y[0][2*rate/5], 220, 0.1)
	requireNear(t, "the level", y[1][2*rate/5], -5.35, 0.05) // Csound's for a signal of this power
}

func TestPitchamdfDownsamplesAndAnalysesOften(t *testing.T) {
	for _, options := range []string{"0, 1, 3", "0, 0, 1, 600", "0, 2, 2, 50, 2"} {
		y := piecetest.Render(t, "kcps, krms pitchamdf inch:a(1), 150, 400, "+options+"\nout upsamp(kcps), upsamp(krms)", "i1 0 .5",
			piecetest.Channels(2), piecetest.Ksmps(1), piecetest.Input(burst(), burst()))
		requireNear(t, options+": the pitch", y[0][2*rate/5], 220, 3)
		requireNear(t, options+": the level", y[1][2*rate/5], math.Sqrt(0.125), 0.005)
	}
}

func TestLoopCombAndCorrelationFindThePitch(t *testing.T) {
	for _, hz := range []float64{82, 220, 455} {
		settle := func(statement string) (pitch, other float64) {
			y := piecetest.Render(t, fmt.Sprintf("ain = poscil:a(.3, %g) + poscil:a(.1, 2 * %[1]g)\n%s", hz, statement), "i1 0 .6", piecetest.Channels(2))
			return piecetest.RMS(y[0][rate*4/10:]), piecetest.RMS(y[1][rate*4/10:])
		}
		got, lock := settle("acps, alock plltrack ain, .1\nouts acps, alock")
		requireNear(t, "plltrack's pitch", got, hz, hz/100)
		requireBelow(t, "plltrack's lack of lock", 1-lock, 0.8)
		got, outside := settle("outs a(pitchac:k(ain, 60, 500, 20)), a(pitchac:k(ain, 20, 60, 20))")
		requireNear(t, "pitchac's pitch", got, hz, hz/50)
		requireBelow(t, "pitchac's result outside its range", outside, 1e-9)
		got, amp := settle("koct, kamp pitch ain, .01, 6, 10, 40, 24\nouts a(cpsoct(koct)), a(kamp)")
		requireNear(t, "pitch's pitch", got, hz, hz/100)
		requireNear(t, "pitch's amplitude", amp/32768, 0.4, 0.03)
		for _, statement := range []string{"acps, alock plltrack ain, .1, 0, 0, 0, 0, .5\nouts acps, alock", "koct, kamp pitch ain, .01, 6, 10, 84\nouts a(koct), a(kamp)"} {
			got, other := settle(statement)
			requireBelow(t, "the results below the threshold", got+other, 1e-9)
		}
	}
}
