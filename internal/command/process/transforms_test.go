package process

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/settings"
)

// transforms are the instruments that change time, pitch or spectrum, with the length that each setting implies.
var transforms = []struct {
	name, values string
	factor       float64
}{
	{"stretch", "factor=2", 2},
	{"stretch", "factor=.5", 0.5},
	{"transpose", "semitones=-5", 1},
	{"transpose", "semitones=3 formants=true", 1},
	{"sfm", "ratio=1:1.41", 1},
	{"shift", "hz=0:50,.3:200", 1},
	{"spread", "", 1},
	{"resynth", "", 1},
	{"sms", "factor=1.5 semitones=3", 1.5},
	{"psola", "semitones=4 factor=1.25", 1.25},
	{"granulate", "factor=1.5 scatter=.01 size=.03 density=100 reverse=.5", 1.5},
	{"granulate", "envelope=decay scatter=.01 size=.03 density=100", 1},
	{"waveset", "repeat=2.5", 2.5},
	{"waveset", "mode=reverse", 1},
	{"filter", "type=bandreject hz=5000", 1},
}

// hiss returns noise without much above 5 kHz, which a transposition would push out of range.
func hiss(frames int) []float64 {
	x, random := make([]float64, frames), rand.New(rand.NewPCG(1, 2))
	for n := 1; n < frames; n++ {
		x[n] = 0.8*x[n-1] + 0.05*random.NormFloat64()
	}
	return x
}

// halfway returns the frame by which half of the energy has sounded.
func halfway(x []float64) float64 {
	rest := math.Pow(piecetest.RMS(x), 2) * float64(len(x)) / 2
	return float64(slices.IndexFunc(x, func(v float64) bool { rest -= v * v; return rest < 0 }))
}

func TestTransformsKeepTimeLevelAndChannels(t *testing.T) {
	pause := make([]float64, rate/10)
	for _, c := range transforms {
		t.Run(c.name+" "+c.values, func(t *testing.T) {
			for kind, sound := range map[string][]float64{"tone": tone(0.3), "noise": hiss(rate / 2)} {
				x := slices.Concat(pause, sound, pause)
				y, _ := run(t, must(t)(Load(c.name)), c.values, rate, make([]float64, len(x)), x)
				if want := int(math.Round(c.factor * float64(len(x)))); len(y[1]) != want {
					t.Errorf("%s: %d frames, want %d", kind, len(y[1]), want)
				}
				if db := 20 * math.Log10(piecetest.RMS(y[1])/piecetest.RMS(x)); !(math.Abs(db) <= 2.5) {
					t.Errorf("%s: the level changes by %.1f dB", kind, db)
				}
				if late := (halfway(y[1])/c.factor - halfway(x)) / rate; math.Abs(late) > 0.012 {
					t.Errorf("%s: its middle is %.3f s late", kind, late)
				}
				if leak := piecetest.RMS(y[0]); leak != 0 {
					t.Errorf("%s: the silent channel has a level of %g", kind, leak)
				}
			}
		})
	}
}

func TestTransformsTakeShortFilesAndSilence(t *testing.T) {
	for _, c := range transforms {
		for _, x := range [][]float64{{0.5}, tone(0.5)[1000:1300], make([]float64, 5000)} {
			y, _ := run(t, must(t)(Load(c.name)), c.values, 8000, x)
			want, in, out := max(math.Round(c.factor*float64(len(x))), 1), piecetest.RMS(x), piecetest.RMS(y[0])
			if len(y[0]) != int(want) || !(out <= 2*in) || len(x) == 300 && out < in/4 {
				t.Errorf("%s %s on %d frames with level %g: %d frames with level %g", c.name, c.values, len(x), in, len(y[0]), out)
			}
		}
	}
}

func TestAStretchCurveUsesUpTheInput(t *testing.T) {
	x := slices.Concat(make([]float64, rate), tone(0.3))
	y, _ := run(t, must(t)(Load("psola")), "factor=0:3,.6:3,.601:1", rate, x)
	if seconds, late := float64(len(y[0]))/rate, (halfway(y[0])-halfway(x))/rate; math.Abs(seconds-1.9) > 0.002 || math.Abs(late-0.4) > 0.04 {
		t.Errorf("it lasts %.3f s, want 1.9, and the tone is %.3f s later, want 0.4", seconds, late)
	}
}

// BenchmarkTransforms reports seconds of mono output at 44.1 kHz for each second on one thread. The bar is 30, and 50 for sfm.
func BenchmarkTransforms(b *testing.B) {
	x := hiss(10 * rate)
	for n := range x {
		x[n] = x[n]/10 + math.Mod(float64(n)*147/rate, 1) - 0.5
	}
	path := filepath.Join(b.TempDir(), "in.wav")
	if err := os.WriteFile(path, piecetest.WAV(rate, x), 0o600); err != nil {
		b.Fatal(err)
	}
	sound, err := Inspect(path)
	if err != nil {
		b.Fatal(err)
	}
	for _, c := range transforms {
		b.Run(strings.TrimSpace(c.name+" "+c.values), func(b *testing.B) {
			in, err := Load(c.name)
			if err != nil {
				b.Fatal(err)
			}
			for value := range strings.FieldsSeq(c.values) {
				if flag, text, _ := strings.Cut(value, "="); in.parameter(flag).Set(text) != nil {
					b.Fatalf("cannot set %s", value)
				}
			}
			s := settings.Settings{NoSound: true}
			s.Engine.Threads = 1
			for b.Loop() {
				if _, err := in.Run(b.Context(), sound, s, job.Hooks{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(10*c.factor*float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
