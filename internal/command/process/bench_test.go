package process

import (
	"math"
	"testing"
)

// BenchmarkAdaptive processes twenty seconds of stereo. Each instrument should reach 50 times real time.
func BenchmarkAdaptive(b *testing.B) {
	const seconds = 20
	x := make([]float64, seconds*rate)
	for i := range x {
		x[i] = math.Mod(147*float64(i)/rate, 1)/2 - 0.25
	}
	sound := saved(b, rate, x, x)
	for _, c := range []struct{ name, values string }{
		{"dfm", ""}, {"hfm", ""}, {"cm", ""}, {"inputfm", ""}, {"selfcm", ""}, {"dfm", "sidebands=upper"},
	} {
		b.Run(c.name+c.values, func(b *testing.B) {
			for b.Loop() {
				runOn(b, must(b)(Load(c.name)), c.values, sound, nil)
			}
			b.ReportMetric(float64(b.N*seconds)/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
