package sounddiff

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

const rate = 8000

func tone(level, hz, phase float64) []float64 {
	x := make([]float64, rate)
	for i := range x {
		x[i] = level * math.Sin(2*math.Pi*hz*float64(i)/rate+phase)
	}
	return x
}

func noise(seed uint64) []float64 {
	x, random := make([]float64, rate), rand.New(rand.NewPCG(seed, 0))
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

func sound(channels ...[]float64) Sound { return FromSamples(rate, channels) }

func TestResidualOfAGainError(t *testing.T) {
	d, _ := Compare(sound(tone(1, 100, 0)), sound(tone(1.001, 100, 0)))
	if math.Abs(d.Residual()+60) > 1e-6 || !d.Within(-59) || d.Within(-61) {
		t.Errorf("residual %g dB, want -60", d.Residual())
	}
}

func TestFirstAndWorstPlace(t *testing.T) {
	x, flawed := tone(1, 100, 0), tone(1, 100, 0)
	flawed[10] += 1e-9
	flawed[3000] += 0.01
	flawed[6000] -= 0.5
	d, _ := Compare(sound(x, x), sound(x, flawed))
	for _, want := range []string{"first     at 0.375000 s (frame 3000), channel 2", "worst     at 0.750000 s (frame 6000), channel 2", "-6.0 dBFS"} {
		if got := d.Describe(-90); !strings.Contains(got, want) {
			t.Errorf("got\n%s\nwant %q in it", got, want)
		}
	}
}

func TestOddSoundsNeverPass(t *testing.T) {
	x, broken := tone(1, 100, 0), tone(1, 100, 0)
	broken[5] = math.NaN()
	for name, pair := range map[string][2][]float64{
		"longer": {x, append(tone(1, 100, 0), 0)}, "NaN": {x, broken}, "NaN in the reference": {broken, x}, "silent reference": {tone(0, 0, 0), x},
	} {
		if d, _ := Compare(sound(pair[0]), sound(pair[1])); d.Within(0) {
			t.Errorf("%s passes:\n%s", name, d.Describe(0))
		}
	}
	if _, err := Compare(sound(x), sound(x, x)); err == nil {
		t.Error("mono passes for stereo")
	}
}

func TestVerdicts(t *testing.T) {
	broken := noise(1)
	broken[5] = math.NaN()
	for _, c := range []struct {
		want, got []float64
		verdict   Verdict
	}{
		{tone(1, 1100, 0), tone(1.0001, 1100, 0), Same},
		{tone(1, 1100, 0), tone(1, 1100, math.Pi), Close},
		{noise(1), noise(2), Alike},
		{tone(1, 1100, 0), tone(0.5, 1100, 0), Different},
		{tone(1, 1100, 0), tone(1, 2200, 0), Different},
		{noise(1), noise(1)[:rate/2], Different},
		{noise(1), broken, Different},
	} {
		if l, _ := Judge(sound(c.want), sound(c.got)); l.Verdict() != c.verdict {
			t.Errorf("got %s, want %s: %.1f dB, %.1f dB, %.1f dB", l.Verdict(), c.verdict, l.Residual(), l.Spectrogram, l.Spectrum)
		}
	}
}
