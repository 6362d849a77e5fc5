package adaptive_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestChainFollowsItsRecursionWithTilt(t *testing.T) {
	const stages, tilt = 45, 1.5
	want, m := harmonics(1000, 0.25), harmonics(100, 0.85)
	got := through(t, fmt.Sprintf("apchain(ax, am, %d, %g)", stages, tilt), want, m)
	for s := range stages {
		var x1, y float64
		for n, x := range want {
			y, x1 = x1+m[n]*(1-tilt*float64(s)/(stages-1))*(x-y), x
			want[n] = y
		}
	}
	requireBelow(t, "the residual", residual(got, want), -250)
}

// Equations 15 to 17 of the paper on coefficient modulation. They leave out the time that the sound
// spends in the chain, so the modulator is slow.
func TestFrequencyDeviation(t *testing.T) {
	const carrier, modulator, depth = 2000, 2, 0.7
	m := signal(func(t float64) float64 { return depth * math.Cos(2*math.Pi*modulator*t) })
	cosine := signal(func(t float64) float64 { return math.Cos(2 * math.Pi * carrier * t) })
	for _, stages := range []float64{1, 10, 40} {
		call, w := fmt.Sprintf("apchain(ax, am, %g)", stages), 2*math.Pi*carrier/rate
		re, im := through(t, call, cosine, m), through(t, call, harmonics(carrier, 1), m)
		var got, want []float64
		for n := settled; n < rate; n++ {
			got = append(got, cmplx.Phase(complex(re[n], im[n])/complex(re[n-1], im[n-1]))*rate/(2*math.Pi)-carrier)
			want = append(want, -2*stages*modulator*depth*sine(modulator, float64(n)/rate)*math.Sin(w)/(1+m[n]*m[n]+2*m[n]*math.Cos(w)))
		}
		requireBelow(t, call+": the error of the deviation", residual(got, want), -22)
		requireNear(t, call+": its swing", slices.Max(got)-slices.Min(got), 2*slices.Max(want), 0.02*slices.Max(want))
	}
}

func TestAliasingRisesWithStagesAndDepth(t *testing.T) {
	aliases := func(stages int, depth float64) float64 {
		return share(through(t, fmt.Sprintf("CM(ax, 1, %g, %d, 1200)", depth, stages), harmonics(1200, 0.5)), between(1200))
	}
	for name, series := range map[string][]float64{
		"stages": {aliases(1, 0.85), aliases(3, 0.85), aliases(6, 0.85)},
		"depth":  {aliases(6, 0.6), aliases(6, 0.8), aliases(6, 0.99)},
	} {
		if series[0] > series[1]-3 || series[1] > series[2]-3 {
			t.Errorf("with more %s the aliases are at %.0f dB", name, series)
		}
	}
}

func TestLengthChangesWithoutAClick(t *testing.T) {
	x := harmonics(200, 0.5)
	lengths := signal(func(t float64) float64 { return []float64{3, 300, 0, 4096, 50}[int(5*t)] })
	for _, tilt := range []int{0, 1} {
		y := through(t, fmt.Sprintf("apchain(ax, .3, k(am), %d)", tilt), x, lengths)
		requireBelow(t, "the sharpest corner", sharpest(y[1000:]), 4*sharpest(x))
		fixed := through(t, fmt.Sprintf("apchain(ax, .3, 50, %d)", tilt), x)
		requireBelow(t, "the difference from a chain that never changed", residual(y[rate-2000:], fixed[rate-2000:]), -200)
	}
}

// strongest returns the frequency of the peak within 1% of near, in cents from it.
func strongest(x []float64, near float64) float64 {
	best, step := 0.0, 8.0
	for range 8 {
		at := func(cents float64) float64 { return piecetest.Amplitude(x, near*math.Exp2(cents/1200)) }
		if at(best+step/2) > at(best-step/2) {
			best += step
		} else {
			best -= step
		}
		step /= 2
	}
	return best
}

func TestStringIsInTuneAndDecaysOnTime(t *testing.T) {
	const window = rate / 4
	for _, c := range []struct {
		hz     float64
		mod    string
		stages int
	}{{82.41, "0", 0}, {440, "0", 20}, {440, "-.5", 20}, {440, ".6", 60}, {2093, ".3", 3}, {5000, "0", 1}} {
		call := fmt.Sprintf("cmstring(.5, %g, 2, %s, %d)", c.hz, c.mod, c.stages)
		y := through(t, call)
		requireNear(t, call+": the pitch in cents", strongest(y[:window], c.hz), 0, 0.5)
		if c.mod == "0" { // dispersion changes how often the fundamental passes the loss filter
			fall := piecetest.Amplitude(y[settled:][:window], c.hz) / piecetest.Amplitude(y[:window], c.hz)
			requireNear(t, call+": the fall in half a second", 20*math.Log10(fall), -15, 0.3)
		}
	}
}

func TestModulatedStringStaysInTuneAndDiesAway(t *testing.T) {
	// Modulators near a harmonic pull the string toward themselves; these are not.
	for _, hz := range []float64{70, 5001} {
		y := through(t, "cmstring(.5, 220, 4, am, 8)", make([]float64, rate), harmonics(hz, 0.3))
		requireNear(t, fmt.Sprint("the pitch in cents with a modulator at ", hz), strongest(y[rate/10:settled], 220), 0, 2)
	}
	for _, hz := range []float64{220, 222, 440, 15000} {
		y := through(t, "cmstring(.5, 220, .4, am, 30)", make([]float64, rate), harmonics(hz, 0.99))
		requireBelow(t, fmt.Sprint("the late level with a modulator at ", hz), piecetest.RMS(y[rate*3/4:]), 0.003)
	}
}
