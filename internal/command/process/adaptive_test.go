package process

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestLockedInstrumentsFollowTheirEquations(t *testing.T) {
	// The tone is a sine, so its phase p lies a quarter turn behind.
	x, period := tone(0.5), 2*math.Pi*440/rate
	dfm := func(p, phase float64) float64 { return math.Cos(p - (1 - math.Cos(p+phase))) }
	for _, c := range []struct {
		name, values string
		model        func(p float64) float64
	}{
		{"dfm", "keep-offset=1", func(p float64) float64 { return dfm(p, 0) }},
		{"dfm", "phase=90", func(p float64) float64 { return dfm(p, math.Pi/2) - math.J1(1)*math.Cos(1) }},
		{"hfm", "phase=0:0,.01:45", func(p float64) float64 { return math.Cos(p) * math.Cos(2*math.Sin(p+math.Pi/4)) }},
		{"hfm", "shape=triangle index=1", func(p float64) float64 { return math.Cos(p) * math.Cos(triangle(p)) }},
		{"hfm", "sidebands=upper index=1", func(p float64) float64 {
			return math.J0(1)*math.Cos(p) + math.Jn(2, 1)*math.Cos(3*p) + math.Jn(4, 1)*math.Cos(5*p)
		}},
		{"inputfm", "ratio=3 keep-offset=1", func(p float64) float64 { return math.Cos(3*p + 1.5*math.Cos(p)) }},
	} {
		y, _ := run(t, must(t)(Load(c.name)), c.values, rate, x)
		want := make([]float64, len(x))
		for i := range want {
			want[i] = 0.5 * c.model(period*float64(i)-math.Pi/2)
		}
		requireSame(t, c.name+" "+c.values, y[0][rate/5:rate*3/10], want[rate/5:rate*3/10], 0.01)
	}
}

func triangle(p float64) float64 {
	return (math.Sin(p) - 0.103*math.Sin(3*p) + 0.028*math.Sin(5*p) - 0.009*math.Sin(7*p)) / 1.142
}

func TestSelfModulatedChainFollowsItsEquation(t *testing.T) {
	x := tone(0.5)
	y, _ := run(t, must(t)(Load("selfcm")), "stages=1 cutoff=20000 full-level=0 oversample=1 keep-offset=1", rate, x)
	want := make([]float64, len(x))
	for n := 1; n < len(x); n++ {
		want[n] = x[n-1] + 0.7*math.Tanh(x[n]/math.Sqrt2)*(x[n]-want[n-1])
	}
	requireSame(t, "selfcm", y[0][:len(x)-1], want[1:], 2e-4)
}

func TestOnsetsDoNotThump(t *testing.T) {
	x := slices.Concat(make([]float64, rate/4), tone(0.5), make([]float64, rate/4))
	low := func(values string) float64 {
		y, _ := run(t, must(t)(Load("dfm")), values, rate, x)
		return piecetest.Amplitude(y[0][:rate/2], 50)
	}
	if kept, removed := low("keep-offset=1"), low(""); removed > kept/30 {
		t.Errorf("50 Hz has %.2g, and %.2g with the offset", removed, kept)
	}
}

func TestTableOverrulesTheTracker(t *testing.T) {
	x, table := tone(0.5), written(t, "p.csv", []byte("time,hz\n0,0\n.2,0\n.21,A5\n.3,880\n"))
	for _, phase := range []string{"0", "free"} {
		y, warnings := run(t, must(t)(Load("dfm")), "ratio=4 pitch="+table+" phase="+phase, rate, x)
		requireSame(t, "the part without a pitch", y[0][:rate/10], x[:rate/10], 1e-3)
		if got := piecetest.Amplitude(y[0][rate/4:rate*45/100], 660) / 0.5; math.Abs(got-math.J1(0.5)) > 0.005 || !strings.Contains(warnings, "ends at 0.300 s") {
			t.Errorf("660 Hz has %.4f, want %.4f; warnings: %s", got, math.J1(0.5), warnings)
		}
	}
}
