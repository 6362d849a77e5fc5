package delay_test

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func init() { _ = flag.Set("rapid.seed", "1") }

const rate = piecetest.Rate

// A delay that grows by a tenth of a second each second lowers a tone by a tenth.
func TestMovingDelaysShiftPitch(t *testing.T) {
	for statements, floor := range map[string]float64{
		"aout vdelay ain, atime * 1000, 100":             5e-3,
		"aout vdelay3 ain, atime * 1000, 100":            2e-5,
		"aout vdelayx ain, atime, .1, 64":                2e-5,
		"aout flanger ain, atime, 0":                     5e-3,
		"aend delayr .1\naout deltapi atime\ndelayw ain": 5e-3,
		"aend delayr .1\naout deltap3 atime\ndelayw ain": 2e-5,
	} {
		x := piecetest.Play(t, "ain = sin(line:a(0, 1, 2000 * $M_PI))\natime line .01, 1, .11\n"+statements+"\nout aout", 0.1)
		for n := rate / 50; n < len(x); n++ {
			if want := math.Sin(2 * math.Pi * (900*float64(n)/rate - 10)); math.Abs(x[n]-want) > floor {
				t.Fatalf("%q: frame %d is %v, want %v", statements, n, x[n], want)
			}
		}
	}
}

// Taps that are too short or too long, with or without feedback, read the same in every way of running.
func TestTapsAreTheSameWideAndInLockstep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		samples := rapid.OneOf(rapid.Float64Range(-50, 700), rapid.SampledFrom([]float64{0, 10, 399.5, 400, 400.5}))
		tap, from, to := rapid.SampledFrom([]string{"deltap", "deltapi", "deltap3"}).Draw(t, "tap"), samples.Draw(t, "from"), samples.Draw(t, "to")
		delays := []string{fmt.Sprint(from), fmt.Sprintf("line:k(%g, p3, %g)", from, to), fmt.Sprintf("line:a(%g, p3, %g)", from, to)}
		if tap == "deltap" {
			delays = delays[:2]
		}
		body := fmt.Sprintf("aend delayr 400 / sr\natap %s %s / sr\ndelayw phasor:a(777)%s\nout aend + atap",
			tap, rapid.SampledFrom(delays).Draw(t, "delay"), rapid.SampledFrom([]string{"", " + atap / 2"}).Draw(t, "feedback"))
		ksmps := piecetest.Ksmps(rapid.SampledFrom([]int{1, 3, 10, 100}).Draw(t, "ksmps"))
		score := fmt.Sprintf("i1 %g .04", rapid.Float64Range(0, 0.01).Draw(t, "start"))
		wide, err := piecetest.Try(body, score, ksmps)
		if err != nil {
			t.Fatal(err)
		}
		stepped, err := piecetest.Try(body, score, ksmps, piecetest.Lockstep)
		if mismatch := piecetest.Mismatch(stepped, wide); err != nil || mismatch != "" {
			t.Fatal(err, mismatch)
		}
	})
}

func TestControlDelayHoldsItsFirstValue(t *testing.T) {
	x := piecetest.Play(t, "out a(vdel_k(timeinstk(), 5 / kr, 9 / kr, 2))", 0.001, piecetest.Ksmps(1))
	for n, got := range x {
		if want := float64(max(n-4, 1)); got != want {
			t.Fatalf("period %d has %v, want %v", n, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for statements, message := range map[string]string{
		"a1 delay ain, 0":                 "at least one sample",
		"a1 delay ain, 1e12":              "the delay line",
		"a1 delayr 1 / sr\ndelayw ain":    "at least one control period",
		"a1 multitap ain, .1":             "no gain",
		"a1 vdelay ain, 1, -1":            "cannot be negative",
		"a1 = a(vdel_k(k(ain), -.2, .1))": "from 0 to imdel",
	} {
		piecetest.Refused(t, "ain mpulse 1, 0\n"+statements+"\nout a1", "i1 0 .01", message, piecetest.Ksmps(10))
	}
}
