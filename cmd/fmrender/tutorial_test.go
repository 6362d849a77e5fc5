package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
)

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")

// TestTutorial follows docs/tutorial.md as a reader would. The opening fence says what a block is:
//
//	csound NAME    a piece to save, which some command must use
//	sh             commands that succeed without a warning
//	sh fails       commands that fail
//	stderr         all that the last command said
func TestTutorial(t *testing.T) {
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	var script, archive strings.Builder
	var pieces []string
	for i, block := range fencedBlock.FindAllStringSubmatch(string(page), -1) {
		switch kind, detail, text := block[1], block[2], block[3]; kind {
		case "csound":
			pieces = append(pieces, detail)
			fmt.Fprintf(&archive, "-- %s --\n%s", detail, text)
		case "sh":
			form := "exec %s! stderr warning\n"
			if detail == "fails" {
				form = "! exec %s"
			}
			for command := range strings.Lines(text) {
				fmt.Fprintf(&script, form, command)
			}
		case "stderr":
			fmt.Fprintf(&script, "cmp stderr said%d\n", i)
			fmt.Fprintf(&archive, "-- said%d --\n%s", i, text)
		default:
			t.Fatalf("this block would go untested:\n%s", block[0])
		}
	}
	for _, name := range pieces {
		if !slices.Contains(strings.Fields(script.String()), name) {
			t.Errorf("no command uses %q", name)
		}
	}
	path := filepath.Join(t.TempDir(), "tutorial.txtar")
	if err := os.WriteFile(path, []byte(script.String()+"audible\n"+archive.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Files: []string{path}, Cmds: map[string]func(*testscript.TestScript, bool, []string){"audible": audible}})
}

// audible requires sound files in the working folder, each of a healthy level.
func audible(ts *testscript.TestScript, _ bool, _ []string) {
	waves, _ := filepath.Glob(ts.MkAbs("*.wav"))
	flacs, _ := filepath.Glob(ts.MkAbs("*.flac"))
	if len(waves) == 0 {
		ts.Fatalf("nothing was rendered")
	}
	for _, path := range slices.Concat(waves, flacs) {
		_, channels, err := readTestSound(path)
		ts.Check(err)
		var meter soundfile.Meter
		if meter.Measure(channels); meter.Peak() < 0.1 || meter.Peak() > 0.99 {
			ts.Fatalf("%s has a peak of %.3f", filepath.Base(path), meter.Peak())
		}
	}
}
