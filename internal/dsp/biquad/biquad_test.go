package biquad

import (
	"flag"
	"math"
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// gain returns |H| at a fraction of the sample rate.
func (c Coefficients) gain(frequency float64) float64 {
	z := cmplx.Rect(1, -2*math.Pi*frequency)
	return cmplx.Abs((complex(c.B0, 0) + z*(complex(c.B1, 0)+z*complex(c.B2, 0))) / (1 + z*(complex(c.A1, 0)+z*complex(c.A2, 0))))
}

func TestDesignsHaveTheirGains(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		frequency := rapid.Float64Range(0.001, 0.49)
		cutoff, f, width := frequency.Draw(t, "cutoff"), frequency.Draw(t, "f"), frequency.Draw(t, "width")
		ratio, pole := math.Tan(math.Pi*f)/math.Tan(math.Pi*cutoff), HalfPowerPole(cutoff)
		for name, pair := range map[string][2]float64{
			"low-pass":    {LowPass(cutoff).gain(f), 1 / math.Hypot(1, ratio*ratio)},
			"high-pass":   {HighPass(cutoff).gain(f), 1 / math.Hypot(1, 1/(ratio*ratio))},
			"band-pass":   {BandPass(cutoff, width).gain(cutoff), 1},
			"band-reject": {math.Hypot(BandReject(cutoff, width).gain(f), BandPass(cutoff, width).gain(f)), 1},
			"one pole":    {Coefficients{B0: 1 - pole, A1: -pole}.gain(cutoff), math.Sqrt2 / 2},
		} {
			if !(math.Abs(pair[0]-pair[1]) < 1e-8) {
				t.Fatalf("%s: the gain is %v, want %v", name, pair[0], pair[1])
			}
		}
	})
}

func TestFormsSolveTheDifferenceEquationHoweverTimeIsCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := append([]float64{0, 0}, rapid.SliceOfN(rapid.Float64Range(-1, 1), 1, 60).Draw(t, "x")...)
		cut := rapid.IntRange(0, len(x)).Draw(t, "cut")
		full, poles := Coefficients{0.3, -0.2, 0.7, -1.2, 0.8}, Coefficients{B0: 0.3, A1: -1.2, A2: 0.8}
		for _, form := range []struct {
			Coefficients
			run func(dst, x []float64)
		}{
			{full, (&Direct1{Coefficients: full}).Run},
			{full, (&Direct2{Coefficients: full}).Run},
			{poles, (&Direct1{Coefficients: poles}).RunPoles},
		} {
			y := make([]float64, len(x))
			form.run(y[:cut], x[:cut])
			form.run(y[cut:], x[cut:])
			for n := 2; n < len(x); n++ {
				if want := form.B0*x[n] + form.B1*x[n-1] + form.B2*x[n-2] - form.A1*y[n-1] - form.A2*y[n-2]; math.Abs(y[n]-want) > 1e-12 {
					t.Fatalf("sample %d is %v, want %v", n, y[n], want)
				}
			}
		}
	})
}

func BenchmarkForms(b *testing.B) {
	x, y := make([]float64, 256), make([]float64, 256)
	for i := range x {
		x[i] = float64(i % 7)
	}
	one, two := Direct1{Coefficients: LowPass(0.1)}, Direct2{Coefficients: LowPass(0.1)}
	for name, run := range map[string]func(dst, x []float64){"direct1": one.Run, "direct2": two.Run, "poles": one.RunPoles} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run(y, x)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(x)), "ns/frame")
		})
	}
}
