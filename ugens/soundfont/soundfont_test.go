package soundfont_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// sineFont has one preset, a looped sine of 440 Hz at 22 kHz that is 60 centibels down and three quarters to the right.
func sineFont() piecetest.Option {
	sine := make([]float64, 200)
	for n := range sine {
		sine[n] = math.Sin(2 * math.Pi * float64(n) / 50)
	}
	return piecetest.File("sine.sf2", piecetest.SoundFont(
		[]piecetest.FontSample{{Points: sine, Rate: 22000, Key: 69, LoopStart: 50, LoopEnd: 150}},
		[]piecetest.FontLayers{{Name: "Sine", Zones: []piecetest.FontZone{{17: 250, 48: 60, 53: 0, 54: 1}}}},
		[]piecetest.FontLayers{{Name: "Sine", Program: 3, Zones: []piecetest.FontZone{{41: 0}}}}))
}

const load = "ifont sfload \"sine.sf2\"\nipreset sfpreset 3, 0, ifont, 7\n"

func TestPlayersSoundTheKeyAtTheFontsLevel(t *testing.T) {
	for call, want := range map[string]struct{ hz, share float64 }{
		"aleft, ares sfplay3 100, 81, 1 / 32767, 1, 7":            {880, math.Sqrt(0.75)},
		"ares, aright sfinstr3 100, 57, 1 / 32767, 1.5, 0, ifont": {330, 0.25},
		"ares sfplay3m 100, 20, 1 / 32767, 600, 7, 1":             {600, 1},
	} {
		x := piecetest.Play(t, load+call+"\nout ares", 0.2, sineFont())
		if got, level := piecetest.Amplitude(x, want.hz), 0.3*0.5*want.share; math.Abs(got/level-1) > 0.002 {
			t.Errorf("%s: %g at %g Hz, want %g", call, got, want.hz, level)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for body, want := range map[string]string{
		load + "out sfplaym(100, 60, 1, 1, 8)":                           "no preset has the number 8",
		load + "out sfinstrm(100, 60, 1, 1, 1, ifont)":                   `instrnum is 1, but "sine.sf2" has 1 instrument`,
		load + "sfplist 2":                                               "no SoundFont the number 2",
		`ifont sfload "sound.wav"`:                                       `cannot read "sound.wav": it is not a SoundFont`,
		"ifont sfload \"lost.sf2\"\nout sfinstrm(1, 60, 1, 1, 0, ifont)": `"lost.sf2" has 0 instruments`,
	} {
		piecetest.Refused(t, fmt.Sprintf("instr 1\n%s\nendin", body), "i1 0 0.01", want, sineFont(), piecetest.File("sound.wav", piecetest.WAV(8000, []float64{0})))
	}
}
