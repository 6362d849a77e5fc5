package vector_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestMistakesAreNamed(t *testing.T) {
	for body, pattern := range map[string]string{
		"vlimit 1, 0, 1, 10":                            "table 1 has 8 points, too few for 10",
		"vport 1, .1, -2":                               "cannot have -2 elements",
		"vmap 1, 1, 4":                                  "different tables",
		"vmap 2, 1, 4":                                  "index 40 is outside table 1",
		"vlinseg 1, 4, 2, 1, 2, 1":                      "the last length has no table",
		"vcella 1, 0, 1, 2, 2, 4, 4, 3":                 "a radius of 1 or 2",
		"hvs1 .5, 2, 2, 1, 2, 1":                        "table 1 has no snapshot 40",
		"vtabwk 0, 2, 1, 2, 3, 4, 5":                    "holds no vector of 5",
		"vecdelay 1, 1, 1, 4, 1e9":                      "memory limit",
		"vlimit 1, 0, 1, 8\ni1 ftgen 1, 0, 2, -2, 0, 0": "table 1 has 2 points, too few for 8",
	} {
		piecetest.Refused(t, "instr 1\n"+body+"\nendin", "f1 0 8 10 1\nf2 0 4 -2 40\ni1 0 .01", pattern)
	}
}

func TestTheEndOfATableGivesAWarningOnRequest(t *testing.T) {
	for body, want := range map[string]int{"vadd 1, 1, 9": 0, "vadd 1, 1, 9, 0, 1": 1, "vadd 1, 1, 8, 0, 1": 0, "vcopy 1, 1, 4, 0, 7, 1": 1, "vadd_i 1, 1, 9": 1} {
		if out := piecetest.Run(t, "instr 1\n"+body+"\nendin", "f1 0 8 10 1\ni1 0 .01"); len(out.Warnings) != want {
			t.Errorf("%s: got %v", body, out.Warnings)
		}
	}
}

// points returns table 1 after the first period of body.
func points(t testing.TB, body, tables string) (values []float64) {
	out := piecetest.Run(t, "instr 1\n"+body+"\nftprint 1, timeinstk() == 1 ? 1 : 0\nendin", tables+"\ni1 0 .001")
	for _, field := range strings.Fields(out.Printed)[1:] {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, v)
	}
	return values
}

// Csound cannot vouch for these two.
func TestDivisionAndPowerAtInitTime(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		name := rapid.SampledFrom([]string{"vdivv_i", "vpowv_i"}).Draw(r, "name")
		n, to, from := rapid.IntRange(0, 7).Draw(r, "n"), rapid.IntRange(-3, 5).Draw(r, "to"), rapid.IntRange(0, 6).Draw(r, "from")
		source := rapid.IntRange(1, 2).Draw(r, "source")
		for i, got := range points(t, fmt.Sprintf("%s 1, %d, %d, %d, %d", name, source, n, to, from), "f1 0 5 -2 2 3 4 5 6\nf2 0 5 -2 2 3 4 5 6") {
			want := float64(2 + i)
			if partner := i - to + from; i >= to && i < to+n && partner < 5 {
				want = map[string]float64{"vdivv_i": want / float64(2+partner), "vpowv_i": math.Pow(want, float64(2+partner))}[name]
			}
			if math.Abs(got-want) > 1e-4 {
				r.Fatalf("point %d is %v, want %v", i, got, want)
			}
		}
	})
}

// Half way from 0 to 8, one parameter is linear, one is left alone, and one follows a shape that has reached a quarter.
func TestParametersFollowTheirConfiguration(t *testing.T) {
	got := points(t, "hvs1 .5, 3, 2, 1, 2, 3, 4", "f1 0 -3 -2 7 7 7\nf2 0 2 -2 0 1\nf3 0 -6 -2 0 0 0 8 8 8\nf4 0 -3 -2 0 -1 5\nf5 0 3 -2 0 .25 1")
	if fmt.Sprint(got) != "[4 7 2]" {
		t.Errorf("got %v", got)
	}
}

func BenchmarkMatrix(b *testing.B) {
	for b.Loop() {
		piecetest.Run(b, "instr 1\nvrandi 2, 1, 9, 32\nmodmatrix 1, 2, 3, 4, 32, 32, 1\nendin", "f1 0 32 10 1\nf2 0 32 10 1\nf3 0 32 10 1\nf4 0 1024 10 1\ni1 0 10")
	}
}
