package spectral_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/dsp/chance"
)

const rate = piecetest.Rate

func noise(frames int, level float64) []float64 {
	x, random := make([]float64, frames), chance.NewStream(7)
	for n := range x {
		x[n] = level * math.Sqrt(12) * (random.Float() - 0.5)
	}
	return x
}

// sines returns a second of sine waves, each with an amplitude of 0.2.
func sines(hz ...float64) []float64 {
	x := make([]float64, rate)
	for n := range x {
		for _, f := range hz {
			x[n] += 0.2 * math.Sin(2*math.Pi*f*float64(n)/rate)
		}
	}
	return x
}

func decibels(ratio float64) float64 { return 20 * math.Log10(ratio) }

func residual(got, want []float64) float64 {
	difference := make([]float64, len(want))
	for n := range want {
		difference[n] = got[n] - want[n]
	}
	return decibels(piecetest.RMS(difference) / piecetest.RMS(want))
}

// requireSines checks that the middle of y holds sine waves of amplitude 0.2 at hz, and nothing much else.
func requireSines(t *testing.T, y []float64, hz ...float64) {
	t.Helper()
	y = y[len(y)/4 : 3*len(y)/4]
	found := 0.0
	for _, f := range hz {
		amplitude := piecetest.Amplitude(y, f)
		if found += amplitude * amplitude / 2; math.Abs(decibels(amplitude/0.2)) > 1.5 {
			t.Errorf("%g Hz has the amplitude %.3f, want 0.2", f, amplitude)
		}
	}
	if share := math.Sqrt(found) / piecetest.RMS(y); share < 0.99 {
		t.Errorf("those partials make up only %.3f of the sound", share)
	}
}

func TestAnalysisThenSynthesisReturnsTheInput(t *testing.T) {
	x := noise(6000, 0.2)
	rapid.Check(t, func(r *rapid.T) {
		size := 2 * rapid.IntRange(22, 200).Draw(r, "half size")
		length := size * rapid.SampledFrom([]int{1, 1, 2}).Draw(r, "folds")
		length += rapid.IntRange(0, 1).Draw(r, "odd")
		hop := rapid.IntRange(max(size/8, 11), size/2).Draw(r, "hop")
		if length > size {
			hop = min(hop, size/4)
		}
		body := fmt.Sprintf("fsig pvsanal inch:a(1), %d, %d, %d, %d\nout pvsynth(fsig)",
			size, hop, length, rapid.SampledFrom([]int{0, 1, 2, 3, 10, -1}).Draw(r, "window"))
		y := piecetest.Render(t, body, "f1 0 512 20 4\ni1 0 .12", piecetest.Input(x), piecetest.Ksmps(rapid.IntRange(1, hop).Draw(r, "ksmps")))[0]
		latency := length - length/2 + hop*(length/2/hop+2)
		if db := residual(y[latency:], x[:3000]); db > -100 {
			r.Errorf("the residual is %.1f dB", db)
		}
	})
}

func TestStreamsMovePartials(t *testing.T) {
	for statement, want := range map[string][]float64{
		"fnew pvspread fsig, 1.37, 300":          {300, 711, 1122},
		"fnew pvspread fsig, 0.5, 300":           {300, 450, 600},
		"fnew pvsbandr fsig, 400, 500, 700, 800": {300, 900},
	} {
		t.Run(statement, func(t *testing.T) {
			body := "fsig pvsanal inch:a(1), 2048, 256, 2048, 1\n" + statement + "\nout pvsynth(fnew)"
			requireSines(t, piecetest.Play(t, body, 1, piecetest.Input(sines(300, 600, 900))), want...)
		})
	}
}

func TestTracksAreResynthesised(t *testing.T) {
	const body = "ff, fp pvsifd inch:a(1), 2048, 512, 1, 2\nft partials ff, fp, .1, 1, 3, 100\nfs trscale ft, 1.5\nout tradsyn(fs, 1, 1, 100)"
	requireSines(t, piecetest.Play(t, body, 1, piecetest.Input(sines(300, 710, 2000))), 450, 1065, 3000)
}

func TestPvstraceSearchesItsRange(t *testing.T) {
	const body = "fsig pvsanal inch:a(1), 1024, 256, 1024, 1\nfnew, kbins[] pvstrace fsig, 5, 1, 15, 40\nout pvsynth(fnew)"
	requireSines(t, piecetest.Play(t, body, 1, piecetest.Input(sines(300, 1000, 3000))), 1000)
}

func TestMistakesAreExplained(t *testing.T) {
	const signal = "asig poscil 1, 100\nfsig pvsanal asig, 1024, 256, 1024, 1\n"
	for body, want := range map[string]string{
		"fnew pvsanal asig, 0, 256, 1024, 1":                            "FFT size is 0",
		"fnew pvsanal asig, 1024, 0, 1024, 1":                           "hop is 0",
		"fnew pvsanal asig, 1024, 256, 1024, 7":                         "window type is 7",
		"fnew pvsanal asig, 1024, 256, 1024, 1, 2":                      "iformat must be 0",
		"fnew pvsanal asig, 512, 128, 512, 1\nfmixed pvsmix fsig, fnew": "same FFT size",
		"out tradsyn(fsig, 1, 1, 10)":                                   "needs tracks",
		"out pvsadsyn(fsig, 1000, 1)":                                   "do not fit the 513 bins",
		"fnew pvsmaska fsig, 1, 1":                                      "16 points, but the f-signal has 513",
		"fnew pvsblur fsig, 1, 1e12":                                    "limit",
		"anew timestretch 1, 0\nout anew":                               "kfactor is 0",
		"anew sms 1, 1, 100\nout anew":                                  "kratio is 100",
		"aleft, aright mincer asig, 1, 1, 1, 1\nout aleft + aright":     "as many results",
		"aleft, aright timestretch 1, 1\nout aleft + aright":            "one result for each channel",
		"anew timestretch 1, 1, 1, 0, 1, 0, 2048\nout anew":             "iwindow is 2048 seconds",
	} {
		piecetest.Refused(t, signal+body, "f1 0 16 10 1\ni1 0 .1", want)
	}
}

func BenchmarkAnalysisAndSynthesis(b *testing.B) {
	x := noise(rate, 0.2)
	for b.Loop() {
		piecetest.Play(b, "fsig pvsanal inch:a(1), 1024, 256, 1024, 1\nout pvsynth(fsig)", 1, piecetest.Input(x))
	}
}

func TestAResultMayBeItsOwnArgument(t *testing.T) {
	for _, call := range []string{"pvstrace fsig, 3", "pvscale fsig, 1.5", "pvsmix fother, fsig"} {
		for _, ksmps := range []int{32, 256} {
			play := func(result string) []float64 {
				return piecetest.Play(t, "fsig pvsanal poscil:a(.3, 440), 1024, 256, 1024, 1\nfother pvsanal poscil:a(.3, 990), 1024, 256, 1024, 1\n"+
					result+" "+call+"\nout pvsynth("+result+")", 0.2, piecetest.Ksmps(ksmps))
			}
			if apart, same := play("fnew"), play("fsig"); piecetest.RMS(apart) == 0 || !slices.Equal(apart, same) {
				t.Errorf("fsig %s sounds otherwise than with a new variable, at ksmps %d", call, ksmps)
			}
		}
	}
}
