package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
)

const rate = 8000

func encode(t rapid.TB, channels ...[]float64) []byte {
	var data bytes.Buffer
	w, err := soundfile.NewWriter(&data, soundfile.Format{Rate: rate, Channels: len(channels), Encoding: soundfile.Float64})
	if err == nil {
		err = errors.Join(w.Write(channels), w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func save(t *testing.T, channels ...[]float64) Sound {
	path := filepath.Join(t.TempDir(), "sound.wav")
	if err := os.WriteFile(path, encode(t, channels...), 0o666); err != nil {
		t.Fatal(err)
	}
	return Sound{Path: path}
}

func sine(hz, amplitude float64, frames int) []float64 {
	x := make([]float64, frames)
	for i := range x {
		x[i] = amplitude * math.Sin(2*math.Pi*hz*float64(i)/rate)
	}
	return x
}

func mustSummarise(t *testing.T, sound Sound, o Options, columns int) *summary {
	s, err := summarise(t.Context(), sound, o, columns)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func levelNear(s *summary, column int, hz float64) float64 {
	return s.spectra.level(column, (hz-20)/rate, (hz+20)/rate)
}

func TestSinesShowAtTheirTimesAndLevels(t *testing.T) {
	sound := save(t, slices.Concat(sine(437, 1, rate), sine(1203, 0.1, rate)))
	late := 1.5
	for name, c := range map[string]struct {
		options         Options
		column          int
		hz, level, none float64
	}{
		"first half":  {Options{}, 25, 437, 0, 1203},
		"second half": {Options{}, 75, 1203, -20, 437},
		"excerpt":     {Options{From: 1.2, To: 1.8}, 0, 1203, -20, 437},
		"moment":      {Options{Spectrum: true, At: &late}, 0, 1203, -20, 437},
		"mean":        {Options{Spectrum: true}, 0, 437, -3, 3500},
	} {
		s := mustSummarise(t, sound, c.options, 100)
		if got := levelNear(s, c.column, c.hz); math.Abs(got-c.level) > 0.9 { // the window's scalloping is 0.83 dB
			t.Errorf("%s: %g Hz has %.2f dB, want %g", name, c.hz, got, c.level)
		}
		if got := levelNear(s, c.column, c.none); got > -70 {
			t.Errorf("%s: %g Hz has %.2f dB, want none", name, c.none, got)
		}
	}
}

func TestChannelsInOppositePhaseDoNotCancel(t *testing.T) {
	s := mustSummarise(t, save(t, sine(1000, 0.5, rate), sine(1000, -0.5, rate)), Options{}, 10)
	if got := levelNear(s, 5, 1000); math.Abs(got+6.02) > 0.1 {
		t.Errorf("the level is %.2f dB, want -6.02", got)
	}
}

func TestAClickInALongSoundShows(t *testing.T) {
	x := make([]float64, 20*rate)
	x[7*rate+123] = -0.7
	s := mustSummarise(t, save(t, x), Options{}, 10)
	for column, low := range s.waves[0].low {
		if clicks := column == 3; (low == -0.7) != clicks || (levelNear(s, column, 2000) > -80) != clicks {
			t.Errorf("column %d reaches %g and %.0f dB", column, low, levelNear(s, column, 2000))
		}
	}
}

func TestPitch(t *testing.T) {
	s := mustSummarise(t, save(t, slices.Concat(make([]float64, rate), sine(220, 0.5, rate))), Options{Pitch: true, From: 0.5}, 20)
	if n := len(s.pitches); n < 20 || n > 41 {
		t.Fatalf("%d points for 20 columns", n)
	}
	for _, p := range s.pitches {
		if p.seconds < 0.9 && p.hz != 0 || p.seconds > 1.1 && p.seconds < 1.9 && math.Abs(p.hz-220) > 1 {
			t.Errorf("%g Hz at %g s", p.hz, p.seconds)
		}
	}
}

func TestSliderHoldsTheFramesUnderIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := make([]float64, rapid.IntRange(1, 50).Draw(t, "frames"))
		for i := range x {
			x[i] = float64(i + 1)
		}
		r, err := soundfile.NewReader(bytes.NewReader(encode(t, x)))
		if err != nil {
			t.Fatal(err)
		}
		s, start := newSlider(r, rapid.IntRange(1, 20).Draw(t, "size")), -25
		for _, step := range rapid.SliceOfN(rapid.IntRange(0, 25), 1, 20).Draw(t, "steps") {
			if start += step; s.moveTo(int64(start)) != nil {
				t.Fatal("cannot move")
			}
			for i, got := range s.frames[0] {
				want := 0.0
				if start+i >= 0 && start+i < len(x) {
					want = x[start+i]
				}
				if got != want {
					t.Fatalf("frame %d is %g, want %g", start+i, got, want)
				}
			}
		}
	})
}

// The brightest row of the finished picture must lie where the axis puts the sine.
func TestPictureHasTheSineInPlace(t *testing.T) {
	path, o := filepath.Join(t.TempDir(), "p.png"), Options{Width: 400, MaxHz: 4000}
	if err := Write(t.Context(), path, []Sound{save(t, sine(1000, 1, rate))}, o); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(path)
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	height, bottom := int(newFigure(1, o).mainHeight()), picture.Bounds().Dy()-axisHeight
	for y := 3; y < height-1; y++ {
		_, green, _, _ := picture.At(o.Width/2, bottom-1-y).RGBA()
		if off := math.Abs(float64(y) + 0.5 - float64(height)/4); off < 1 && green < 0xc000 || off > 6 && green > 0x1000 {
			t.Errorf("row %d of %d has a green of %#x", y, height, green)
		}
	}
}

func TestOddSoundsGiveValidPictures(t *testing.T) {
	sounds := []Sound{save(t, []float64{}), save(t, []float64{0.5}), save(t, make([]float64, 99)), save(t, slices.Repeat([][]float64{sine(900, 1e9, 50)}, 19)...)}
	sounds[0].Title = "a <b> & \x01" + strings.Repeat("long ", 40)
	start := 0.0
	for _, o := range []Options{{Pitch: true}, {At: &start, Log: true}, {Spectrum: true, Window: 101}} {
		path := filepath.Join(t.TempDir(), "p.svg")
		o.Width = minWidth
		if err := Write(t.Context(), path, sounds, o); err != nil {
			t.Fatal(err)
		}
		data, _ := os.ReadFile(path)
		decoder := xml.NewDecoder(bytes.NewReader(data))
		var err error
		for err == nil {
			_, err = decoder.Token()
		}
		if text := string(data); !errors.Is(err, io.EOF) || !strings.Contains(text, ">silent<") || strings.Contains(text, ",NaN") || strings.Contains(text, "Inf,") {
			t.Errorf("%+v: the SVG is faulty: %v", o, err)
		}
	}
}
