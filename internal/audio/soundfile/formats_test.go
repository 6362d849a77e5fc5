package soundfile

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func ffmpeg(t *testing.T, args string) []byte {
	t.Helper()
	return tool(t, "ffmpeg", strings.Fields("-v error -nostdin "+args)...)
}

func contents(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

// inFolderWithSource makes source.wav: loud chirps with bursts of noise, which bring short blocks.
func inFolderWithSource(t *testing.T, channels, frames int) [][]float64 {
	t.Chdir(t.TempDir())
	x, noise := chirps(channels, frames), rand.New(rand.NewPCG(1, 2))
	for _, channel := range x {
		for i := range channel {
			if channel[i] *= 1.4; i%7000 > 6500 {
				channel[i] = 1.9*noise.Float64() - 0.95
			}
		}
	}
	data := encoded(t, Format{Rate: 44100, Encoding: Int16}, x)
	must(t, os.WriteFile("source.wav", data, 0o644))
	_, x = decoded(t, data)
	return x
}

// checkAgainstFFmpeg encodes source.wav into each of the forms, which end in a file's name. It starts ffmpeg only twice.
func checkAgainstFFmpeg(t *testing.T, tolerance float64, forms ...string) {
	t.Helper()
	ffmpeg(t, "-i source.wav "+strings.Join(forms, " "))
	var names []string
	var inputs, outputs string
	for i, form := range forms {
		names = append(names, form[strings.LastIndex(form, " ")+1:])
		inputs, outputs = inputs+" -i "+names[i], outputs+fmt.Sprintf(" -map %d:a -f f64le %s.raw", i, names[i])
	}
	ffmpeg(t, inputs+outputs)
	for _, name := range names {
		r, got := decoded(t, contents(t, name))
		want := fromDoubles(contents(t, name+".raw"), r.Channels)
		if r.Coding == Vorbis { // ffmpeg misplaces the end by part of a block
			want, got = cut(want, 0, int(r.Frames)-2048), cut(got, 0, int(r.Frames)-2048)
		}
		if d := distance(got, want); d > tolerance || r.Warning != "" {
			t.Errorf("%s: %g from what ffmpeg reads, with %d frames for its %d; %s", name, d, r.Frames, len(want[0]), r.Warning)
		}
		if r.Coding != Vorbis {
			checkSeeks(t, r, got)
		}
	}
}

func TestMP3AtEveryRate(t *testing.T) {
	inFolderWithSource(t, 2, 30000)
	forms := []string{"-b:a 320k top.mp3", "-ac 1 -q:a 2 mono.mp3", "-ac 1 -ar 22050 -q:a 5 mono22.mp3", "-write_xing 0 -write_id3v1 1 -metadata title=x bare.mp3"}
	for _, rate := range []int{8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000} {
		forms = append(forms, fmt.Sprintf("-ar %d -b:a 32k %[1]d.mp3", rate))
	}
	checkAgainstFFmpeg(t, 2e-5, forms...)
	var meter Meter
	_, x := decoded(t, contents(t, "top.mp3"))
	if meter.Measure(x); meter.Peak() <= 1 || meter.Frames != 30000 {
		t.Errorf("a loud file has %d frames and a peak of %g", meter.Frames, meter.Peak())
	}
}

func TestJoinedAndDamagedMP3(t *testing.T) {
	inFolderWithSource(t, 2, 20000)
	ffmpeg(t, "-i source.wav a.mp3 -ac 1 -t 0.3 mono.mp3 -ar 32000 other.mp3")
	a, mono := contents(t, "a.mp3"), contents(t, "mono.mp3")
	_, x := decoded(t, a)
	_, y := decoded(t, mono)
	tag := slices.Concat([]byte("ID3\x03\x00\x00\x00\x08\x00\x00"), a, make([]byte, 8<<14-len(a))) // it even holds packets
	r, got := decoded(t, slices.Concat(a, tag, mono, []byte("TAG"), make([]byte, 125)))
	if want := [][]float64{slices.Concat(x[0], y[0]), slices.Concat(x[1], y[0])}; distance(got, want) > 1e-9 || r.Warning != "" {
		t.Errorf("joined: %g from the parts; %s", distance(got, want), r.Warning)
	}
	checkSeeks(t, r, got)
	for warning, data := range map[string][]byte{
		"cut short": a[:len(a)/2], "changes its sample rate": slices.Concat(a, contents(t, "other.mp3")),
		"damaged at 0.2": slices.Concat(a[:len(a)/2], make([]byte, 100), a[len(a)/2:]),
	} {
		if r, _ := decoded(t, data); !strings.Contains(r.Warning, warning) {
			t.Errorf("got the warning %q, want %q", r.Warning, warning)
		}
	}
}

func TestContainersAreReadAsFFmpegReadsThem(t *testing.T) {
	inFolderWithSource(t, 2, 20000)
	checkAgainstFFmpeg(t, 0, "-c pcm_s24be a.caf", "-c pcm_s16le b.caf", "-c pcm_f32le c.caf", "-c pcm_f64be d.caf", "-c pcm_alaw e.caf",
		"-c pcm_s8 f.caf", "-c pcm_s32be a.au", "-c pcm_alaw b.au", "-c pcm_f64be c.au", "-c pcm_s24le a.w64", "-c pcm_f32le b.w64")
}

func TestADPCMIsReadAsLibsndfileReadsIt(t *testing.T) {
	inFolderWithSource(t, 2, 20000)
	ffmpeg(t, "-i source.wav -c adpcm_ima_wav a.wav -c adpcm_ms b.wav -c adpcm_ima_qt c.aifc -ac 1 -c adpcm_ms d.wav -c adpcm_ima_qt c.caf")
	tool(t, "sndfile-convert", "-ms-adpcm", "source.wav", "e.w64")
	for name, twin := range map[string]string{"a.wav": "a.wav", "b.wav": "b.wav", "c.aifc": "c.aifc", "c.caf": "c.aifc", "d.wav": "d.wav", "e.w64": "e.w64"} {
		tool(t, "sndfile-convert", "-pcm16", twin, "want.wav")
		_, want := decoded(t, contents(t, "want.wav"))
		data := contents(t, name)
		r, got := decoded(t, data)
		if d := distance(got, want); d != 0 || r.Warning != "" {
			t.Errorf("%s: %g from what libsndfile reads; %s", name, d, r.Warning)
		}
		checkSeeks(t, r, got)
		if short, x := decoded(t, data[:len(data)/2]); short.Frames < 5000 || distance(x, cut(got, 0, len(x[0]))) != 0 || short.Warning == "" {
			t.Errorf("half of %s is read as %+v", name, short)
		}
	}
}

func TestPipedAndCutFiles(t *testing.T) {
	x := inFolderWithSource(t, 2, 60000)
	piped := []string{"aiff", "wav", "caf", "au", "w64", "flac"}
	args := "-i source.wav whole.flac"
	for _, format := range piped {
		args += " -seekable 0 piped." + format
	}
	ffmpeg(t, args)
	for _, format := range piped {
		if r, got := decoded(t, contents(t, "piped."+format)); distance(got, x) != 0 || r.Warning != "" {
			t.Errorf("piped %s is read as %+v", format, r)
		}
	}
	for _, format := range []string{"w64", "caf"} {
		if r, got := decoded(t, tool(t, "sox", "-V1", "source.wav", "-t", format, "-")); distance(got, x) != 0 || r.Warning != "" {
			t.Errorf("%s piped by sox is read as %+v", format, r)
		}
	}
	ffmpeg(t, "-ss 0.5 -i whole.flac -c copy cut.flac")
	r, got := decoded(t, contents(t, "cut.flac"))
	if r.Frames < 30000 || r.Frames > 45000 || distance(got, cut(x, 60000-int(r.Frames), 60000)) != 0 || r.Warning != "" {
		t.Errorf("a cut FLAC is read as %+v", r)
	}
	checkSeeks(t, r, got)
}

func TestVorbisReachesTheRightSpeakers(t *testing.T) {
	inFolderWithSource(t, 8, 9000)
	var forms []string
	for _, layout := range []string{"3.0", "quad", "5.0", "5.1", "6.1", "7.1"} {
		forms = append(forms, "-af channelmap=channel_layout="+layout+" "+layout+".ogg")
	}
	checkAgainstFFmpeg(t, 1e-5, forms...)
}

func TestOggWithOtherStreams(t *testing.T) {
	inFolderWithSource(t, 2, 9000)
	ffmpeg(t, "-i source.wav -f lavfi -i color=s=32x32:d=1 -map 0 plain.ogg -map 1 -map 0 cover.ogg -map 1 -map 0 -c:a libopus it's.ogg")
	_, want := decoded(t, contents(t, "plain.ogg"))
	if r, got := decoded(t, contents(t, "cover.ogg")); distance(got, want) != 0 || r.Warning != "" {
		t.Errorf("with a picture it is read as %+v", r)
	}
	if r, _ := decoded(t, slices.Concat(contents(t, "cover.ogg"), contents(t, "plain.ogg"))); !strings.Contains(r.Warning, "several streams") {
		t.Errorf("a chain gives the warning %q", r.Warning)
	}
	_, err := Open("it's.ogg")
	reason, command, _ := strings.Cut(fmt.Sprint(err), "  ")
	if !strings.Contains(reason, "Ogg with Opus") {
		t.Fatalf("got %v", err)
	}
	tool(t, "sh", "-c", command+" -v error")
	if r, _ := decoded(t, contents(t, "it's.wav")); r.Frames < 9000 {
		t.Errorf("%s makes %d frames", command, r.Frames)
	}
}

// Joined files are read in full, each at its own depth, or else refused: never misread.
func TestJoinedFLAC(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var joined []byte
		var want []float64
		for range rapid.IntRange(2, 3).Draw(t, "parts") {
			encoding := rapid.SampledFrom([]Encoding{Int8, Int16, Int24}).Draw(t, "encoding")
			data := encoded(t, Format{Rate: 8000, Container: FLAC, Encoding: encoding}, chirps(1, rapid.SampledFrom([]int{1, 100, 4096, 9000}).Draw(t, "frames")))
			_, x := decoded(t, data)
			joined, want = append(joined, data...), append(want, x[0]...)
		}
		if r, got := decoded(t, joined); !slices.Equal(got[0], want) {
			t.Fatalf("read as %+v, want %d frames", r, len(want))
		}
	})
	first := encoded(t, Format{Rate: 8000, Container: FLAC}, chirps(2, 16000))
	for want, data := range map[string][]byte{
		"to 1 at 8000 Hz":  encoded(t, Format{Rate: 8000, Container: FLAC}, chirps(1, 900)),
		"to 2 at 44100 Hz": encoded(t, Format{Rate: 44100, Container: FLAC}, chirps(2, 90000)),
	} {
		if _, err := NewReader(bytes.NewReader(slices.Concat(first, data))); !strings.Contains(fmt.Sprint(err), "at 2.000 s from 2 channels at 8000 Hz "+want) {
			t.Errorf("got %v", err)
		}
	}
}

// handMade holds the samples 0.5 and -0.25, or blocks that begin so.
var handMade = map[string][]byte{
	"AU": []byte(".snd\x00\x00\x00\x18\xff\xff\xff\xff\x00\x00\x00\x02\x00\x00\x1f\x40\x00\x00\x00\x01\x40\xe0"),
	"CAF": slices.Concat([]byte("caff\x00\x01\x00\x00desc\x00\x00\x00\x00\x00\x00\x00\x20\x40\xbf\x40\x00\x00\x00\x00\x00lpcm"),
		words(2<<24, 2<<24, 1<<24, 1<<24, 16<<24), []byte("data"), words(math.MaxUint32, math.MaxUint32, 0), twoSamples),
	"Wave64": slices.Concat([]byte("riff"), words(0, 0, 0, 0, 0), []byte("wave"), words(0, 0, 0), []byte("fmt "), words(0, 0, 0, 40, 0),
		monoFormat[8:], []byte("data"), words(0, 0, 0, 28, 0), twoSamples),
	"Microsoft ADPCM": riff(appendChunk(nil, le, "fmt ", words(1<<16|2, 8000, 4000, 4<<16|8)), appendChunk(nil, le, "data", []byte("\x01\x10\x00\x00\xe0\x00\x40\x7f"))),
	// 16384 - 15/8 of the step 13899 is the nearest that IMA comes
	"IMA ADPCM": riff(appendChunk(nil, le, "fmt ", words(1<<16|0x11, 8000, 4000, 4<<16|8)), appendChunk(nil, le, "data", []byte("\x00\x40\x4f\x00\x0f\x00\x00\x00"))),
}

func TestHandMadeFiles(t *testing.T) {
	for name, data := range handMade {
		want := []float64{0.5, -0.25}
		if name == "IMA ADPCM" {
			want[1] = (16384 - 13899 - 6949 - 3474 - 1737) / 32768.0
		}
		if r, got := decoded(t, data); !slices.Equal(got[0][:2], want) || r.Rate != 8000 {
			t.Errorf("%s is read as %v at %d Hz", name, got, r.Rate)
		}
	}
}

func TestNonFiniteSamplesArePlaced(t *testing.T) {
	x := chirps(2, 900)
	x[0][850], x[1][800] = math.Inf(1), math.NaN()
	r, err := NewReader(bytes.NewReader(encoded(t, Format{Rate: 8000, Encoding: Float64}, x)))
	must(t, err)
	if _, err := r.ReadAll(); !strings.Contains(fmt.Sprint(err), "channel 2 holds NaN, which is no sound, at 0.100 s") {
		t.Errorf("reading: %v", err)
	}
	x[0][850], x[1][800] = math.MaxFloat32, -1e39
	w, err := NewWriter(new(memoryFile), Format{Rate: 8000, Channels: 2, Encoding: Float32})
	must(t, err)
	must(t, w.Write(cut(x, 820, 900)))
	if err := w.Write(x); !strings.Contains(fmt.Sprint(err), "channel 2 reaches -1e+39 at 0.110 s") {
		t.Errorf("writing: %v", err)
	}
}

func TestPipeOutrunsItsHeader(t *testing.T) {
	var pipe bytes.Buffer
	w, err := NewWriter(&pipe, Format{Rate: 8000, Channels: 2})
	must(t, err)
	must(t, w.Close())
	stated := int64(le.Uint32(pipe.Bytes()[pipe.Len()-4:])) / 6
	for frames, want := range map[int64]bool{stated: false, stated + 1: true} {
		if w.frames = frames; w.OutrunsHeader() != want {
			t.Errorf("%d frames, where the header states %d: got %v", frames, stated, !want)
		}
	}
}
