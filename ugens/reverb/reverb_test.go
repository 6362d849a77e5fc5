package reverb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

const (
	rate    = piecetest.Rate
	impulse = "ain mpulse 1, 0\n"
)

// Loops in series swell before they fade, so the slope is measured far down the tail.
func TestReverberationFallsBy60dBInItsTime(t *testing.T) {
	for call, seconds := range map[string]float64{
		"comb(ain, .25, .01)":       0.25,
		"alpass(ain, .25, .01)":     0.25,
		"vcomb(ain, .25, .01, .02)": 0.25,
		"reverb(ain, .25)":          0.25,
		"nreverb(ain, .25, 0)":      0.25 * 0.822, // the share of its slowest comb
	} {
		x := piecetest.Play(t, impulse+"out "+call, 4)
		fall := 20 * math.Log10(piecetest.RMS(x[2*rate:][:rate])/piecetest.RMS(x[3*rate:]))
		if want := 60 / seconds; !(math.Abs(fall/want-1) < 0.03) {
			t.Errorf("%s falls by %.1f dB a second, want %.1f", call, fall, want)
		}
	}
}

func TestAllpassKeepsEnergyAndCombinvUndoesComb(t *testing.T) {
	x := piecetest.Play(t, impulse+"out alpass(ain, .1, .003)", 0.5)
	if energy := math.Pow(piecetest.RMS(x), 2) * float64(len(x)); math.Abs(energy-1) > 1e-9 {
		t.Errorf("the response of alpass has the energy %v", energy)
	}
	x = piecetest.Play(t, impulse+"out combinv(comb(ain, 1, .01), 1, .01) - delay(ain, .01)", 0.1)
	if rest := piecetest.RMS(x); rest > 1e-15 {
		t.Errorf("combinv leaves %g of comb", rest)
	}
}

// The junction of reverbsc is lossless, so only the feedback and the low-pass filters take energy.
func TestReverbscHoldsALowToneAtFullFeedback(t *testing.T) {
	x := piecetest.Play(t, "ain = poscil:a(linseg:a(0, .1, 1, .1, 0), 100)\na1, a2 reverbsc ain, ain, 1, 20000\nout a1", 4)
	if change := 20 * math.Log10(piecetest.RMS(x[5*rate/2:])/piecetest.RMS(x[rate:5*rate/2])); !(math.Abs(change) < 2) {
		t.Errorf("the level changes by %.1f dB", change)
	}
}

func TestConvolutionIsTheDirectSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	input, response := make([]float64, 900), make([]float64, 300)
	for _, x := range [][]float64{input, response} {
		for i := range x {
			x[i] = random.Float64() - 0.5
		}
	}
	for statement, latency := range map[string]int{
		"dconv ain, 300, 1": 0, "ftconv ain, 1, 4": 4, "ftconv ain, 1, 512": 512, `pconvolve ain, "room.wav", 50`: 64 + 10,
		`pconvolve ain, "room.wav", 2`: 0, `pconvolve ain, "room.wav", 4`: 10,
	} {
		got := piecetest.Render(t, "ain inch 1\nawet "+statement+"\nout awet", "f1 0 -300 -1 \"room.wav\" 0 0 0\ni1 0 .05",
			piecetest.Ksmps(10), piecetest.Input(input), piecetest.File("room.wav", piecetest.WAV(rate, response)))[0]
		for i, x := range input {
			for k, h := range response {
				got[i+k+latency] -= x * h
			}
		}
		if rest := piecetest.RMS(got); rest > 1e-12 {
			t.Errorf("%s is off by %g", statement, rest)
		}
	}
}

func TestNreverbKeepsItsTailOnRequest(t *testing.T) {
	const piece = impulse + "again:\ntimout 0, .2, play\nreinit again\nplay:\nawet nreverb ain, 2, .2, %d\nrireturn\nout awet"
	for keep := range 2 {
		if tail := piecetest.RMS(piecetest.Play(t, fmt.Sprintf(piece, keep), 0.3)[rate/4:]); (tail > 0) != (keep == 1) {
			t.Errorf("with iskip %d the level after a reinit is %g", keep, tail)
		}
	}
}

func TestRefusals(t *testing.T) {
	for statement, message := range map[string]string{
		"a1 comb ain, 1, 0":                      "at least one sample",
		"a1 vcomb ain, 1, .1, -1":                "at least one sample",
		"a1 alpass ain, 1, 1e12":                 "the delay line",
		"a1 nreverb ain, 1, 0, 0, 9, 1":          "9 loops need",
		"a1, a2 reverbsc ain, ain, 1, 1, sr, 21": "iwander is 21",
		"a1 ftconv ain, 1, 100":                  "power of two",
		"a1 ftconv ain, 1, 4, 99":                "no frames left",
		"a1 dconv ain, 0, 1":                     "isize is 0",
	} {
		piecetest.Refused(t, impulse+statement+"\nout a1", "f1 0 16 10 1\ni1 0 .01", message)
	}
}
