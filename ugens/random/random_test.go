package random_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func draws(t *testing.T, call string) []float64 {
	t.Helper()
	return piecetest.Play(t, "ares "+call+"\nout ares", 0.25)
}

func TestDistributionsFollowTheirEquations(t *testing.T) {
	cauchy := func(x float64) float64 { return math.Atan(318.3*x/2) / math.Atan(318.3) }
	for call, cumulative := range map[string]func(float64) float64{
		"random 2, 5":         distuv.Uniform{Min: 2, Max: 5}.CDF,
		"unirand 2":           distuv.Uniform{Max: 2}.CDF,
		"rand 2, 0.3, 1":      distuv.Uniform{Min: -2, Max: 2}.CDF,
		"rnd31 2, 0":          distuv.Uniform{Min: -2, Max: 2}.CDF,
		"rnd31 1, 2":          func(x float64) float64 { return (1 + math.Copysign(math.Sqrt(math.Abs(x)), x)) / 2 },
		"randomh 2, 5, sr, 3": distuv.Uniform{Min: 2, Max: 5}.CDF,
		"urandom 2, 5":        distuv.Uniform{Min: 2, Max: 5}.CDF,
		"randc 2, sr, 0.3, 1": distuv.Uniform{Min: -2, Max: 2}.CDF,
		"fractalnoise 2, 0":   distuv.Uniform{Min: -2, Max: 2}.CDF,
		"cuserrnd 0, 2, -1":   func(x float64) float64 { return 0.5 + math.Asin(x/2)/math.Pi },
		"duserrnd -1":         func(x float64) float64 { return 0.5 + math.Asin(x)/math.Pi },
		"linrand 2":           distuv.NewTriangle(0, 2, 0, nil).CDF,
		"trirand 2":           distuv.NewTriangle(-2, 2, 0, nil).CDF,
		"exprand 2":           distuv.Exponential{Rate: 0.5}.CDF,
		"exprandi 4, 0.5, sr": distuv.Exponential{Rate: 0.5}.CDF,
		"bexprnd 2":           distuv.Laplace{Scale: 2}.CDF,
		"gauss 2":             distuv.Normal{Sigma: 2 / 3.83}.CDF,
		"gauss 1, 3":          distuv.Normal{Mu: 1, Sigma: 3}.CDF,
		"cauchy 2":            func(x float64) float64 { return (1 + cauchy(x)) / 2 },
		"pcauchy 2":           cauchy,
		"betarand 1, 0.5, 2":  distuv.Beta{Alpha: 0.5, Beta: 2}.CDF,
		"betarand 1, 8, 20":   distuv.Beta{Alpha: 8, Beta: 20}.CDF,
		"weibull 2, 1.5":      distuv.Weibull{Lambda: 2, K: 1.5}.CDF,
	} {
		x := draws(t, call)
		slices.Sort(x)
		n, distance := float64(len(x)), 0.0
		for i, v := range x {
			distance = max(distance, math.Abs(cumulative(v)-float64(i)/n))
		}
		// Kolmogorov's bound, which a true sample passes 9,999 times in 10,000.
		if !(distance < 2.23/math.Sqrt(n)) {
			t.Errorf("%s is %.3f from its distribution", call, distance)
		}
	}
}

func TestPoissonHasItsMeanAndVariance(t *testing.T) {
	for call, want := range map[string]float64{"poisson 0.5": 0.5, "poisson 20": 20, "poisson 5000": 5000} {
		mean, variance := stat.MeanVariance(draws(t, call), nil)
		if math.Abs(mean-want) > 0.04*math.Sqrt(want) || math.Abs(variance/want-1) > 0.08 {
			t.Errorf("%s has the mean %v and the variance %v", call, mean, variance)
		}
	}
}

func TestDustHasItsDensity(t *testing.T) {
	for call, least := range map[string]float64{"dust 2, 8000": 0, "dust2 2, 8000": -2} {
		x := slices.DeleteFunc(draws(t, call), func(v float64) bool { return v == 0 })
		if math.Abs(float64(len(x))-2000) > 160 || math.Abs(slices.Min(x)-least) > 0.02 || math.Abs(slices.Max(x)-2) > 0.02 {
			t.Errorf("%s: %d impulses from %v to %v", call, len(x), slices.Min(x), slices.Max(x))
		}
	}
}

func TestNoiseRemembersByBeta(t *testing.T) {
	x := draws(t, "noise 1, 0.6")
	if r := stat.Correlation(x[1:], x[:len(x)-1], nil); math.Abs(r-0.6) > 0.03 {
		t.Errorf("neighbouring samples correlate by %v", r)
	}
}

func TestSplinesAreSmoothAndNearTheirRange(t *testing.T) {
	for _, call := range []string{"rspline -1, 1, 200, 200", "jspline 1, 200, 200"} {
		x := draws(t, call)
		if low, high := slices.Min(x), slices.Max(x); low < -1.25 || low > -0.7 || high > 1.25 || high < 0.7 {
			t.Errorf("%s runs from %v to %v", call, low, high)
		}
		// A corner would bend by about 1/220; the cubic bends by at most 12/220^2.
		for i := 2; i < len(x); i++ {
			if bend := math.Abs(x[i] - 2*x[i-1] + x[i-2]); bend > 3e-4 {
				t.Fatalf("%s has a corner of %v at frame %d", call, bend, i)
			}
		}
	}
}

func TestUnitsAndNotesDrawIndependently(t *testing.T) {
	for _, call := range []string{"random:a(-1, 1)", "rand:a(1, 2, 1)", "rnd31:a(1, 0)", "gauss:a(1)", "urandom:a()", "fractalnoise(1, 0)", "gausstrig:a(1, 5000, 1, 0, 1)"} {
		x := piecetest.Render(t, "outch p4, "+call+", p4 + 1, "+call, "i1 0 0.2 1\ni1 0 0.2 3", piecetest.Channels(4))
		for _, other := range x[1:] {
			if r := stat.Correlation(x[0], other, nil); !(math.Abs(r) < 0.05) {
				t.Errorf("two uses of %s correlate by %v", call, r)
			}
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for call, message := range map[string]string{
		"noise 1, 2": "kbeta is 2", "pinkish 1, 3": "imethod is 3", "pinkish 1, 1": "must be an audio signal",
	} {
		piecetest.Refused(t, "ares "+call+"\nout ares", "i1 0 0.1", message)
	}
}

func TestControlRateNumbersFillTheirRange(t *testing.T) {
	for _, call := range []string{"trandom:k(1, -1, 1)", "birnd(k(1))", "2 * rnd(k(1)) - 1", "urandom:k()", "jitter:k(1, kr, kr)", "jitter2:k(1, 1, kr, 0, 0, 0, 0)"} {
		x := piecetest.Play(t, "out upsamp("+call+")", 0.1, piecetest.Ksmps(1))
		if mean, variance := stat.MeanVariance(x, nil); !(math.Abs(mean) < 0.04 && math.Abs(variance-1.0/3) < 0.03) {
			t.Errorf("%s has the mean %v and the variance %v", call, mean, variance)
		}
	}
}

func TestLinesTurnAtTheirRate(t *testing.T) {
	for _, call := range []string{
		"randi:a(1, 441)", "randomi:a(0, 1, 441, 1)", "gaussi:a(1, 1, 441)", "exprandi:a(1, 1, 441)", "cauchyi:a(1, 1, 441)",
		"upsamp(jitter:k(1, 441, 441))", "upsamp(jitter2:k(1, 0, 0, 1, 441, 0, 0, 1))",
	} {
		x, turns := piecetest.Play(t, "out "+call, 0.1, piecetest.Ksmps(1)), 0
		for i := 2; i < len(x); i++ {
			if math.Abs(x[i]-2*x[i-1]+x[i-2]) > 1e-10 {
				turns, i = turns+1, i+2
			}
		}
		if turns < 43 || turns > 45 {
			t.Errorf("%s turns %d times in a tenth of a second", call, turns)
		}
	}
}
