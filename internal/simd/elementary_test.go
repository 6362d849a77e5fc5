package simd

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

var elementary = []struct {
	name          string
	vector        func(dst, x []float64)
	scalar, truth func(float64) float64
}{
	{"Sin", Sin, SinOf, math.Sin}, {"Cos", Cos, CosOf, math.Cos}, {"Exp", Exp, ExpOf, math.Exp}, {"Exp2", Exp2, Exp2Of, math.Exp2},
}

func TestElementaryTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := rapid.SampledFrom([]*rapid.Generator[float64]{anyFloat, rapid.Float64Range(-99, 99)}).Draw(t, "from")
		x := rapid.SliceOfN(from, 0, 40).Draw(t, "x")
		for _, f := range elementary {
			requireTwins(t, len(x), func(dst []float64) { f.vector(dst, x) })
		}
	})
}

func TestElementaryFunctionsAreAccurate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, f := range elementary {
		for range 100000 {
			x := random.NormFloat64() * math.Pow(10, 10*random.Float64()-3)
			got, want := f.scalar(x), f.truth(x)
			if math.Abs(got-want) > 7e-16*math.Abs(want)+1e-22 {
				t.Fatalf("%s(%v) = %v, want %v", f.name, x, got, want)
			}
		}
	}
}

func TestElementaryFunctionsAreExactAtLandmarks(t *testing.T) {
	requireBits(t,
		[]float64{SinOf(0), SinOf(math.Pi / 2), SinOf(1.5 * math.Pi), CosOf(0), CosOf(math.Pi), CosOf(2 * math.Pi), ExpOf(0), Exp2Of(-3), SinOf(math.Inf(1))},
		[]float64{0, 1, -1, 1, -1, 1, 1, 0.125, math.NaN()})
}

func BenchmarkElementary(b *testing.B) {
	x := rampOf(-9, 0.1)
	for _, f := range elementary {
		b.Run(f.name, func(b *testing.B) { benchmarkTwins(b, func(dst []float64) { f.vector(dst, x) }) })
	}
}

func TestShortcutsGiveTheBitsOfPackageMath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, y, whole := anyFloat.Draw(t, "x"), anyFloat.Draw(t, "y"), float64(rapid.IntRange(-2, 9).Draw(t, "whole"))
		near := math.Nextafter(whole*y, 0) // where the quotient rounds up
		requireBits(t, []float64{ModOf(x, y), ModOf(whole*y, y), ModOf(near, y), PowOf(x, whole), PowOf(x, y)},
			[]float64{math.Mod(x, y), math.Mod(whole*y, y), math.Mod(near, y), math.Pow(x, whole), math.Pow(x, y)})
	})
}
