package score

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/source"
)

var folder = flag.String("scores", "", "also compare the scores of all pieces under this `folder` with Csound")

var sortedWord = regexp.MustCompile(`"(?:\\.|[^"\\])*"|\S+`)

// csoundListing has Csound sort a score, and returns what it made in the form of listing.
func csoundListing(t *testing.T, text string) string {
	if _, err := exec.LookPath("csound"); err != nil {
		t.Skip("csound is not installed")
	}
	dir := t.TempDir()
	const orchestra = "sr = 100\nksmps = 100\ninstr 1, 2, 3, 10\nendin\ninstr Bell\nendin\n"
	for name, content := range map[string]string{"t.orc": orchestra, "t.sco": text + "\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	csound := exec.CommandContext(ctx, "csound", "-n", "--syntax-check-only", "--keep-sorted-score", "t.orc", "t.sco")
	csound.Dir = dir
	said, _ := csound.CombinedOutput()
	sorted, err := os.ReadFile(filepath.Join(dir, "score.srt"))
	if err != nil {
		t.Fatalf("csound refuses the score:\n%s", said)
	}
	return readSorted(string(sorted))
}

// readSorted reads Csound's sorted score, which gives p2 and p3 in beats and again in seconds.
func readSorted(sorted string) string {
	var lines []string
	length := 0.0
	for line := range strings.Lines(sorted + "\ne") {
		words := sortedWord.FindAllString(line, -1)
		switch {
		case len(words) == 0 || words[0] == "w":
		case words[0] == "s" || words[0] == "e":
			if length > 0 {
				lines, length = append(lines, fmt.Sprint("f 0 ", length)), 0
			}
			if len(lines) > 0 && lines[len(lines)-1] != "s" {
				lines = append(lines, "s")
			}
			if words[0] == "e" {
				return strings.TrimSuffix(strings.Join(lines, "|"), "|s")
			}
		case words[0] == "f" && len(words) > 3 && words[1] == "0":
			time, _ := strconv.ParseFloat(words[3], 64)
			length = max(length, time)
		default:
			for len(words) < 6 {
				words = append(words, "0")
			}
			lines = append(lines, strings.Join(slices.Concat(words[:2], words[3:4], words[5:]), " "))
		}
	}
	return ""
}

func TestAcceptedMatchCsound(t *testing.T) {
	for _, c := range acceptedScores(t) {
		if want := csoundListing(t, strings.ReplaceAll(c.text, "|", "\n")); !sameListing(c.events, want) {
			t.Errorf("%s\nexpected %s\n  csound %s", c.text, c.events, want)
		}
	}
}

func TestGeneratedMatchCsound(t *testing.T) {
	for seed := range 10 {
		var sections []string
		for n := range 20 {
			sections = append(sections, rapid.Custom(drawScore).Example(20*seed+n))
		}
		text := strings.Join(sections, "|s|")
		parsed, _ := parse(text, front.ScoreOptions{})
		got, want := strings.Split(listing(parsed), "|s|"), strings.Split(csoundListing(t, strings.ReplaceAll(text, "|", "\n")), "|s|")
		for n, section := range sections {
			if !sameListing(got[n], want[n]) {
				t.Errorf("%s\n   got %s\ncsound %s", section, got[n], want[n])
			}
		}
	}
}

func TestFolderMatchesCsound(t *testing.T) {
	if *folder == "" {
		t.Skip("name a folder with -scores")
	}
	err := filepath.WalkDir(*folder, func(path string, _ fs.DirEntry, err error) error {
		if kind := strings.ToLower(filepath.Ext(path)); kind == ".csd" || kind == ".sco" {
			t.Run(filepath.Base(path), func(t *testing.T) { compareFile(t, path, kind == ".csd") })
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func compareFile(t *testing.T, path string, unified bool) {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	file, err := source.Decode(path, data)
	if err != nil {
		t.Fatal(err)
	}
	span := source.Span{File: file, End: len(file.Text)}
	if unified {
		csd, said := source.SplitCSD(file)
		if span = csd.Score; said.Failed() {
			t.Skip(said)
		}
	}
	text := file.Text[span.Start:span.End]
	if strings.Contains(text, "#include") || regexp.MustCompile(`(?m)^\s*(i\s*"|y\s*$)`).MatchString(text) {
		t.Skip("it depends on other files, its orchestra or the clock")
	}
	parsed, said := parseSpan(span, source.Env{}, front.ScoreOptions{})
	if said.Failed() {
		t.Fatal(said)
	}
	if len(parsed.Sections) == 0 {
		t.Skip("it has no events")
	}
	got, want := strings.Split(listing(parsed)+"|", "|"), strings.Split(csoundListing(t, text)+"|", "|")
	if len(got) != len(want) {
		t.Errorf("%d statements, and %d in Csound", len(got), len(want))
	}
	for i := range min(len(got), len(want)) {
		if !sameListing(got[i], want[i]) {
			t.Fatalf("statement %d is\n%.200s\nand in Csound\n%.200s", i+1, got[i], want[i])
		}
	}
}
