package golden

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/audio/sounddiff"
	"github.com/fmrender/fmrender/internal/dev/conformance"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/simd"
)

const (
	examples = "../scores/examples/*/*.csd"
	idioms   = "testdata/idioms/*.orc" // habits of old pieces, each with a score beside it
)

func find(t *testing.T, pattern string) []string {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no file matches %s", pattern)
	}
	return paths
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// render plays the piece at path with its own <CsOptions>, as changed by adjust.
func render(t *testing.T, path string, adjust func(*settings.Settings)) piecetest.Output {
	t.Helper()
	p, said := piece.Open(path)
	if said.Failed() {
		t.Fatal(piecetest.Explain(said))
	}
	s, said := new(settings.Flags).Resolve(p.Options)
	if said.Failed() {
		t.Fatal(piecetest.Explain(said))
	}
	adjust(&s)
	out, err := piecetest.Record(p, s)
	if err != nil {
		t.Fatal(piecetest.Explain(err))
	}
	return out
}

// writeInput returns a file with a second of a bright, gliding tone.
func writeInput(t *testing.T) string {
	x := make([]float64, piecetest.Rate)
	for i := range x {
		time := float64(i) / piecetest.Rate
		phase := 2 * math.Pi * (220 + 20*time) * time
		x[i] = 0.3 * math.Sin(phase+math.Sin(phase))
	}
	path := filepath.Join(t.TempDir(), "input.wav")
	if err := os.WriteFile(path, piecetest.WAV(piecetest.Rate, x), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSameBytesEveryWay(t *testing.T) {
	seconds := map[string]float64{ // by folder; the other pieces play whole
		"bench": 3.5, // long enough for notes to end and their memory to be used again
		"music": 28,  // until every instrument has come in
	}
	input := writeInput(t)
	for _, path := range slices.Concat(find(t, examples), find(t, "../scores/process/*.csd"), find(t, "../bench/*.csd"), find(t, idioms)) {
		folder := filepath.Base(filepath.Dir(path))
		t.Run(stem(path)+"@"+folder, func(t *testing.T) {
			way := func(lockstep bool, threads int) piecetest.Output {
				return render(t, path, func(s *settings.Settings) {
					if s.Input == "" {
						s.Input = input
					}
					s.Engine.Lockstep, s.Engine.Threads, s.To = lockstep, threads, seconds[folder]
				})
			}
			reference := way(true, 1)
			if piecetest.RMS(slices.Concat(reference.Channels...)) == 0 {
				t.Fatal("it is silent")
			}
			check := func(name string, threads int) {
				if mismatch := piecetest.Mismatch(reference, way(false, threads)); mismatch != "" {
					t.Errorf("%s departs from lock-step: %s", name, mismatch)
				}
			}
			check("wide on one thread", 1)
			check("wide on four threads", 4)
			simd.Plain(func() { check("wide on three threads without AVX2", 3) })
		})
	}
}

func TestIdiomsMatchCsound(t *testing.T) {
	csound, err := conformance.FindCsound()
	if err != nil {
		t.Skip("csound is not installed")
	}
	for _, path := range find(t, idioms) {
		t.Run(stem(path), func(t *testing.T) {
			dir := t.TempDir()
			theirs, ours := filepath.Join(dir, "csound.wav"), filepath.Join(dir, "fmrender.wav")
			if said, err := csound.Render(t.Context(), filepath.Dir(path), theirs, stem(path)+".orc", stem(path)+".sco"); err != nil {
				t.Fatalf("%v\n%s", err, said)
			}
			out := render(t, path, func(s *settings.Settings) { s.Engine.BlockTiming = true })
			if err := os.WriteFile(ours, piecetest.WAV(out.Rate, out.Channels...), 0o600); err != nil {
				t.Fatal(err)
			}
			d, err := sounddiff.CompareFiles(theirs, ours)
			if err != nil {
				t.Fatal(err)
			}
			if !d.Within(sounddiff.DefaultTolerance) {
				t.Errorf("Csound against fmrender:\n%s", d.Describe(sounddiff.DefaultTolerance))
			}
		})
	}
}
