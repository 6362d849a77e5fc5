package envelope_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

const rate = piecetest.Rate

func TestEnvelopesFollowTheirEquations(t *testing.T) {
	for call, want := range map[string]func(seconds float64) float64{
		"line 1, 0.5, 0":                            func(s float64) float64 { return 1 - 2*s },
		"expon 1, 0.5, 0.01":                        func(s float64) float64 { return math.Pow(0.01, 2*s) },
		"linseg 0, 0.2, 1, 0.4, 0":                  func(s float64) float64 { return max(min(s/0.2, (0.6-s)/0.4), 0) },
		"linsegb 0, 0.2, 1, 0.4, 0":                 func(s float64) float64 { return max(min(s/0.2, (0.6-s)/0.4), 0) },
		"expseg 1, 0.2, 4, 0.2, 2":                  func(s float64) float64 { return min(math.Pow(4, s/0.2), 4*math.Pow(0.5, s/0.2-1)) },
		"triglinseg timeinstk(), 0, 0.2, 1, 0.4, 0": func(s float64) float64 { return max(min(s/0.2, (0.6-s)/0.4), 0) },
		"trigexpseg timeinstk(), 1, 0.2, 4":         func(s float64) float64 { return min(math.Pow(4, s/0.2), 4) },
		"transeg 2, 1, -3, 5":                       func(s float64) float64 { return 2 + 3*math.Expm1(-3*s)/math.Expm1(-3) },
		"transegb 2, 1, 3, 5":                       func(s float64) float64 { return 2 + 3*math.Expm1(3*s)/math.Expm1(3) },
		"adsr 0.1, 0.1, 1, 0.2, 0.3":                func(s float64) float64 { return max(min(s/0.1, 1, (0.7-s)/0.2), 0) },
	} {
		for i, got := range piecetest.Play(t, "aenv "+call+"\nout aenv", 1) {
			if want := want(float64(i) / rate); !(math.Abs(got-want) < 1e-9) {
				t.Errorf("%s: frame %d is %v, want %v", call, i, got, want)
				break
			}
		}
	}
}

func TestAudioEnvelopesMoveWithTheirNote(t *testing.T) {
	const frames = 4410
	for _, call := range []string{
		"linseg 0, 0.013, 1, 0.05, 0", "expseg 1, 0.013, 2, 0.05, 0.1", "linen 1, 0.013, p3, 0.05", "transeg 0, 0.05, 3, 1",
		"linsegr 0, 0.3, 1, 0.02, 0", "linenr 1, 0.013, 0.02, 0.01", "mxadsr 0.01, 0.01, 0.5, 0.02",
		"envlpx 1, 0.013, p3, 0.05, 1, 0.5, 0.01", "envlpxr 1, 0.013, 0.02, 1, 0.5, 0.01",
	} {
		play := func(offset int) []float64 {
			score := fmt.Sprintf("f1 0 17 7 0 16 1\ni1 %v 0.1\nf0 0.2", float64(offset)/rate)
			return piecetest.Render(t, "aenv "+call+"\nout aenv", score)[0][offset : offset+frames+1000]
		}
		if !slices.Equal(play(0), play(37)) {
			t.Errorf("%s changes when its note starts 37 frames later", call)
		}
	}
}

func TestReleasesStartWhereTheNoteEnds(t *testing.T) {
	for _, call := range []string{"linsegr 0, 1, 1, 0.1, 0", "cossegr 0, 1, 1, 0.1, 0", "transegr 0, 1, 2, 1, 0.1, -2, 0", "madsr 1, 1, 0.5, 0.1"} {
		x := piecetest.Render(t, "aenv "+call+"\nout aenv", "i1 0 0.3\nf0 0.5")[0]
		if top := slices.Index(x, slices.Max(x)); top != 0.3*rate && (call[0] != 'c' || top != 0.3*rate-1) { // cossegr repeats a frame
			t.Errorf("%s turns at frame %d", call, top)
		}
		for i := 1; i < len(x); i++ {
			if math.Abs(x[i]-x[i-1]) > 1e-3 {
				t.Fatalf("%s jumps from %v to %v at frame %d", call, x[i-1], x[i], i)
			}
		}
	}
}

func TestTriggeredSegmentsWaitAndRestart(t *testing.T) {
	const trigger = "ktrig = timeinstk() == 3 || timeinstk() == 6 ? 1 : 0\n"
	x := piecetest.Play(t, trigger+"out upsamp(triglinseg:k(ktrig, 1, 4 / kr, 5))", 0.01)
	for period, want := range []float64{5, 5, 1, 2, 3, 1, 2, 3, 4, 5, 5} {
		if got := x[32*period]; got != want {
			t.Errorf("period %d is %v, want %v", period, got, want)
		}
	}
}

func TestGlidesLandOnTheirTarget(t *testing.T) {
	for _, call := range []string{"lineto kstep, 64 / kr", "tlineto kstep, 0.0517, changed(kstep)", "lineto kstep, 0"} {
		x := piecetest.Play(t, "kstep = timeinstk() < 5 ? 0.25 : 0.75\nkres "+call+"\nout upsamp(kres)", 0.1)
		if x[0] != 0.25 || !slices.IsSorted(x) || x[len(x)-1] != 0.75 {
			t.Errorf("%s goes from %v to %v, with a peak of %v", call, x[0], x[len(x)-1], slices.Max(x))
		}
	}
}

func TestWhatCsoundGarblesStaysSound(t *testing.T) {
	for call, want := range map[string]float64{
		"expseg 0.1, 0.01, 0.2, 0, 0.5":              0.5,
		"cosseg 0, 0.01, 1, 0, 2, 0.01, 0.5":         0.5,
		"xadsr 0, 0, 0.5, 0":                         0.5,
		"xadsr 0.01, 0.01, 0, 0.01":                  0,
		"envlpx 0.5, 0.000001, 9, 0.1, 1, 1, 0.01":   0.5,
		"transeg 0, 0.01, 5000, 1, 0.01, -5000, 0.5": 0.5,
	} {
		x := piecetest.Render(t, "kenv "+call+"\nout upsamp(kenv)", "f1 0 17 7 0 16 1\ni1 0 0.1")[0]
		if got := x[len(x)-1]; got != want {
			t.Errorf("%s ends on %v, want %v", call, got, want)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for call, message := range map[string]string{
		"linseg 0, 1, 1, 1":                      "last duration has no value",
		"transeg 0, 1, 0, 1, 1":                  "needs a duration, a curve and a value",
		"expseg 1, 1, 2, 1, 0":                   "value 3 is 0.*0.001",
		"expon 0, 1, 1":                          "value 1 is 0",
		"expsegr 1, 1, -2, 1, -1":                "cannot cross zero.*from 1 to -2",
		"linsegb 0, 2, 1, 1, 0":                  "1 follows 2",
		"xadsr 1, 1, -1, 1":                      "cannot cross zero",
		"linenr 1, 0.1, 0.1, 0":                  "iatdec is 0",
		"envlpx 1, 0.1, 1, 0.1, 1, 0, 0.01":      "iatss is 0",
		"envlpx 1, 0.1, 1, 0.1, 1, 2, 0.01, 1.5": "ixmod is 1.5",
		"envlpx 1, 0.1, 1, 0.1, 2, 1, 0.01":      "table 2 ends on 0",
	} {
		piecetest.Refused(t, "kenv "+call+"\nout upsamp(kenv)", "f1 0 17 7 0 16 1\nf2 0 16 7 0 16 1\ni1 0 0.1", message)
	}
}
