package soundfile

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func sourceWAV(t *testing.T, rate, channels, frames int) (path string, x [][]float64) {
	path, x = filepath.Join(t.TempDir(), "source.wav"), chirps(channels, frames)
	must(t, os.WriteFile(path, encoded(t, Format{Rate: rate, Encoding: Int16}, x), 0o644))
	return path, x
}

// checkSeeks reads at scattered places, which must give the very samples of reading straight through.
func checkSeeks(t *testing.T, r *Reader, all [][]float64) {
	t.Helper()
	block := Buffers(r.Channels, 700)
	for _, eighths := range []int{7, 1, 8, 4, 0, 5, 3} {
		at := len(all[0]) * eighths / 8
		must(t, r.SeekFrame(int64(at)))
		n, err := r.Read(block)
		if err != nil || distance(cut(block, 0, n), cut(all, at, min(at+700, len(all[0])))) != 0 {
			t.Errorf("other samples after a seek to %d (%v)", at, err)
		}
	}
}

func TestReadsWhatSoxWrites(t *testing.T) {
	source, _ := sourceWAV(t, 22050, 3, 50001)
	for _, form := range []string{
		"-b 8 x.wav", "-b 16 x.wav", "-b 24 x.wav", "-b 32 x.wav", "-B -b 16 -t wavpcm x.wav", "-e float x.wav", "-e float -b 64 -t wavpcm x.wav",
		"-e a-law x.wav", "-e mu-law x.wav", "-b 8 x.aiff", "-b 24 x.aiff", "-e float x.aifc", "-b 16 x.flac", "-b 24 x.flac",
		"-b 8 x.au", "-b 24 x.au", "-e float x.au", "-e mu-law x.au", "-L -b 16 x.au", "-b 24 x.w64", "-b 16 x.caf", "-e ima-adpcm x.wav", "-e ms-adpcm x.wav",
	} {
		args := strings.Fields(form)
		path := filepath.Join(t.TempDir(), args[len(args)-1])
		tool(t, "sox", slices.Concat([]string{source}, args[:len(args)-1], []string{path})...)
		data, err := os.ReadFile(path)
		must(t, err)
		r, got := decoded(t, data)
		if d := distance(got, asSoxReads(t, path, 3)); d > 0x1p-31 || r.Rate != 22050 || r.Warning != "" {
			t.Errorf("%s: %g from what sox reads, at %d Hz; %s", form, d, r.Rate, r.Warning)
		}
		checkSeeks(t, r, got)
	}
}

func TestTruncatedFileGivesWhatItHolds(t *testing.T) {
	for container := range Raw {
		data := encoded(t, Format{Rate: 8000, Container: container}, chirps(2, 40000))
		_, whole := decoded(t, data)
		r, got := decoded(t, data[:len(data)/2+1])
		if r.Frames < 15000 || distance(got, cut(whole, 0, int(r.Frames))) != 0 || !strings.Contains(r.Warning, "of the 40000 frames") {
			t.Errorf("%v: %d frames; warning %q", container, r.Frames, r.Warning)
		}
	}
}

func TestDamagedFLACIsPlaced(t *testing.T) {
	data := encoded(t, Format{Rate: 4096, Container: FLAC}, chirps(1, 10*4096))
	data[60] ^= 1
	r, err := NewReader(bytes.NewReader(data))
	must(t, err)
	if _, err = r.ReadAll(); err == nil || !strings.Contains(err.Error(), "damaged at 0.000 s") {
		t.Errorf("got %v", err)
	}
}

func riff(chunks ...[]byte) []byte {
	return slices.Concat(append([][]byte{[]byte("RIFF\xff\xff\xff\xffWAVE")}, chunks...)...)
}

func words(values ...uint32) (b []byte) {
	for _, v := range values {
		b = le.AppendUint32(b, v)
	}
	return b
}

var (
	monoFormat = appendChunk(nil, le, "fmt ", words(1<<16|1, 8000, 16000, 16<<16|2))
	twoSamples = []byte{0, 0x40, 0, 0xe0}
	twoFrames  = appendChunk(nil, le, "data", twoSamples)
	oddChunk   = appendChunk(nil, le, "bext", []byte("odd"))
	oddWAVs    = map[string][]byte{
		"padded odd chunk":   riff(oddChunk, []byte{0}, monoFormat, twoFrames),
		"padded with a gap":  riff(oddChunk, []byte{' '}, monoFormat, twoFrames),
		"unpadded odd chunk": riff(oddChunk, monoFormat, twoFrames),
		"format last":        riff(twoFrames, monoFormat),
		"size from a pipe":   riff(monoFormat, []byte("data\xff\xff\xff\xff"), twoSamples),
		"size never written": riff(monoFormat, []byte("data\x00\x00\x00\x00"), twoSamples),
		"tag in front":       append([]byte("ID3\x03\x00\x00\x00\x00\x00\x02ab"), riff(monoFormat, twoFrames)...),
		"RF64":               riff(appendChunk(nil, le, "ds64", words(0, 0, 4, 0, 2, 0, 0)), monoFormat, []byte("data\xff\xff\xff\xff"), twoSamples, oddChunk),
	}
)

func TestOddWAVs(t *testing.T) {
	for name, data := range oddWAVs {
		t.Run(name, func(t *testing.T) {
			if r, got := decoded(t, data); !slices.Equal(got[0], []float64{0.5, -0.25}) || r.Warning != "" {
				t.Errorf("read as %v; %s", got, r.Warning)
			}
		})
	}
}

func TestSamplerMetadata(t *testing.T) {
	want := Sampler{HasKey: true, Key: 57, Cents: 25, Loops: []Loop{{Mode: 2, Start: 10, End: 20}}}
	smpl := appendChunk(nil, le, "smpl", words(0, 0, 0, 57, 1<<30, 0, 0, 1, 0, 0, 1, 10, 19, 0, 0))
	aiff := encoded(t, Format{Rate: 8000, Container: AIFF}, chirps(1, 30))
	aiff = appendChunk(aiff, be, "MARK", []byte("\x00\x02"+"\x00\x07\x00\x00\x00\x0a\x02in\x00"+"\x00\x09\x00\x00\x00\x14\x03out"))
	aiff = appendChunk(aiff, be, "INST", []byte{57, 256 - 25, 0, 127, 1, 127, 0, 0, 0, 2, 0, 7, 0, 9, 0, 0, 0, 0, 0, 0})
	for _, data := range [][]byte{riff(monoFormat, twoFrames, smpl), aiff} {
		if r, _ := decoded(t, data); !reflect.DeepEqual(r.Sampler, want) {
			t.Errorf("%.4s: got %+v", data, r.Sampler)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for cause, data := range map[string][]byte{
		"empty":      nil,
		"not a WAV":  []byte("instr 1\nendin\n"),
		"Ogg":        []byte("OggS\x00\x02"),
		"GSM 6.10":   riff(appendChunk(nil, le, "fmt ", words(1<<16|0x31, 8000, 4000, 4<<16|256)), twoFrames),
		"0 channels": riff(appendChunk(nil, le, "fmt ", words(1, 8000, 0, 16<<16)), twoFrames),
		"no data":    riff(monoFormat),
	} {
		if _, err := NewReader(bytes.NewReader(data)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, data := range oddWAVs {
		f.Add(data)
	}
	for _, format := range []Format{{Container: FLAC}, {Container: AIFF}, {Container: AIFF, Encoding: Float32}, {Encoding: Float64}} {
		format.Rate = 8000
		f.Add(encoded(f, format, chirps(3, 20)))
	}
	for _, data := range handMade {
		f.Add(data)
	}
	f.Add(slices.Repeat(encoded(f, Format{Rate: 8000, Container: FLAC}, chirps(1, 20)), 2))
	packet := append([]byte("\xff\xf3\x14\xc0"), make([]byte, 20)...) // MP3 at 8 kbit/s
	f.Add(bytes.Repeat(packet, 4))
	f.Add(slices.Concat(packet[:4], make([]byte, 9), []byte("Info\x00\x00\x00\x01\x00\x00\x00"), packet, packet, []byte("TAG")))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := NewReader(bytes.NewReader(data))
		if err != nil {
			return
		}
		block := Buffers(r.Channels, 64)
		for _, at := range []int64{0, r.Frames / 2, max(r.Frames-3, 0)} {
			must(t, r.SeekFrame(at))
			if n, err := r.Read(block); err == nil && int64(n) != min(64, r.Frames-at) {
				t.Fatalf("%d frames at %d of %d", n, at, r.Frames)
			}
		}
	})
}
