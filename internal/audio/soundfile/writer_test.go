package soundfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/go-audio/wav"
	"pgregory.net/rapid"
)

func halfStep(e Encoding) float64 {
	return map[Encoding]float64{Int8: 0x1p-8, Int16: 0x1p-16, Int24: 0x1p-24, Int32: 0x1p-32, Float32: 0x1p-25}[e]
}

func TestOtherProgramsReadEveryForm(t *testing.T) {
	complaint := regexp.MustCompile(`(?i)should|unknown|error|warning|\*\*\*`)
	// libsndfile logs these of any valid file with an odd size, or with more channels than there are named speakers.
	unavoidable := regexp.MustCompile(`.*(even number of bytes|Less channel map bits).*`)
	for container := range Raw {
		for encoding := range Float64 + 1 {
			for _, channels := range []int{1, 2, 6, 65} {
				f := Format{Rate: 48000, Channels: channels, Container: container, Encoding: encoding}
				if f.Check() != nil {
					continue
				}
				x, path := chirps(channels, 1+9000/channels&^1), filepath.Join(t.TempDir(), "x"+container.Extension())
				must(t, os.WriteFile(path, encoded(t, f, x), 0o644))
				if container == AIFF && encoding.IsFloat() { // sox goes by the name
					must(t, os.Rename(path, path[:len(path)-1]+"c"))
					path = path[:len(path)-1] + "c"
				}
				if d := distance(asSoxReads(t, path, channels), x); d > halfStep(encoding)+0x1p-31 {
					t.Errorf("%v: sox reads it %g away", f, d)
				}
				log := tool(t, "sndfile-info", path)
				if complaint.Match(unavoidable.ReplaceAll(log, nil)) || !regexp.MustCompile(fmt.Sprintf(`Frames +: %d\n`, len(x[0]))).Match(log) {
					t.Errorf("%v: libsndfile says:\n%s", f, log)
				}
				if container == FLAC {
					tool(t, "flac", "--test", "--silent", "--warnings-as-errors", path) // also checks the MD5 sum
				}
			}
		}
	}
}

func TestIntegersRoundAndClip(t *testing.T) {
	x := []float64{0.4 / 32768, 0.6 / 32768, -0.6 / 32768, 1, -1, 1.5, -1e300, math.Inf(1), math.NaN()}
	buffer, err := wav.NewDecoder(bytes.NewReader(encoded(t, Format{Rate: 8000, Encoding: Int16}, [][]float64{x}))).FullPCMBuffer()
	must(t, err)
	if want := []int{0, 1, -1, 32767, -32768, 32767, -32768, 32767, 0}; !slices.Equal(buffer.Data, want) {
		t.Errorf("got %v, want %v", buffer.Data, want)
	}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := Format{
			Rate: rapid.IntRange(1, 200000).Draw(t, "rate"), Channels: rapid.IntRange(1, 9).Draw(t, "channels"),
			Container: Container(rapid.IntRange(0, 2).Draw(t, "container")), Encoding: Encoding(rapid.IntRange(0, 5).Draw(t, "encoding")),
		}
		if f.Check() != nil {
			t.Skip()
		}
		x := chirps(f.Channels, rapid.IntRange(0, 9000).Draw(t, "frames"))
		for _, jump := range rapid.SliceOfN(rapid.IntRange(0, 9000), 0, 5).Draw(t, "jumps") {
			clear(x[0][min(jump, len(x[0])):min(2*jump, len(x[0]))])
			if jump < len(x[0]) {
				x[0][jump] = -1
			}
		}
		var file memoryFile
		var pipe bytes.Buffer
		writeTo(t, &file, f, x, rapid.IntRange(1, 5000).Draw(t, "step"))
		writeTo(t, &pipe, f, x, 9000)
		for _, data := range [][]byte{file.data, pipe.Bytes()} {
			r, got := decoded(t, data)
			if d := distance(got, x); d > halfStep(f.Encoding) || r.Rate != f.Rate || r.Warning != "" {
				t.Fatalf("%g away at %d Hz; %s", d, r.Rate, r.Warning)
			}
		}
	})
}

// Triangular dither makes the error's mean zero and its power a quarter of a step squared, whatever the signal.
func TestDither(t *testing.T) {
	const step, frames = 1.0 / 32768, 100000
	f := Format{Rate: 8000, Encoding: Int16, Dither: Triangular}
	for _, level := range []float64{0, 0.3, 0.5} {
		x := [][]float64{slices.Repeat([]float64{level * step}, frames)}
		data := encoded(t, f, x)
		_, got := decoded(t, data)
		var mean, power float64
		for _, v := range got[0] {
			e := v/step - level
			mean, power = mean+e/frames, power+e*e/frames
		}
		if math.Abs(mean) > 0.01 || math.Abs(power-0.25) > 0.01 {
			t.Errorf("at %g of a step: mean error %g, power %g", level, mean, power)
		}
		var other memoryFile
		if writeTo(t, &other, f, x, 77); !bytes.Equal(other.data, data) {
			t.Error("the noise depends on the size of the calls")
		}
	}
}

func TestLongFileBecomesRF64(t *testing.T) {
	const frames = 800_000_000 // 6.4 GB, left as a hole in the file
	f := Format{Rate: 48000, Channels: 2, Encoding: Float32}
	header := wavHeader(f, frames)
	if string(header[:4]) != "RF64" || len(header) != len(wavHeader(f, unknown)) || string(wavHeader(f, 536_000_000)[:4]) != "RIFF" {
		t.Fatalf("header %q", header)
	}
	tool(t, "sndfile-info", os.DevNull)
	path := filepath.Join(t.TempDir(), "long.wav")
	must(t, os.WriteFile(path, header, 0o644))
	must(t, os.Truncate(path, int64(len(header))+8*frames))
	if log := tool(t, "sndfile-info", path); !bytes.Contains(log, []byte(": 800000000\n")) || bytes.Contains(log, []byte("*")) {
		t.Errorf("libsndfile says:\n%s", log)
	}
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	if r, err := NewReader(file); err != nil || r.Frames != frames {
		t.Errorf("read as %+v, %v", r, err)
	}
}

func TestMeter(t *testing.T) {
	var m Meter
	m.Measure([][]float64{{0.5, 1}, {-1, 0}})
	m.Measure([][]float64{{0, 0, 2}, {0, -3, 1.5}})
	if m.Frames != 5 || m.Over != 3 || m.FirstOver != 3 || !slices.Equal(m.Peaks, []float64{2, 3}) || m.Peak() != 3 {
		t.Errorf("%+v", m)
	}
}

func BenchmarkWriteStereo(b *testing.B) {
	x := chirps(2, 44100)
	for _, f := range []Format{{}, {Encoding: Int16}, {Encoding: Float32}, {Encoding: Int16, Dither: Triangular}, {Container: AIFF}, {Container: FLAC}} {
		f.Rate, f.Channels = 44100, 2
		b.Run(fmt.Sprintf("%v %v dither %d", f.Container, f.Encoding, f.Dither), func(b *testing.B) {
			w, err := NewWriter(io.Discard, f)
			must(b, err)
			for b.Loop() {
				must(b, w.Write(x))
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
