package filter_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestGains(t *testing.T) {
	const half = math.Sqrt2 / 2
	for _, c := range []struct {
		call     string
		hz, gain float64
	}{
		{"tone(ain, 1000)", 1000, half},
		{"tonex(ain, 1000, 4)", 1000, 0.25},
		{"butterlp(ain, 1000)", 1000, half},
		{"butterhp(ain, 1000)", 1000, half},
		{"butterbp(ain, 1000, 100)", 1000, 1},
		{"butterbr(ain, 1000, 100)", 1000, 0},
		{"reson(ain, 1000, 100, 1)", 1000, 1},
		{"reson(ain, 5000, 100, 1)", 5050, half},
		{"resonz(ain, 5000, 100, 1)", 4950, half},
		{"resonr(ain, 1000, 100, 1)", 1000, 1},
		{"reson(ain, 900, 300, 1) + areson(ain, 900, 300, 1)", 1000, 1},
		{"pareq(ain, 1000, 3, 2)", 1000, 3},
		{"pareq(ain, 5000, .25, .7, 1)", 200, 0.25},
		{"pareq(ain, 200, 2, .7, 2)", 8000, 2},
		{"bqrez(ain, 900, 2, 4)", 1000, 1},
		{"phaser1(ain, 900, 5, 0)", 1000, 1},
		{"phaser2(ain, 900, 1, 3, 1, 1, 0)", 1000, 1},
		{"zdf_1pole(ain, 1000)", 1000, half},
		{"zdf_2pole(ain, 1000, 3)", 1000, 3},
		{"zdf_ladder(ain, 1000, .5)", 1000, 0.25},
		{"diode_ladder(ain, 1000, 0)", 1000, 1 / math.Hypot(31, 16)},
		{"skf(ain, 1000, 2.5)", 1000, 2},
		{"spf(ain, ain, -ain, 900, 1)", 1000, 1},
		{"eqfil(ain, 1000, 200, 3)", 1000, 3},
		{"rbjeq(ain, 1000, 4, 1, 1, 10)", 1000, 2},
		{"clfilt(ain, 1000, 0, 8)", 1000, half},
		{"clfilt(ain, 1000, 1, 4, 1, 6.0206)", 1000, 0.5},
		{"clfilt(ain, 1000, 0, 4, 2, 1, -20)", 1000, 0.1},
		{"dcblock2(ain + 1)", 3000, 1},
	} {
		x := piecetest.Play(t, fmt.Sprintf("ain poscil 1, %g\nout %s", c.hz, c.call), 0.15)[piecetest.Rate/20:]
		if got := piecetest.RMS(x) / half; math.Abs(got-c.gain) > 0.01 {
			t.Errorf("%s has a gain of %.3f at %g Hz, want %.3f", c.call, got, c.hz, c.gain)
		}
	}
}

func TestResonKeepsThePowerOfWhiteNoise(t *testing.T) {
	x := piecetest.Play(t, "out reson(mpulse(1, 0), 700, 200, 2)", 0.1)
	if energy := math.Pow(piecetest.RMS(x), 2) * float64(len(x)); math.Abs(energy-1) > 1e-9 {
		t.Errorf("the impulse response has the energy %v", energy)
	}
}

// At ksmps 1 a control signal is an audio signal, so the two forms of a filter must agree.
func TestAudioRateControlsMatchControlRateOnes(t *testing.T) {
	for _, call := range []string{"atone(ain, F)", "atonex(ain, F)", "tonex(ain, F)", "areson(ain, F, F / 4, 1)", "lowpass2(ain, F, 4)"} {
		const start = "ain phasor 110\naf expon 100, p3, 8000\nkf downsamp af\nout "
		stepped := piecetest.Play(t, start+strings.ReplaceAll(call, "F", "kf"), 0.02, piecetest.Ksmps(1))
		audio := piecetest.Play(t, start+strings.ReplaceAll(call, "F", "af"), 0.02, piecetest.Ksmps(1))
		if !slices.Equal(stepped, audio) || piecetest.RMS(audio) == 0 {
			t.Errorf("the forms of %s differ", call)
		}
	}
}

func TestRefusals(t *testing.T) {
	for call, message := range map[string]string{
		"reson(ain, 500, 50, 3)":           "is 3, but must be from 0 to 2",
		"tonex(ain, 500, 1e9)":             "inumlayer",
		"phaser1(ain, 500, 1e9, 0)":        "kord",
		"phaser2(ain, 500, 1, 2, 3, 1, 0)": "kmode is 3",
	} {
		piecetest.Refused(t, "ain phasor 110\nout "+call, "i1 0 .01", message)
	}
}
