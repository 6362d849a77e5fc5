package level_test

import (
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestLevelsSettleWhereTheyShould(t *testing.T) {
	const tones = "aloud poscil 0.5, 1000\nasoft poscil 0.01, 1700\nout "
	for expression, want := range map[string]float64{
		"upsamp(rms(aloud))":     0.5 / math.Sqrt2,
		"balance(asoft, aloud)":  0.5 / math.Sqrt2,
		"balance2(aloud, asoft)": 0.01 / math.Sqrt2,
		"gain(asoft, 0.2)":       0.2,
		"follow(aloud, 0.01)":    0.5,
		// The peak is 0.5 * 32768 / 1000 times the knee, of which a ratio of 2 leaves the root.
		"compress(aloud, aloud, 0, 60, 60, 2, 0, 1, 0.01)": 0.5 / math.Sqrt2 / math.Sqrt(16.384),
	} {
		for _, ksmps := range []int{1, 37} {
			x := piecetest.Play(t, tones+expression, 0.4, piecetest.Ksmps(ksmps))
			if got := piecetest.RMS(x[len(x)/2:]); !(math.Abs(got/want-1) < 0.005) {
				t.Errorf("%s at ksmps %d settles on %v, want %v", expression, ksmps, got, want)
			}
		}
	}
}

func TestShortPeriodsStayInsideTheNote(t *testing.T) {
	for _, expression := range []string{
		"upsamp(downsamp(aone, ksmps))", "upsamp(vaget(0, aone))", "upsamp(vaget(ksmps - 1, aone))",
		"upsamp(max_k(aone, 1, 4))", "interp(1, 0, 1)",
	} {
		x := piecetest.Render(t, "aone = 1\nout "+expression, "i1 [37 / 44100] [100 / 44100]")[0]
		for i, got := range x[37:] {
			if got != 1 {
				t.Fatalf("%s: frame %d of the note is %v", expression, i, got)
			}
		}
	}
}

func TestDistort1SurvivesLoudInput(t *testing.T) {
	x := piecetest.Play(t, "aloud = 1000\nout distort1(aloud, 5, 0.5, 0, 0, 2)", 0.01)
	if x[0] != 0.5 {
		t.Errorf("got %v, want the flat top at 0.5", x[0])
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for expression, message := range map[string]string{
		"clip(aone, 3, 1)":                             "imeth is 3",
		"clip(aone, 0, -1)":                            "ilimit is -1",
		"powershape(aone, 2, 0)":                       "ifullscale",
		"upsamp(downsamp(aone, 33))":                   "iwlen is 33.*32 samples",
		"upsamp(vaget(32, aone))":                      "from 0 to 31",
		"upsamp(max_k(aone, 1, 5))":                    "itype is 5",
		"compress(aone, aone, 0, 1, 2, 3, 1, 1, 1e12)": "look-ahead",
	} {
		piecetest.Refused(t, "aone = 1\nout "+expression, "i1 0 0.1", message)
	}
}
