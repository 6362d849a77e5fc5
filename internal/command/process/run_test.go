package process

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

const rate = piecetest.Rate

// tone returns half a second of 440 Hz that fades in and out.
func tone(level float64) []float64 {
	x := make([]float64, rate/2+1)
	for i := range x {
		x[i] = level * math.Sin(2*math.Pi*440*float64(i)/rate) * min(float64(min(i, len(x)-1-i))/500, 1)
	}
	return x
}

func saved(t testing.TB, fileRate int, channels ...[]float64) Sound {
	t.Helper()
	sound, err := Inspect(written(t, "in.wav", piecetest.WAV(fileRate, channels...)))
	if err != nil {
		t.Fatal(err)
	}
	return sound
}

func written(t testing.TB, name string, data []byte) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// runOn sets values given as "FLAG=VALUE ...", and processes a file.
func runOn(t testing.TB, in *Instrument, values string, sound Sound, tap func([][]float64)) (warnings string) {
	t.Helper()
	for value := range strings.FieldsSeq(values) {
		flag, text, _ := strings.Cut(value, "=")
		if err := in.parameter(flag).Set(text); err != nil {
			t.Fatal(err)
		}
	}
	hooks := job.Hooks{Tap: tap}
	hooks.Warn = func(d *source.Diagnostic) { warnings += d.Message }
	if _, err := in.Run(t.Context(), sound, settings.Settings{NoSound: true}, hooks); err != nil {
		t.Fatal(piecetest.Explain(err))
	}
	return warnings
}

// run is runOn for samples.
func run(t *testing.T, in *Instrument, values string, fileRate int, channels ...[]float64) (out [][]float64, warnings string) {
	t.Helper()
	out = make([][]float64, len(channels))
	warnings = runOn(t, in, values, saved(t, fileRate, channels...), func(channels [][]float64) {
		for c := range channels {
			out[c] = append(out[c], channels[c]...)
		}
	})
	return out, warnings
}

func must(t testing.TB) func(*Instrument, error) *Instrument {
	return func(in *Instrument, err error) *Instrument {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return in
	}
}

func requireSame(t *testing.T, what string, got, want []float64, within float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d frames, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= within) {
			t.Fatalf("%s: frame %d is %g, want %g", what, i, got[i], want[i])
		}
	}
}

func TestOutputIsAlignedWithTheInput(t *testing.T) {
	x := [][]float64{tone(0.5), tone(-0.2), tone(0.1)}
	for _, name := range []string{"dfm", "hfm", "cm", "selfcm"} {
		for _, values := range []string{"index=0", "index=0 oversample=1 keep-offset=1", "index=0 oversample=2 mix=.5", "mix=0"} {
			y, warnings := run(t, must(t)(Load(name)), values, 48000, x...)
			for c := range x {
				requireSame(t, name+" "+values+warnings, y[c], x[c], 1e-4)
			}
		}
	}
}

func TestTinyFilesAtOddRates(t *testing.T) {
	for _, name := range []string{"copy", "dfm", "hfm", "cm", "inputfm"} {
		for _, fileRate := range []int{1234, 192000} {
			x := []float64{0.5, -0.25, 0.125}
			y, _ := run(t, must(t)(Load(name)), "", fileRate, x)
			requireSame(t, name, y[0], x, 3e-4)
		}
	}
}

func TestChannelsShareOneModulator(t *testing.T) {
	y, _ := run(t, must(t)(Load("dfm")), "index=2 ratio=1:1.41", rate, tone(0.5), tone(0.125))
	for i := range y[1] {
		y[1][i] *= 4
	}
	requireSame(t, "the quiet channel", y[1], y[0], 1e-12)
}

func TestParametersReachTheSound(t *testing.T) {
	const full = 0.178 // a sine at --full-level
	// A filter's gain at 440 Hz is 1 / sqrt(1 + (440 / cutoff)^4).
	for _, c := range []struct {
		values          string
		level, hz, want float64
	}{
		{"ratio=4", 0.5, 550, math.J1(1)},
		{"ratio=4 index=0:0,.05:2", 0.5, 550, math.J1(2)},
		{"ratio=4 mix=.25", 0.5, 550, math.J1(1) / 4},
		{"ratio=4 pitch=A5", 0.5, 660, math.J1(0.5)},
		{"ratio=2 max-pitch=300", 0.5, 550, math.J1(2)},
		{"ratio=4 level-to-index=1", full / 2, 550, math.J1(0.5)},
		{"ratio=4 level-to-index=1 full-level=-30", full / 2, 550, math.J1(1)},
		{"ratio=2 level-to-ratio=1", 0.5, 550, math.J1(1)},
		{"index=0 lowpass=440", 0.5, 440, math.Sqrt(0.5)},
		{"index=0 lowpass=880 level-to-cutoff=2", full / 2, 440, math.Sqrt(0.5)},
		{"ratio=4 lowpass=880 index-to-cutoff=1", 0.5, 550, math.J1(1) * math.Sqrt(0.5)},
	} {
		y, _ := run(t, must(t)(Load("dfm")), c.values, rate, tone(c.level))
		if got := piecetest.Amplitude(y[0][rate/10:rate*4/10], c.hz) / c.level; math.Abs(got-c.want) > 0.005 {
			t.Errorf("%s: %g Hz has %.4f, want %.4f", c.values, c.hz, got, c.want)
		}
	}
}

func TestNoiseIsLeftAloneWithAWarning(t *testing.T) {
	random, x := rand.New(rand.NewPCG(1, 1)), make([]float64, rate/2)
	for i := range x {
		x[i] = random.Float64() - 0.5
	}
	y, warnings := run(t, must(t)(Load("hfm")), "", rate, x)
	if requireSame(t, "noise", y[0], x, 1e-4); !strings.Contains(warnings, "only 0% of") {
		t.Errorf("the warnings are %q", warnings)
	}
	for values, input := range map[string][]float64{"pitch=100": x, "": append(tone(0.5), make([]float64, rate)...)} {
		if _, warnings = run(t, must(t)(Load("hfm")), values, rate, input); warnings != "" {
			t.Errorf("with %q it warns: %s", values, warnings)
		}
	}
}

// The curve uses up ln(3) / 8 s of the input in its first quarter second, and plays the rest three times as long.
func TestDeclaredLengthIsExact(t *testing.T) {
	text := wrap("0dbfs = 1\n#define FACTOR #1# ; @curve 0.1..9\n#define S #$FACTOR# ; @length\ninstr 1\nout inch:a(1)\nendin")
	for values, want := range map[string]int{"factor=.5": 2000, "factor=3.0001": 12000, "factor=0:1,.25:3,1:3": 10705} {
		y, warnings := run(t, must(t)(Parse("x.csd", text)), values, 8000, tone(0.5)[:4000])
		if short := strings.Contains(warnings, "ends after 1 of"); len(y[0]) < want-2 || len(y[0]) > want || short != (want > 8000) {
			t.Errorf("%s gives %d frames, want %d; warnings: %s", values, len(y[0]), want, warnings)
		}
	}
}
