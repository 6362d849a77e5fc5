package chance

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestRunsGiveTheDrawsOfTheirDistributions(t *testing.T) {
	for name, d := range map[string]struct {
		one Distribution
		run Run
	}{
		"uniform": {Uniform, UniformRun}, "linear": {Linear, LinearRun}, "triangular": {Triangular, TriangularRun},
		"exponential": {Exponential, ExponentialRun}, "laplace": {Laplace, LaplaceRun}, "normal": {Normal, NormalRun},
		"cauchy": {Cauchy, CauchyRun}, "positive cauchy": {PositiveCauchy, PositiveCauchyRun},
		"weibull": {Weibull, WeibullRun}, "poisson": {Poisson, PoissonRun}, "beta": {BetaByGamma, BetaRun},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			const n = 300
			seed, cut, value := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, n).Draw(t, "cut"), rapid.SampledFrom([]float64{-1, 0, 0.3, 0.5, 1, 2.5, 9})
			a, b, c := value.Draw(t, "a"), value.Draw(t, "b"), value.Draw(t, "c")
			single, once, twice := NewStream(seed|1), NewStream(seed|1), NewStream(seed|1)
			var whole, parts, spare [n]float64
			d.run(&once, whole[:], spare[:], a, b, c)
			d.run(&twice, parts[:cut], spare[:cut], a, b, c)
			if d.run(&twice, parts[cut:], spare[cut:], a, b, c); parts != whole || twice != once {
				t.Fatal("the cut changes the draws")
			}
			for i, got := range whole {
				if want := d.one(&single, a, b, c); !(math.Abs(got-want) <= 1e-11*(1+math.Abs(want))) {
					t.Fatalf("draw %d is %v, want %v", i, got, want)
				}
			}
		}))
	}
}
