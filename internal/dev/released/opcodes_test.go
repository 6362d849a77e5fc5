package released_test

import (
	"context"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/fmrender/fmrender/orchestra"
	"github.com/fmrender/fmrender/render"
)

// The calls cover each form under each of its names, with and without the optional arguments, and with
// each rate in the arguments that take several. A line is the body of an instrument, with " | " for a line break.
func TestEveryReleasedFormCompiles(t *testing.T) {
	lines := storedLines(t, "released-calls.txt")
	header, calls := lines[0], lines[1:]
	for chunk := range slices.Chunk(calls, 200) {
		text := header
		for i, call := range chunk {
			text += "\ninstr Call" + strconv.Itoa(i) + "\n" + call + "\nendin"
		}
		if _, err := orchestra.Compile(strings.ReplaceAll(text, " | ", "\n"), orchestra.Options{}); err != nil {
			t.Error(err)
		}
	}
}

// The pieces are the opcodes' examples, cut to a short note. A name is followed by "sounds" if the release gave a sound.
func TestReleasedExamplesOfOpcodesPlay(t *testing.T) {
	pieces, err := txtar.ParseFile("testdata/released-examples.txtar")
	if err != nil || len(pieces.Files) == 0 {
		t.Fatalf("found no piece: %v", err)
	}
	flute, err := os.ReadFile(top + "/golden/adaptive-fm/flute.wav")
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range pieces.Files {
		text := string(f.Data)
		if !strings.Contains(text, "endin") {
			text = "instr 1\n" + text + "endin"
		}
		files := fstest.MapFS{"piece.csd": {Data: []byte(csd(text, "i1 0 0.1"))}, "example.wav": {Data: flute}}
		piece, err := render.CompileFS(files, render.Config{SampleRate: 44100}, "piece.csd")
		if err != nil {
			t.Errorf("%s: %v", f.Name, err)
			continue
		}
		_, result, err := piece.Frames(context.Background(), render.Options{Threads: 1})
		if err != nil || strings.HasSuffix(f.Name, " sounds") && slices.Max(result.Peaks) < 1e-4 {
			t.Errorf("%s: peaks %v, error %v", f.Name, result.Peaks, err)
		}
	}
}
