package granular_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

const rate = piecetest.Rate

func signal(frames int, at func(seconds float64) float64) []float64 {
	x := make([]float64, frames)
	for n := range x {
		x[n] = at(float64(n) / rate)
	}
	return x
}

func sine(hz float64) func(float64) float64 {
	return func(t float64) float64 { return 0.5 * math.Sin(2*math.Pi*hz*t) }
}

func treat(t *testing.T, opcode, args string, seconds float64, x []float64, more ...piecetest.Option) []float64 {
	t.Helper()
	return piecetest.Play(t, "asound "+opcode+` "in.wav", `+args+"\nout asound", seconds,
		append(more, piecetest.File("in.wav", piecetest.WAV(rate, x)))...)
}

func requireNear(t *testing.T, got, want []float64, within float64) {
	t.Helper()
	for n := range want {
		if !(math.Abs(got[n]-want[n]) <= within) {
			t.Fatalf("frame %d is %g, want %g", n, got[n], want[n])
		}
	}
}

// vowel rings at 1000 Hz once in each period of 125 Hz.
func vowel(t float64) float64 {
	age := math.Mod(t, 0.008)
	return math.Exp(-900*age) * sine(1000)(age)
}

// centre returns the mean frequency of the harmonics of f0, weighted by their power, and their share of the sound.
func centre(y []float64, f0 float64) (hz, share float64) {
	y = y[len(y)/4 : 3*len(y)/4]
	power := 0.0
	for f := f0; f < 4000; f += f0 {
		p := math.Pow(piecetest.Amplitude(y, f), 2) / 2
		hz, power = hz+p*f, power+p
	}
	return hz / power, math.Sqrt(power) / piecetest.RMS(y)
}

func TestPSOLAMovesPitchAndFormantApart(t *testing.T) {
	x := signal(rate/2, vowel)
	formant, _ := centre(x, 125)
	for args, want := range map[string]struct{ f0, formant, seconds float64 }{
		"1, 1.5":    {187.5, formant, 0.5},
		"2, .7":     {87.5, formant, 1},
		"1, 1, 1.3": {125, 1.3 * formant, 0.5},
	} {
		y := treat(t, "psola", args, want.seconds, x)
		if hz, share := centre(y, want.f0); math.Abs(hz/want.formant-1) > 0.03 || share < 0.97 {
			t.Errorf("%s: the formant is at %.0f Hz, want %.0f, and harmonics of %g Hz are %.3f of the sound", args, hz, want.formant, want.f0, share)
		}
	}
}

func TestPSOLAAtRestChangesNothing(t *testing.T) {
	x := signal(rate, func(t float64) float64 {
		if math.Mod(t, 0.37) < 0.09 {
			return 0.05 * math.Sin(1e7*t*t) // no pitch
		}
		return vowel(t + 0.2*t*t)
	})
	requireNear(t, treat(t, "psola", "1", 1, x), x, 1e-6)
}

func TestPSOLATakesASineUpAnOctave(t *testing.T) {
	y := treat(t, "psola", "1, 2", 0.5, signal(rate/2, sine(437)))
	if _, share := centre(y, 874); share < 0.999 || math.Abs(piecetest.Amplitude(y[rate/8:3*rate/8], 874)-0.5) > 0.05 {
		t.Errorf("874 Hz has the amplitude %.3f, want 0.5, and its harmonics are %.4f of the sound", piecetest.Amplitude(y, 874), share)
	}
}

func TestGrainsTakeTheirEnvelopeFromATable(t *testing.T) {
	ones := signal(rate/2, func(float64) float64 { return 1 })
	y := treat(t, "granulate", "1, 1, .02, 10, 0, 0, 0, 1, ftgen(0, 0, 1025, -7, 4, 1024, 0)", 0.3, ones)
	grain := y[4410-441:][:882]
	requireNear(t, grain, signal(882, func(t float64) float64 { return grain[0] * (1 - t/0.02) }), 1e-9)
	if math.Abs(grain[0]-1) > 0.1 {
		t.Errorf("the grain starts at %g, want about 1", grain[0])
	}
}

func TestWavecyclesKeepTheStereoImage(t *testing.T) {
	play := func(args string, left, right []float64) [][]float64 {
		return piecetest.Render(t, `asound[] wavecycles "in.wav", `+args+"\nout asound", "i1 0 .2",
			piecetest.Channels(2), piecetest.File("in.wav", piecetest.WAV(rate, left, right)))
	}
	x := signal(rate/4, vowel)
	for _, args := range []string{"3", "1, .4", "1, 0, .5", "1, 0, 0, .7"} {
		y := play(args, signal(rate/4, func(t float64) float64 { return -0.5 * vowel(t) }), x)
		for n := range y[0] {
			y[0][n] *= -2
		}
		requireNear(t, y[0], y[1], 1e-9)
	}
	// A channel that crosses zero elsewhere is cut in step with the louder one, and without a click.
	y := play("2", signal(rate/4, sine(200)), signal(rate/4, func(t float64) float64 { return 0.2 * math.Sin(2*math.Pi*130*t) }))
	for n := 1; n < len(y[1]); n++ {
		if step := math.Abs(y[1][n] - y[1][n-1]); step > 0.04 {
			t.Fatalf("the right channel steps by %.3f at frame %d", step, n)
		}
	}
}

func TestGrainsInStepReturnTheInput(t *testing.T) {
	x := signal(rate/2, vowel)
	y := treat(t, "granulate", "1, 1, .04, 50", 0.5, x)
	requireNear(t, y[rate/10:], x[rate/10:rate/3], 0.01)
}

func TestGrainsAreRearranged(t *testing.T) {
	x := signal(rate, func(t float64) float64 { return sine(400 + 200*math.Floor(4*t))(t) })
	for args, want := range map[string][]float64{
		"-1, 1, .02, 100":             {1000, 800, 600, 400},
		"1, 1.5, .02, 100":            {600, 900, 1200, 1500},
		"2, 1, .02, 50, 0, 0, 1":      {400, 400, 600, 600},
		"1, 1, .02, 100, 0, 0, 0, 55": {400, 400, 800, 800},
	} {
		y := treat(t, "granulate", args, 1, x)
		for i, hz := range want {
			part := y[i*rate/4+rate/12:][:rate/10]
			if amplitude := piecetest.Amplitude(part, hz); amplitude < 1.1*piecetest.RMS(part) || amplitude < 0.2 {
				t.Errorf("%s: quarter %d has %g Hz at only %.2f", args, i, hz, amplitude)
			}
		}
	}
}

func TestReversedGrainsMirrorTheirSource(t *testing.T) {
	x := make([]float64, rate/2)
	x[4410+100] = 1 // just after the centre of the second grain
	for reverse, want := range map[string]int{"0": 4410 + 100, "1": 4410 - 101} {
		y := treat(t, "granulate", "1, 1, .02, 10, 0, 0, "+reverse, 0.5, x)
		if got := slices.Index(y, slices.Max(y)); got != want {
			t.Errorf("kreverse %s: the click is on frame %d, want %d", reverse, got, want)
		}
	}
}

func TestGrainsComeFromBothSources(t *testing.T) {
	y := treat(t, "granulate2", `"other.wav", .25, 1, 1, .01, 100`, 4, signal(4*rate, sine(500)),
		piecetest.File("other.wav", piecetest.WAV(rate/2, signal(rate/4, sine(4000)))))
	if share := piecetest.Amplitude(y, 2000) / (piecetest.Amplitude(y, 2000) + piecetest.Amplitude(y, 500)); math.Abs(share-0.25) > 0.1 {
		t.Errorf("%.2f of the sound is from the second source, want 0.25", share)
	}
}

func TestWavecycles(t *testing.T) {
	a, b, c := []float64{1, 2, -3}, []float64{4, -5}, []float64{6, 7, -8, -9}
	x := slices.Concat(a, b, c, a, b, c)
	for args, want := range map[string][]float64{
		"2":             slices.Concat(a, a, b, b, c, c, a, a),
		"2, 0, 0, 0, 2": slices.Concat(a, b, a, b, c, a, c, a),
		"1, .5":         slices.Concat(a, []float64{0, 0}, c, []float64{0, 0, 0}, b),
		"1, 0, 1":       {-3, 2, 1, -5, 4, -9, -8, 7, 6},
		"1, 0, 0, 1":    {math.Sqrt(7), 0, -math.Sqrt(7), math.Sqrt(20.5), -math.Sqrt(20.5)},
	} {
		t.Run(args, func(t *testing.T) { requireNear(t, treat(t, "wavecycles", args, 0.01, x), want, 1e-6) })
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for statement, want := range map[string]string{
		"grain 1, 1, 1, 0, 0, 1, 1, 1, 0":      "imgdur",
		"syncgrain 1, 1, 1, 0, 1, 1, 1, 2":     "grain size is 0",
		"sndwarp 1, 1, 1, 1, 0, 0, 0, 2, 1, 0": "at least 2 samples",
		"granulate 1, 1, 1, 5":                 "ksize is 5",
		"granulate 1, 0":                       "kfactor is 0",
		"psola 1, 1, 1, 1, 500, 100":           "500",
		"wavecycles 1, 0":                      "krepeat is 0",
		`wavecycles "missing.wav", 1`:          "missing.wav",
	} {
		piecetest.Refused(t, "asound "+statement+"\nout asound", "f1 0 16 10 1\ni1 0 .1", want)
	}
}
