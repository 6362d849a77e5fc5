package adaptive_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestDFMGivesPartialNTheIndexTimesN(t *testing.T) {
	y := through(t, "DFM(ax, 20, .8)", harmonics(1000, 0.5, 0, 0.25))
	for k := -4; k <= 4; k++ {
		requireNear(t, fmt.Sprint("sideband ", k), amplitude(y, 1000+50*float64(k)), math.Abs(0.5*math.Jn(k, 0.8)), 1e-3)
		requireNear(t, fmt.Sprint("the third's sideband ", k), amplitude(y, 3000+50*float64(k)), math.Abs(0.25*math.Jn(k, 2.4)), 1e-3)
	}
	requireBelow(t, "the tracker's noise", share(y, between(50)), -80)
}

func TestHFMGivesEveryPartialTheEvenSidebands(t *testing.T) {
	y := through(t, "HFM(ax, 20, 3)", harmonics(1000, 0.5, 0, 0.25))
	for k := -6; k <= 6; k++ {
		want := math.Abs(math.Jn(k, 3)) * float64(1-k&1)
		requireNear(t, fmt.Sprint("sideband ", k), amplitude(y, 1000+50*float64(k)), 0.5*want, 1e-4)
		requireNear(t, fmt.Sprint("the third's sideband ", k), amplitude(y, 3000+50*float64(k)), 0.25*want, 1e-4)
	}
}

func TestEquationsWithTablesAndSignals(t *testing.T) {
	index := func(t float64) float64 { return 4*t - 1 }
	triangle := func(cycles float64) float64 { return 2 * math.Abs(math.Remainder(cycles, 1)) }
	delayed := func(shape func(float64) float64) func(float64) float64 {
		return func(t float64) float64 {
			return sine(300, t-2.0/rate-(index(t)*shape(100*t)-min(index(t), 0))/(math.Pi*300))
		}
	}
	const table = "ftgen:i(0, 0, 1024, 7, 0, 512, 1, 512, 0)"
	for call, model := range map[string]func(float64) float64{
		"DFM(ax, 3, am, 0, 300)":             delayed(func(c float64) float64 { return 0.5 - 0.5*math.Cos(2*math.Pi*c) }),
		"DFM(ax, 3, am, " + table + ", 300)": delayed(triangle),
		"HFM(ax, 3, am, 0, 300)":             func(t float64) float64 { return sine(300, t) * math.Cos(index(t)*sine(100, t)) },
		"HFM(ax, 3, am, " + table + ", 300)": func(t float64) float64 { return sine(300, t) * math.Cos(index(t)*triangle(100*t)) },
		"HFM(ax, 0, am, 0, 300)":             func(t float64) float64 { return sine(300, t) },
	} {
		requireBelow(t, call, residual(through(t, call, harmonics(300, 1), signal(index))[200:], signal(model)[200:]), -120)
	}
}

func TestLatencyAtIndexZero(t *testing.T) {
	x := harmonics(1900, slices.Repeat([]float64{0.1}, 10)...)
	for call, latency := range map[string]int{
		"DFM(ax, 1, 0)": 2, "DFM(ax, 1, 0, 0, 0, 2)": 66, "DFM(ax, 1, 0, 0, 0, 8)": 66,
		"HFM(ax, 1, 0)": 0, "HFM(ax, 1, 0, 0, 0, 4)": 64, "CM(ax, 1, 0, 9)": 9, "CM(ax, 1, 0, 9, 0, 4)": 73,
	} {
		requireBelow(t, call, residual(through(t, call, x)[200+latency:], x[200:]), -85)
	}
}

func TestOversamplingRemovesAliasesAndKeepsTheSound(t *testing.T) {
	x := harmonics(1246, 0.4, 0.2, 0.13, 0.1, 0.08, 0.06)
	for _, call := range []string{"DFM(ax, 1, 3, 0, 1246, %d)", "HFM(ax, 1, 15, 0, 1246, %d)", "CM(ax, 1, .8, 8, 1246, %d)"} {
		plain, over := through(t, fmt.Sprintf(call, 1), x), through(t, fmt.Sprintf(call, 4), x)
		requireBelow(t, call+": the aliases at 4x", share(over, between(1246)), -75)
		requireBelow(t, call+": the purity at 1x", -share(plain, between(1246)), 50)
		for h := 1.0; h <= 5; h++ {
			requireNear(t, fmt.Sprint(call, ": harmonic ", h), amplitude(over, 1246*h), amplitude(plain, 1246*h), 0.003)
		}
	}
}

// The findings of Lazzarini, Timoney and Lysaght, on synthetic stand-ins for their recordings.

func TestFluteBrightensWithTheIndexAndLessUnderHFM(t *testing.T) {
	flute := harmonics(262, 0.3, 0.3, 0.2, 0.1, 0.08, 0.04, 0.03, 0.02, 0.01, 0.005)
	top := func(call string) float64 { return share(through(t, call, flute), above(3000)) }
	low, high := top("DFM(ax, 1, .3)"), top("DFM(ax, 1, 1.5)")
	requireBelow(t, "the top at index 0", top("DFM(ax, 1, 0)"), low-10)
	requireBelow(t, "the top at index 0.3", low, high-10)
	requireBelow(t, "the top under HFM at index 5", top("HFM(ax, 1, 5)"), high-3)
}

func TestClarinetGainsEvenHarmonics(t *testing.T) {
	clarinet := harmonics(146, 0.4, 0.008, 0.28, 0.016, 0.18, 0.02, 0.12, 0.016, 0.05)
	even := func(call string) float64 {
		return share(through(t, call, clarinet), func(hz float64) bool { return hz > 100 && !between(292)(hz) })
	}
	requireBelow(t, "the even harmonics' share", even("ax"), -20)
	requireNear(t, "their share under DFM", even("DFM(ax, 1, 1.5)"), -4, 4)
	requireBelow(t, "their share under HFM", even("HFM(ax, 1, 5)"), -20)
}

func TestPianoTurnsInharmonic(t *testing.T) {
	piano := harmonics(66, 0.12, 0.2, 0.14, 0.12, 0.1, 0.08, 0.06, 0.01, 0.05, 0.04, 0.04, 0.03)
	requireBelow(t, "the inharmonic share at 1:1", share(through(t, "DFM(ax, 1, .15)", piano), between(66)), -60)
	requireNear(t, "that at 1:1.41", share(through(t, "DFM(ax, 1 / 1.41, .15)", piano), between(66)), -9, 3)
}

func TestVoiceGainsAnOctaveBelow(t *testing.T) {
	y := through(t, "DFM(ax, 2, .15)", harmonics(220, 0.4, 0.2, 0.3, 0.1, 0.15))
	requireNear(t, "the octave below", amplitude(y, 110), 0.4*math.J1(0.15), 0.001)
}

func TestUnpitchedSoundPassesUnchanged(t *testing.T) {
	x := noise(0.1)
	requireBelow(t, "DFM's change", residual(through(t, "DFM(ax, 1, 5)", x)[2:], x), -300)
	requireBelow(t, "HFM's change", residual(through(t, "HFM(ax, 1, 5)", x), x), -300)
}

func TestLeapsAndPausesDoNotClick(t *testing.T) {
	phase, hz := 0.0, 110.0
	x := signal(func(t float64) float64 {
		hz += ([]float64{110, 220, 147, 110}[int(4*t)] - hz) / 100
		phase += hz / rate
		return sine(1, phase) * (1 + math.Tanh(200*(math.Abs(t-0.6)-0.05))) / 4
	})
	const highest = 2 * math.Pi * 220 / rate
	// At index 1 the frequency at most doubles, which is four times the curvature of the highest note.
	for _, call := range []string{"DFM(ax, 1, 1)", "HFM(ax, 1, 1)"} {
		requireBelow(t, call, sharpest(through(t, call, x)[10:]), 8*0.5*highest*highest)
	}
}

func TestOddArgumentsStayFinite(t *testing.T) {
	for _, call := range []string{
		"DFM(ax, am, 1e9 * am, 0, am)", "DFM(ax, 1e-300, -1e300, 0, 1e-300, 2)", "HFM(ax, am, 1e6, 0, 1e300)", "CM(ax, am, 100, 10, am)",
	} {
		if level := piecetest.RMS(through(t, call, harmonics(200, 0.5), noise(1))); !(level > 0 && level < 1e6) {
			t.Errorf("%s has a level of %g", call, level)
		}
	}
}

func TestRefusals(t *testing.T) {
	for statement, message := range map[string]string{
		"aout DFM ain, 1, 1, 0, 0, 3":               "iover must be 1, 2, 4 or 8, not 3",
		"aout DFM ain, 1, 1, 0, 0, 1, 2":            "ilock must be 0 or 1, not 2",
		"aout DFM ain, 1, 1, 0, 0, 1, 0, 0, 0, ain": "needs an ilock of 1",
		"aout HFM ain, 1, 1, 0, 0, 1, 0, 0, 2":      "isides must be 0",
		"aout ap~ ain, .5, 4, 0, 33":                "from 4 to 32, not 33",
		"aout firband ain, 500, 400":                "must rise",
		"a1, a2, a3 phasetrack ain, 50, 500, 1":     "between 0 and 1, not 1",
		`pitchguide "in.wav", "none.csv"`:           "none.csv",
		"aout HFM ain, 1, 1, 7":                     "table 7",
		"aout CM ain, 1, .5, 5000":                  "from 0 to 4096, not 5000",
		"aout apchain ain, .5, k(-2)":               "from 0 to 4096, not -2",
		"aout ap~ ain, .5, 4, 3":                    "tilt must be from 0 to 2",
		"aout cmstring 1, 1000, 1, 0, 60":           "room for 41",
		"aout cmstring 1, 0, 1, 0, 0":               "icps must be above 0",
		"aout cmstring 1, 100, 0, 0, 0":             "idecay must be above 0",
		"k1, k2, k3 pitchtrack ain, 500, 400":       "must be below the highest",
		"k1, k2 ptrack ain, 500":                    "power of two",
		"k1, k2 ptrack ain, 512, 101":               "from 1 to 100",
		"k1, k2 pitchamdf ain, 0, 100":              "imincps",
		"k1, k2 pitchamdf ain, 50, 99, 0, 1,-2":     "idowns",
		`a1, a2, a3 filepitch "none.wav"`:           "none.wav",
	} {
		piecetest.Refused(t, "ain = 0\naout = 0\n"+statement+"\nout aout", "i1 0 .01", message)
	}
}
