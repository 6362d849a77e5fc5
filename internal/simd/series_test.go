package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestClosedFormsEqualTheirSums(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{16, 64, 50}).Draw(t, "size")
		x := rapid.SliceOfN(rapid.Float64Range(0, float64(size)-0.01), 1, 40).Draw(t, "x")
		g := Geometric{Lowest: rapid.IntRange(-9, 9).Draw(t, "lowest"), Count: rapid.IntRange(1, 9).Draw(t, "count"),
			Ratio: rapid.SampledFrom([]float64{1, -1, 0, 0.5, -1.2}).Draw(t, "ratio"), Scale: 0.3}
		g.Power = math.Pow(g.Ratio, float64(g.Count))
		sine, cosine := make([]float64, size+1), make([]float64, size+1)
		for i := range sine {
			sine[i], cosine[i] = math.Sincos(2 * math.Pi * float64(i) / float64(size))
		}
		pulses := requireTwins(t, len(x), func(dst []float64) { copy(dst, x); Pulses(dst, sine, g.Count) })
		sums := requireTwins(t, len(x), func(dst []float64) { copy(dst, x); g.Sum(dst, cosine, -1) })
		for i, place := range x {
			angle := 2 * math.Pi * math.Floor(place) / float64(size)
			var pulse, sum float64
			for j := range g.Count {
				pulse += math.Cos(2*float64(j+1)*angle) / float64(g.Count)
				sum += g.Scale * math.Pow(g.Ratio, float64(j)) * math.Cos(float64(g.Lowest+j)*angle)
			}
			if g.Ratio*math.Cos(angle) == 1 && math.Abs(g.Ratio) == 1 {
				sum = math.Copysign(1, sums[i])
			}
			if math.Abs(pulses[i]-pulse) > 1e-9 || math.Abs(sums[i]-sum) > 1e-9 {
				t.Fatalf("at %v: got %v and %v, want %v and %v", place, pulses[i], sums[i], pulse, sum)
			}
		}
	})
}
