package bus_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// lastFrame returns the last frame of a piece.
func lastFrame(t interface{ Fatal(...any) }, orchestra, score string, channels int) (frame []float64) {
	out, err := piecetest.Try(orchestra, score, piecetest.Channels(channels))
	if err != nil {
		t.Fatal(piecetest.Explain(err))
	}
	for _, x := range out.Channels {
		frame = append(frame, x[len(x)-1])
	}
	return frame
}

func TestSignalsReachTheirChannels(t *testing.T) {
	for body, want := range map[string][]float64{
		"outq a1, a2, a1, a1":      {1, 2, 1, 1},
		"outs2 a1":                 {0, 1, 0, 0},
		"outq3 a2":                 {0, 0, 2, 0},
		"outall a2":                {2, 2, 2, 2},
		"outch 4, a1, 2, a2":       {0, 2, 0, 1},
		"outch 1, a1\noutch 1, a2": {3, 0, 0, 0},
	} {
		if got := lastFrame(t, "a1 init 1\na2 init 2\n"+body, "i1 0 .01", 4); !slices.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", body, got, want)
		}
	}
}

func TestBusesSumTheirSendersOncePerPeriod(t *testing.T) {
	buses := [][2]string{
		{`chnmix upsamp(p4), "bus"`, "out chnget:a(\"bus\")\nchnclear \"bus\""},
		{"zawm upsamp(p4), 1", "out zar(1)\nzacl 0, 1"},
		{"zkwm p4, 1", "out upsamp(zkr(1))\nzkcl 0, 1"},
		{"vincr gabus, upsamp(p4)", "out gabus\nclear gabus"},
	}
	rapid.Check(t, func(t *rapid.T) {
		bus, score, want := rapid.SampledFrom(buses).Draw(t, "bus"), "i2 0 .005\n", 0.0
		for _, level := range rapid.SliceOfN(rapid.IntRange(-9, 9), 0, 6).Draw(t, "levels") {
			score += fmt.Sprintf("i1 0 .005 %d\n", level)
			want += float64(level)
		}
		orchestra := fmt.Sprintf("zakinit 1, 1\ngabus init 0\ninstr 1\n%s\nendin\ninstr 2\n%s\nendin", bus[0], bus[1])
		if got := lastFrame(t, orchestra, score, 1)[0]; got != want {
			t.Fatalf("the bus holds %g, want %g", got, want)
		}
	})
}

func TestPan2FollowsItsLaws(t *testing.T) {
	laws := []func(share float64) float64{
		func(x float64) float64 { return math.Sin(x * math.Pi / 2) }, math.Sqrt, func(x float64) float64 { return x },
	}
	rapid.Check(t, func(t *rapid.T) {
		mode, place := rapid.IntRange(0, len(laws)-1).Draw(t, "mode"), rapid.Float64Range(0, 1).Draw(t, "place")
		got := lastFrame(t, fmt.Sprintf("aleft, aright pan2 upsamp(1), %v, %d\nouts aleft, aright", place, mode), "i1 0 .001", 2)
		if left, right := laws[mode](1-place), laws[mode](place); math.Abs(got[0]-left)+math.Abs(got[1]-right) > 1e-9 {
			t.Fatalf("got %v, want %g and %g", got, left, right)
		}
	})
}

func TestTheStackGivesBackTheLastFirst(t *testing.T) {
	const body = "push 1\npush 2\nilast pop\nifirst pop\nouts upsamp(ifirst), upsamp(ilast)"
	if got := lastFrame(t, body, "i1 0 .001", 2); !slices.Equal(got, []float64{1, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestWrongAddressesAreNamed(t *testing.T) {
	for body, want := range map[string]string{
		"zaw upsamp(1), 1":               "zakinit",
		"zakinit 2, 2\nzkw 1, 3":         "zak",
		"ivalue pop\nout upsamp(ivalue)": "stack",
	} {
		piecetest.Refused(t, body, "i1 0 .01", "error: [^\n]*"+want)
	}
}
