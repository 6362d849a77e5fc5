package batch

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/settings"
)

const constant = `<CsoundSynthesizer><CsInstruments>
sr = 8000
0dbfs = 1
instr 1
out a($LEVEL / 1e5)
endin
</CsInstruments><CsScore>
i1 0 .1
</CsScore></CsoundSynthesizer>`

func sweptBatch(t testing.TB, renders int) *Batch {
	t.Chdir(t.TempDir())
	sweep, err := ParseSweep(fmt.Sprint("LEVEL=1:", renders))
	if err = errors.Join(err, os.WriteFile("p.csd", []byte(constant), 0o666)); err != nil {
		t.Fatal(err)
	}
	return &Batch{
		Plan:  Plan{Pieces: []Piece{{"p", []string{"p.csd"}}}, Sweeps: []Sweep{sweep}},
		Flags: new(settings.Flags), Folder: "out", Version: "v1", Report: func(Result) {}, Progress: func(_, _ float64) {},
	}
}

func requireRun(t *testing.T, b *Batch, rendered int) {
	t.Helper()
	if s, err := b.Run(t.Context()); err != nil || s.Rendered != rendered || s.Unchanged != b.Len()-rendered {
		t.Fatalf("got %+v, %v; want %d rendered", s, err, rendered)
	}
}

func TestManifestDescribesTheFiles(t *testing.T) {
	requireRun(t, sweptBatch(t, 3), 3)
	data, _ := os.ReadFile("out/manifest.jsonl")
	decoder := json.NewDecoder(strings.NewReader(string(data)))
	for level := 1.0; level <= 3; level++ {
		var e struct {
			Format, Frames int
			Parameters     map[string]float64
			Peaks          []float64
			Outputs        []struct{ Path, SHA256 string }
		}
		if err := decoder.Decode(&e); err != nil {
			t.Fatal(err)
		}
		sound, _ := os.ReadFile("out/" + e.Outputs[0].Path)
		if e.Format != 1 || e.Frames != 800 || e.Parameters["LEVEL"] != level || math.Abs(e.Peaks[0]-level/1e5) > 1e-12 ||
			e.Outputs[0].SHA256 != fmt.Sprintf("%x", sha256.Sum256(sound)) {
			t.Errorf("level %g has %+v", level, e)
		}
	}
}

func TestAnotherVersionRendersAgain(t *testing.T) {
	b := sweptBatch(t, 2)
	requireRun(t, b, 2)
	requireRun(t, b, 0)
	b.Version = "v2"
	requireRun(t, b, 2)
}

func TestInterruptionLosesNothing(t *testing.T) {
	const renders = 300
	b := sweptBatch(t, renders)
	ctx, interrupt := context.WithCancel(t.Context())
	b.Report = func(Result) { interrupt() }
	s, err := b.Run(ctx)
	if !errors.Is(err, context.Canceled) || s.Failed > 0 || s.Rendered == 0 || s.Rendered == renders {
		t.Fatalf("got %+v, %v", s, err)
	}
	requireRun(t, b, renders-s.Rendered)
}

func TestALineCutShortCostsOneRender(t *testing.T) {
	b := sweptBatch(t, 3)
	requireRun(t, b, 3)
	whole, _ := os.ReadFile("out/manifest.jsonl")
	last := strings.LastIndex(string(whole), `{"format"`)
	for _, size := range []int{last + 1, last + 30, len(whole) - 1} {
		if err := os.Truncate("out/manifest.jsonl", int64(size)); err != nil {
			t.Fatal(err)
		}
		requireRun(t, b, 1)
		if mended, _ := os.ReadFile("out/manifest.jsonl"); string(mended) != string(whole) {
			t.Fatalf("cut at %d, the manifest becomes\n%s", size, mended)
		}
	}
}

// BenchmarkShortRenders also reports the memory that the process has taken from the system.
func BenchmarkShortRenders(b *testing.B) {
	if s, err := sweptBatch(b, b.N).Run(b.Context()); err != nil || s.Rendered != b.N {
		b.Fatal(s, err)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "MB")
}
