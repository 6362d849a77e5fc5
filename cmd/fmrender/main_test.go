package main

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"fmrender": main}) }

// TestScripts runs each file of testdata as a user would type it. Besides testscript's own commands there are:
//
//	status N ARG...          run fmrender, which must exit with status N
//	sound FILE               describe a sound file on stdout: "2 channels, 8000 Hz, 16 bits, 800 frames, peaks 0.500 0.250"
//	samples A B [OFFSET]     the samples of A are those of B from the frame OFFSET on
//	song FILE                write a MIDI file with middle C and a drum
//	files NAME...            the working folder holds these and nothing else
//	await FILE TEXT          wait until the description of a sound file holds TEXT
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: scriptCommands})
}

var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){
	"status": status, "sound": sound, "samples": samples, "song": song, "files": files, "await": await,
}

func status(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec("fmrender", args[1:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("%s, want %s", got, args[0])
	}
}

func song(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), piecetest.Song("00 903c64 64 803c00 00 992664 10 892600 00 ff2f00"), 0o600))
}

func readTestSound(path string) (*soundfile.Reader, [][]float64, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	r, err := soundfile.NewReader(file)
	if err != nil {
		return nil, nil, err
	}
	x, err := r.ReadAll()
	return r, x, err
}

func describeTestSound(path string) (string, error) {
	r, x, err := readTestSound(path)
	if err != nil {
		return "", err
	}
	text := fmt.Sprintf("%d channels, %d Hz, %d bits, %d frames, peaks", r.Channels, r.Rate, r.Bits, r.Frames)
	for _, channel := range x {
		peak := 0.0
		for _, v := range channel {
			peak = max(peak, math.Abs(v))
		}
		text += fmt.Sprintf(" %.3f", peak)
	}
	return text, nil
}

func sound(ts *testscript.TestScript, _ bool, args []string) {
	text, err := describeTestSound(ts.MkAbs(args[0]))
	ts.Check(err)
	fmt.Fprintln(ts.Stdout(), text)
}

func samples(ts *testscript.TestScript, negated bool, args []string) {
	_, part, err := readTestSound(ts.MkAbs(args[0]))
	ts.Check(err)
	_, whole, err := readTestSound(ts.MkAbs(args[1]))
	ts.Check(err)
	offset, err := strconv.Atoi(append(args, "0")[2])
	ts.Check(err)
	same := len(part) == len(whole) && len(part[0]) > 0 && offset+len(part[0]) <= len(whole[0])
	for c := 0; same && c < len(part); c++ {
		for i, v := range part[c] {
			same = same && v == whole[c][offset+i]
		}
	}
	if same == negated {
		ts.Fatalf("same samples: %v", same)
	}
}

func files(ts *testscript.TestScript, _ bool, want []string) {
	entries, err := os.ReadDir(ts.MkAbs("."))
	ts.Check(err)
	var got []string
	for _, entry := range entries {
		if entry.Name() != ".tmp" { // testscript's own
			got = append(got, entry.Name())
		}
	}
	if strings.Join(got, " ") != strings.Join(want, " ") {
		ts.Fatalf("the folder holds %v", got)
	}
}

func await(ts *testscript.TestScript, _ bool, args []string) {
	for range 3000 {
		if text, _ := describeTestSound(ts.MkAbs(args[0])); strings.Contains(text, args[1]) {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	ts.Fatalf("%s never had %s", args[0], args[1])
}
