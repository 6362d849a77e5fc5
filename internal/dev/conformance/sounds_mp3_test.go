package conformance

import (
	_ "embed"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// These are gliding tones over a little noise, encoded by LAME: at 64 kbit/s, and at a varying rate.
var (
	//go:embed testdata/example.mp3
	stereoMP3 []byte
	//go:embed testdata/mono.mp3
	monoMP3 []byte
)

func init() { soundFiles["example.mp3"], soundFiles["mono.mp3"] = stereoMP3, monoMP3 }

// Csound returns 0 for these, so the values are those that ffprobe reports.
func TestFactsOfMP3Files(t *testing.T) {
	const body = "instr 1\nprints \"%g %g %g %.0f\", mp3len(\"a\"), mp3sr(\"a\"), mp3nchnls(\"a\"), mp3bitrate(\"a\")\nendin"
	for want, data := range map[string][]byte{"0.6 44100 2 64": stereoMP3, "0.6 22050 1 39": monoMP3} {
		if got := piecetest.Run(t, body, "i1 0 .01", piecetest.File("a", data)).Printed; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	piecetest.Refused(t, body, "i1 0 .01", "not an MP3 file", piecetest.File("a", soundFiles["example.wav"]))
}

func TestMP3inPlaysOn(t *testing.T) {
	const body = "instr 1\nout mp3in:a(\"a\", .2, 0, p4)\nendin"
	file := piecetest.File("a", stereoMP3)
	whole := piecetest.Render(t, body, "i1 0 .3 0", file)[0]
	if !slices.Equal(whole, piecetest.Render(t, body, "i1 0 -1 0\ni1 .1 .2 1", file)[0]) {
		t.Error("tied notes do not sound as one")
	}
	const first, second = 4410, 8820 // frames
	if apart := piecetest.Render(t, body, "i1 0 .1 0\ni1 .2 .2 1", file)[0]; !slices.Equal(whole[first:], apart[second:]) {
		t.Error("a later note does not go on from the end of the first")
	}
}
