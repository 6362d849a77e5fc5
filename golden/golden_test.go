package golden

import (
	"flag"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/go-audio/wav"

	"github.com/fmrender/fmrender/internal/audio/sounddiff"
	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/settings"
)

var update = flag.Bool("update", false, "write the golden files of the examples that run")

const (
	windows   = 8
	samples   = 48_000 // in one golden file, all channels together
	fullScale = 1 << 15
	tolerance = -70 // dB; both sides are rounded to 16 bits, so this allows a few samples to round the other way
)

func goldenPath(example string) string {
	return filepath.Join(filepath.Base(filepath.Dir(example)), stem(example)+".wav")
}

func TestGolden(t *testing.T) {
	for _, path := range find(t, examples) {
		t.Run(stem(path), func(t *testing.T) {
			t.Parallel()
			out := render(t, path, func(*settings.Settings) {})
			var meter soundfile.Meter
			if meter.Measure(out.Channels); meter.Peak() >= 1 || meter.Peak() < 0.01 {
				t.Fatalf("its peak is %.3g; an example is audible and stays below full scale", meter.Peak())
			}
			frames := keptFrames(len(out.Channels[0]), len(out.Channels))
			got := excerpt(out.Channels, frames)
			if *update {
				writeGolden(t, goldenPath(path), out.Rate, got)
			}
			d, err := sounddiff.Compare(readGolden(t, goldenPath(path)), sounddiff.FromSamples(out.Rate, got))
			if err != nil {
				t.Fatal(err)
			}
			if !d.Within(tolerance) {
				inPiece := func(p sounddiff.Place) float64 {
					return float64(frames[min(int(p.Frame), len(frames)-1)]) / float64(out.Rate)
				}
				first, _ := d.First(tolerance)
				t.Errorf("%s against the render:\n%s\nIn the piece those are at %.3f s and %.3f s. A change of length moves every window.",
					goldenPath(path), d.Describe(tolerance), inPiece(first), inPiece(d.Worst))
			}
		})
	}
}

func TestNoOrphans(t *testing.T) {
	paths := find(t, examples)
	for _, file := range find(t, "*/*.wav") {
		if !slices.ContainsFunc(paths, func(example string) bool { return goldenPath(example) == file }) {
			t.Errorf("%s belongs to no example; remove it", file)
		}
	}
}

func TestFolderStaysSmall(t *testing.T) {
	const most = 10_000_000 // bytes
	var total int64
	err := filepath.Walk(".", func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			total += info.Size()
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if total > most {
		t.Errorf("golden holds %d bytes, and should stay under %d; keep fewer samples of each example", total, most)
	}
}

// keptFrames lists the frames of a piece that its golden file holds.
func keptFrames(length, channels int) (frames []int) {
	width := min(samples/channels, length) / windows
	for w := range windows {
		for i := range width {
			frames = append(frames, w*(length-width)/(windows-1)+i)
		}
	}
	return frames
}

func excerpt(channels [][]float64, frames []int) [][]float64 {
	kept := soundfile.Buffers(len(channels), len(frames))
	for c := range kept {
		for i, frame := range frames {
			kept[c][i] = min(math.Round(channels[c][frame]*fullScale), fullScale-1) / fullScale
		}
	}
	return kept
}

func writeGolden(t *testing.T, path string, rate int, channels [][]float64) {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	must(os.MkdirAll(filepath.Dir(path), 0o750))
	file, err := os.Create(path)
	must(err)
	w, err := soundfile.NewWriter(file, soundfile.Format{Rate: rate, Channels: len(channels), Encoding: soundfile.Int16})
	must(err)
	must(w.Write(channels))
	must(w.Close())
	must(file.Close())
}

// readGolden uses another program's reader, so that each golden file also tests our writer.
func readGolden(t *testing.T, path string) sounddiff.Sound {
	file, err := os.Open(path)
	if err != nil {
		t.Fatalf("%v\nCheck the sound, then run: go test ./golden -run Golden/%s -update", err, stem(path))
	}
	defer file.Close()
	pcm, err := wav.NewDecoder(file).FullPCMBuffer()
	if err != nil || pcm.Format.NumChannels == 0 {
		t.Fatalf("cannot read %s: %v", path, err)
	}
	count := pcm.Format.NumChannels
	channels := make([][]float64, count)
	for i, sample := range pcm.Data {
		channels[i%count] = append(channels[i%count], float64(sample)/fullScale)
	}
	return sounddiff.FromSamples(pcm.Format.SampleRate, channels)
}
