package envelope

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestAccumulateAddsOneStepAtATime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.OneOf(rapid.Float64Range(-4, 4), rapid.SampledFrom([]float64{0, 1, -2, 1 + 0x1p-52, 2 - 0x1p-45})).Draw(t, "value")
		// Whole multiples of a power of two include the steps that fall halfway between two sums.
		step := math.Ldexp(float64(rapid.IntRange(-999, 999).Draw(t, "mantissa")), rapid.IntRange(-60, -8).Draw(t, "exponent"))
		step *= rapid.SampledFrom([]float64{1, math.Pi}).Draw(t, "factor")
		out := make([]float64, rapid.IntRange(0, 700).Draw(t, "n"))
		next := accumulate(out, value, step)
		for i, got := range append(out, next) {
			if got != value {
				t.Fatalf("sample %d is %v, want %v", i, got, value)
			}
			value += step
		}
	})
}

func drawSegment(t *rapid.T) segment {
	number := rapid.Float64Range(0.01, 2)
	l := leg{from: number.Draw(t, "from"), curve: 4 * (number.Draw(t, "curve") - 1), to: number.Draw(t, "to")}
	draw := rapid.SampledFrom([]stroke{straightStroke, exponentialStroke, cosineStroke, curvedStroke}).Draw(t, "stroke")
	return draw(l, rapid.Int64Range(1, 300).Draw(t, "count"))
}

func TestCallsOfAnyLengthGiveTheSameBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		segments := append(rapid.SliceOfN(rapid.Custom(drawSegment), 1, 5).Draw(t, "segments"), hold(1, forever))
		var single, wide, scaling generator
		single.play(segments...)
		wide.play(segments...)
		scaling.play(segments...)
		for _, n := range rapid.SliceOfN(rapid.IntRange(1, 200), 5, 12).Draw(t, "calls") {
			out, scaled := make([]float64, n), make([]float64, n)
			for i := range scaled {
				scaled[i] = 3
			}
			wide.run(out)
			scaling.scale(scaled, make([]float64, n))
			for i := range out {
				if want := single.next(); out[i] != want || scaled[i] != 3*want {
					t.Fatalf("got %v and %v, want %v and three times that", out[i], scaled[i], want)
				}
			}
		}
	})
}

func BenchmarkGenerator(b *testing.B) {
	for _, shape := range []struct {
		name string
		segment
	}{{"straight", ramp(1, 1e-9, forever)}, {"geometric", growth(1, 1-1e-12, forever)}} {
		for _, size := range []struct {
			name string
			n    int
		}{{"1", 1}, {"10", 10}, {"512", 512}} {
			b.Run(shape.name+"/"+size.name, func(b *testing.B) {
				var g generator
				g.play(shape.segment)
				out := make([]float64, size.n)
				for b.Loop() {
					g.run(out)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*size.n), "ns/sample")
			})
		}
	}
}
