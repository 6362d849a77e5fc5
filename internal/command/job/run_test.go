package job_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

const (
	levels = "nchnls = 2\ninstr 1\nouts upsamp(.25), upsamp(-.125)\nendin"
	note   = "i1 0 .01"
	frames = 441
)

func run(ctx context.Context, t *testing.T, orchestra, score string, s settings.Settings, h job.Hooks) (*job.Report, error) {
	t.Helper()
	p, said := piece.FromText("song.csd", piecetest.DefaultHeader.CSD(orchestra, score))
	if said.Failed() {
		t.Fatal(said)
	}
	return job.Run(ctx, p, s, h)
}

// folder lists the working folder, hidden files too.
func folder(t *testing.T) (names []string) {
	entries, err := os.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// holds checks that a sound file has the note's length, and one steady level in each channel.
func holds(t *testing.T, path string, want ...float64) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	r, err := soundfile.NewReader(bytes.NewReader(data))
	if err != nil || r.Channels != len(want) {
		t.Fatalf("%s is no sound of %d channels: %v", path, len(want), err)
	}
	channels := soundfile.Buffers(r.Channels, 2*frames)
	if n, _ := r.Read(channels); n != frames {
		t.Fatalf("%s has %d frames, want %d", path, n, frames)
	}
	for c, level := range want {
		if i := slices.IndexFunc(channels[c][:frames], func(x float64) bool { return math.Abs(x-level) > 1e-4 }); i >= 0 {
			t.Errorf("frame %d of channel %d of %s is %g, want %g", i, c+1, path, channels[c][i], level)
		}
	}
}

func TestOutputsAreWhereAndWhatWasAsked(t *testing.T) {
	for name, c := range map[string]struct {
		settings settings.Settings
		files    map[string][]float64
	}{
		"named after the piece": {files: map[string][]float64{"song.wav": {.25, -.125}}},
		"for a device":          {settings.Settings{Output: "dac"}, map[string][]float64{"song.wav": {.25, -.125}}},
		"split":                 {settings.Settings{Output: "a.flac", Split: true}, map[string][]float64{"a-1.flac": {.25}, "a-2.flac": {-.125}}},
		"normalized":            {settings.Settings{Normalize: .8}, map[string][]float64{"song.wav": {.8, -.4}}},
		"no sound":              {settings: settings.Settings{NoSound: true}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			report, err := run(t.Context(), t, levels, note, c.settings, job.Hooks{})
			if err != nil {
				t.Fatal(err)
			}
			if got := folder(t); len(got) != len(c.files) || !slices.Equal(got, report.Outputs) {
				t.Errorf("the folder has %v, and the report %v", got, report.Outputs)
			}
			for path, want := range c.files {
				holds(t, path, want...)
			}
			if report.Notes != 1 || report.Seconds() != .01 || math.Abs(report.Peak()/report.Gain-.25) > 1e-12 {
				t.Errorf("reported %d notes, %g s, and a peak of %g at a gain of %g", report.Notes, report.Seconds(), report.Peak(), report.Gain)
			}
		})
	}
}

func TestAPieceWritesOnlyASoundInTheWorkingFolder(t *testing.T) {
	for asked, want := range map[string]string{"../out.wav": "out.wav", `C:\sounds\out.aif`: "out.aif", "notes.txt": "notes.wav", "|player": "song.wav", "-": "song.wav"} {
		t.Chdir(t.TempDir())
		s := settings.Settings{Output: asked, OutputPos: source.Pos{File: &source.File{Name: "song.csd"}}}
		if _, err := run(t.Context(), t, levels, note, s, job.Hooks{}); err != nil || !slices.Equal(folder(t), []string{want}) {
			t.Errorf("-o %s in the piece gave %v and %v, want %s", asked, folder(t), err, want)
		}
	}
}

func TestAFailureLosesNothing(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	kept := piecetest.WAV(piecetest.Rate, []float64{.5, .5})
	for _, c := range []struct {
		ctx             context.Context
		orchestra, want string
		hooks           job.Hooks
	}{
		{t.Context(), "out oscili:a(1, 440, 7)", "table 7", job.Hooks{}},
		{t.Context(), `out diskin2:a("kept.wav")`, "also an input", job.Hooks{}},
		{t.Context(), `out diskin2:a(sprintf("%s.wav", "kept"))`, "also an input", job.Hooks{}},
		{t.Context(), levels, "not kept.wav", job.Hooks{MayReplace: func(path string) error { return errors.New("not " + path) }}},
		{stopped, levels, "cancel", job.Hooks{}},
	} {
		t.Chdir(t.TempDir())
		if err := os.WriteFile("kept.wav", kept, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := run(c.ctx, t, c.orchestra, note, settings.Settings{Output: "kept.wav"}, c.hooks); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got %v, want %q", c.orchestra, err, c.want)
		}
		if data, _ := os.ReadFile("kept.wav"); !bytes.Equal(data, kept) || len(folder(t)) != 1 {
			t.Errorf("%s: kept.wav has %d of its %d bytes, in a folder with %v", c.orchestra, len(data), len(kept), folder(t))
		}
	}
}

func TestSlipsOfLevelAreNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	for orchestra, want := range map[string]string{
		levels:              "",
		"out upsamp(0)":     "reach an out statement",
		"out upsamp(10000)": "remove  0dbfs = 1",
		"0dbfs = 32768\ninstr 1\nout upsamp(.5)\nendin": "0dbfs = 1  missing",
	} {
		var said string
		hooks := job.Hooks{Hooks: piece.Hooks{Warn: func(d *source.Diagnostic) { said += d.Message }}}
		if _, err := run(t.Context(), t, orchestra, note, settings.Settings{}, hooks); err != nil || !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%s: warned %q, with the error %v; want %q", orchestra, said, err, want)
		}
	}
}
