package note_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

const (
	ksmps = 32
	kr    = float64(piecetest.Rate) / ksmps
)

// periods returns the value that body gives kres in each of n periods.
func periods(t interface{ Fatal(...any) }, body string, n int) []float64 {
	out, err := piecetest.Try(body+"\nout upsamp(kres)", fmt.Sprint("i1 0 ", float64(n)/kr))
	if err != nil {
		t.Fatal(piecetest.Explain(err))
	}
	values := make([]float64, n)
	for k := range values {
		values[k] = out.Channels[0][k*ksmps]
	}
	return values
}

func TestMetronomesKeepTheirRate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hz, n := rapid.Float64Range(20, 300).Draw(t, "hz"), 200
		call := rapid.SampledFrom([]string{"metro %v", "metro2 %v, .7", "metrobpm 60 * %v"}).Draw(t, "call")
		ticks := 0.0
		for _, x := range periods(t, "kres "+fmt.Sprintf(call, hz), n) {
			ticks += x
		}
		if want := hz * float64(n) / kr; math.Abs(ticks-want) > 1.5 {
			t.Fatalf("%v ticks, want %v", ticks, want)
		}
	})
}

func TestSequences(t *testing.T) {
	const steps = "ibeats[] init 4\nirests[] init 4\nkres sequ ibeats, irests, irests, 60, 3, "
	for body, want := range map[string][]float64{
		"kres count cntCreate(3, 1)":                {3, 1, 2, 3, 1},
		"kres = eventcycles()":                      {0, 1, 2},
		"kres trighold timeinstk() % 3 - 1, 2 / kr": {0, 1, 1, 0, 1, 1, 0},
		"kres lfsr 4, 255, 5":                       {2, 9, 4, 10, 13}, // each bit comes back flipped
		"kres lfsr 4, 1, 3":                         {9, 12, 6, 3, 9},  // the bits only go round
		"kres changed2 int(timeinstk() / 2)":        {0, 1, 0, 1},
		steps + "-1":                                {2, 1, 0, 2, 1},
		steps + "-2":                                {0, 1, 2, 2, 1, 0, 0},
		steps + "-4":                                {0, 1, 2, -1, -1},
	} {
		if got := periods(t, body, len(want)); !slices.Equal(got, want) {
			t.Errorf("%s\ngives %v, want %v", body, got, want)
		}
	}
}

func TestNotesShareACounter(t *testing.T) {
	out := piecetest.Render(t, "gicounter cntCreate 9\ninstr 1\nout upsamp(count_i(gicounter))\nendin", "i1 0 .01\ni1 .01 .01\ni1 .02 .01")[0]
	if got := []float64{out[200], out[600], out[1100]}; !slices.Equal(got, []float64{0, 1, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	const table = "itable ftgen 0, 0, 4, -2, 1, 1, 1, 1\nk1, k2 init 0\n"
	for body, pattern := range map[string]string{
		"printk2 count(3)":                                    "no counter 3",
		"printk2 lfsr(40, 1)":                                 "ilength must be",
		"printk2 trigger(1, 0, 5)":                            "kmode of trigger",
		"turnoff2 1, 3, 0":                                    "the mode of turnoff2",
		"event \"i\", 1":                                      "needs an instrument, a start",
		table + "splitrig 1, 5, 2, itable, k1, k2":            "pattern 5 lies outside",
		table + "ktrig timedseq 0, itable, k1, k2":            "needs a last row",
		table + "printk2 seqtime2(1, 1, 0, 4, 9, itable)":     "step 9 of the sequence",
		"iA[] init 3\niB[] init 2\nk1 sequ iA, iB, iA, 60, 3": "each with its beats",
		"iA[] init 3\nk1 sequ iA, iA, iA, 0, 3":               "tempo is 0",
		"k1, kA[] sequstate 7":                                "no sequ has the number 7",
		"writescratch 1, 4":                                   "must be 0, 1, 2 or 3",
	} {
		piecetest.Refused(t, body, "i1 0 .01", pattern)
	}
}
