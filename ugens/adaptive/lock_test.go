package adaptive_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestLockedModulatorFollowsItsEquation(t *testing.T) {
	for _, start := range []float64{0.1, 0.7} {
		p := func(t float64) float64 { return 2 * math.Pi * (300*t + start) }
		x, turns := signal(func(t float64) float64 { return math.Cos(p(t)) }), signal(func(t float64) float64 { return p(t) / (2 * math.Pi) })
		for call, model := range map[string]func(float64) float64{
			"HFM(ax, .5, 2, 0, 0, 1, 1, 30)": func(t float64) float64 { return math.Cos(p(t)) * math.Cos(2*math.Sin(2*p(t)+math.Pi/6)) },
			"DFM(ax, 1, 1, 0, 300, 4, 1, 90)": func(t float64) float64 {
				late := p(t - 66.0/rate)
				return math.Cos(late - (1 - math.Cos(late+math.Pi/2)))
			},
			// The ratio comes to rest on 1 after an odd number of turns.
			"HFM(ax, linseg:k(1.37, .1, 1), 2, 0, 300, 1, 1, 0, 0, am)": func(t float64) float64 { return math.Cos(p(t)) * math.Cos(2*math.Sin(p(t))) },
		} {
			requireBelow(t, call, residual(through(t, call, x, turns)[settled:], signal(model)[settled:]), -70)
		}
	}
}

func TestOneSideKeepsItsLinesAndLosesTheOthers(t *testing.T) {
	x := harmonics(2000, 0.5)
	for _, call := range []string{"DFM(ax, 20, 3, 0, 2000, 2, 0, 0, %d)", "HFM(ax, 20, 5, 0, 2000, 1, 1, 0, %d)", "CM(ax, 20, .3, 10, 2000, 1, 0, 0, %d)"} {
		both := through(t, fmt.Sprintf(call, 0), x)
		for _, side := range []int{1, -1} {
			y := through(t, fmt.Sprintf(call, side), x)
			for k := -8; k <= 8; k++ {
				hz, want, within := 2000+100*float64(k), 0.0, 3e-4
				if k*side >= 0 {
					want, within = amplitude(both, hz), 0.008
				}
				requireNear(t, fmt.Sprintf(call+": sideband %d", side, k), amplitude(y, hz), want, within)
			}
		}
	}
}

func TestStillModulatorOversamplesItsIndex(t *testing.T) {
	const late = 64.0 / rate
	y := through(t, "HFM(ax, 0, am, 0, 1, 4, 1, 90, 0, 0)", harmonics(1000, 1), harmonics(3000, 2))
	want := signal(func(t float64) float64 {
		return sine(1000, t-late) * (math.J0(2) + 2*math.Jn(2, 2)*math.Cos(2*math.Pi*6000*(t-late)))
	})
	for _, hz := range []float64{1000, 5000, 7000} {
		requireNear(t, fmt.Sprint(hz, " Hz"), amplitude(y, hz), amplitude(want, hz), 1e-4)
	}
	requireBelow(t, "the aliases", share(y, between(1000)), -90)
}

func TestOffsetGoesAndTheHarmonicsStayInPhase(t *testing.T) {
	clean := harmonics(210, 0.4, 0.2, 0.1)
	offset := signal(func(t float64) float64 { return 0.3 + 0.1*sine(4, t) })
	for call, latency := range map[string]int{"firband(ax + am, 18)": rate / 2, "cycleblock(ax + am, 210)": 4 * (rate / 40)} {
		requireBelow(t, call, residual(through(t, call, clean, offset)[latency+rate/4:], clean[rate/4:]), -60)
	}
	requireBelow(t, "the band's top", piecetest.RMS(through(t, "firband(ax, 0, 5000)", harmonics(5500, 1))[rate*3/4:]), 1e-3)
	requireBelow(t, "cycleblock at 0 Hz", residual(through(t, "cycleblock(ax, 0)", offset)[4*(rate/40):], offset), -300)
}

func TestEachBitOfTheWordGivesSixDecibels(t *testing.T) {
	x, m := harmonics(1000, 0.9), harmonics(100, 0.8)
	exact := through(t, "apchain(ax, am, 20)", x, m)
	noiseAt := func(bits int) float64 {
		return residual(through(t, fmt.Sprintf("apchain(ax, am, 20, 0, %d)", bits), x, m), exact)
	}
	requireNear(t, "the gain of 8 bits", noiseAt(16)-noiseAt(24), 48.2, 1.5)
	requireBelow(t, "the noise at 32 bits", noiseAt(32), -140)

	clear(x[settled:])
	y := through(t, "apchain(ax * 9, .9, 3, 0, 8)", x)
	for i, v := range y {
		if steps := v * 32; steps != math.Round(steps) || math.Abs(steps) > 127 || i > settled+999 && v != 0 {
			t.Fatalf("frame %d is %g steps; want a word of 8 bits, and silence after the input", i, steps)
		}
	}
}
