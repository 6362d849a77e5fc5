package sample_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

const rate = piecetest.Rate

// counting returns a file whose samples are 1, 2, 3 and so on.
func counting(frames int) piecetest.Option {
	x := make([]float64, frames)
	for n := range x {
		x[n] = float64(n + 1)
	}
	return piecetest.File("count.wav", piecetest.WAV(rate, x))
}

// The file is longer than the cache, so this also reads across its pages in both directions.
func TestDiskinReadsTheRightFrames(t *testing.T) {
	const frames = 30_000
	file := counting(frames)
	rapid.Check(t, func(r *rapid.T) {
		step, skip := rapid.IntRange(-5000, 5000).Draw(r, "step"), rapid.IntRange(-2*frames, 2*frames).Draw(r, "skip")
		wrap := rapid.IntRange(0, 1).Draw(r, "wrap")
		y := piecetest.Play(t, fmt.Sprintf("asound diskin2 \"count.wav\", %d, (%d) / sr, %d\nout asound", step, skip, wrap), 0.005, file)
		for n, got := range y {
			at := skip + n*step
			if wrap == 1 {
				at = (at%frames + frames) % frames
			} else if at < 0 || at >= frames {
				at = -1
			}
			if got != float64(at+1) {
				r.Fatalf("frame %d is %g, want %d", n, got, at+1)
			}
		}
	})
}

func TestLoscilLeavesItsSustainLoopOnRelease(t *testing.T) {
	y := piecetest.Render(t, "xtratim 12 / sr\nasound loscil 1, 1, 1, 1, 1, 1, 4, 2, 5, 8\nout asound",
		"f1 0 0 -1 \"count.wav\" 0 0 0\ni1 0 [8 / 44100]", counting(10), piecetest.Ksmps(4))[0]
	if want := []float64{1, 2, 3, 4, 2, 3, 4, 2, 3, 4, 5, 6, 7, 8, 9, 8, 7, 6, 7, 8}; !slices.Equal(y, want) {
		t.Errorf("got %v, want %v", y, want)
	}
}

// The error of order m is shaped by (1 - 1/z)^m, so summing it m times leaves a bounded signal.
func TestPDMShapesItsError(t *testing.T) {
	for order, bound := range map[int]float64{1: 1, 2: 4} {
		y := piecetest.Render(t, fmt.Sprintf("atone poscil .5, 100\nout atone, pdm(atone, %d)", order), "i1 0 .5", piecetest.Channels(2))
		var sums [3]float64
		for n, bit := range y[1] {
			sums[1] += bit - y[0][n]
			if sums[2] += sums[1]; math.Abs(bit) != 1 || math.Abs(sums[order]) > bound {
				t.Fatalf("order %d, frame %d: the output is %g, and the summed error %g", order, n, bit, sums[order])
			}
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for body, want := range map[string]string{
		`a1 soundin 3`:                         `soundin\.3`,
		`a1 diskin2 "text.wav"`:                `cannot read "text.wav"`,
		`a1, a2 diskin "count.wav"`:            "1 channel, but the statement has 2 results",
		`a1 diskin2 "count.wav", 1, 0, 0, -11`: "without a header",
		`a1 diskin2 "count.wav", 1e30`:         "at the speed",
		`a1 loscil 1, 1, 1, 1, 1, 8, 99`:       "within the 16 frames",
		`a1 pdm a(0), 3`:                       "iorder is 3",
	} {
		piecetest.Refused(t, body+"\nout a1", "f1 0 16 10 1\ni1 0 .1", want, counting(10), piecetest.File("text.wav", []byte("no sound")))
	}
}
