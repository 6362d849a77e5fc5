package delayline

import (
	"flag"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// ramp returns a line in which the sample of each age is minus that age, wrapped at a random place.
func ramp(t *rapid.T, length int) Line {
	l := Over(make([]float64, length))
	for age := length + rapid.IntRange(0, length).Draw(t, "turn"); age >= 1; age-- {
		l.Push(-float64(age))
	}
	return l
}

func TestBlocksAgreeWithSingleSamples(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		length := rapid.IntRange(1, 20).Draw(t, "length")
		l := ramp(t, length)
		age := rapid.IntRange(1, length).Draw(t, "age")
		span := l.Span(make([]float64, rapid.IntRange(0, age).Draw(t, "count")), age)
		for i, x := range span {
			if x != float64(i-age) {
				t.Fatalf("the span from age %d is %v", age, span)
			}
		}

		x := rapid.SliceOf(rapid.Float64Range(1, 2)).Draw(t, "x")
		all := make([]float64, length)
		l.Read(all, length)
		all = append(all, x...)
		out := make([]float64, len(x))
		l.Exchange(out, x)
		if !slices.Equal(out, all[:len(x)]) || l.Oldest() != all[len(x)] || l.At(1) != all[len(all)-1] {
			t.Fatalf("%v went through as %v", all, out)
		}
	})
}

func TestInterpolationFollowsARamp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const length, lead = 40, 8
		l := ramp(t, length)
		delays := rapid.SliceOfN(rapid.Float64Range(1, 29), lead, lead).Draw(t, "delays")
		got := make([]float64, lead)
		for how, round := range map[Interpolation]func(float64) float64{
			Nearest: math.RoundToEven, Truncated: math.Trunc, TwoPoint: math.Abs, FourPoint: math.Abs,
		} {
			if n := l.Sweep(how, got, delays, 1, lead, 1, 30); n != lead {
				t.Fatalf("interpolation %d stopped after %d samples", how, n)
			}
			for i, d := range delays {
				if want := float64(i-lead) - round(d); math.Abs(got[i]-want) > 1e-12 {
					t.Fatalf("interpolation %d reads %v at a delay of %v, want %v", how, got[i], d, want)
				}
			}
		}
		d, laps := delays[0], float64(rapid.IntRange(-3, 3).Draw(t, "laps"))
		for _, x := range []float64{l.LinearAt(d + 1), l.CubicAt(d + 1), l.Folded(d + laps*length)} {
			if math.Abs(x+d+1) > 1e-12 {
				t.Fatalf("read %v at the age %v", x, d+1)
			}
		}
	})
}

func TestCubicIsExactForACubic(t *testing.T) {
	p := func(x float64) float64 { return 2 - 3*x + x*x/2 + 5*x*x*x }
	if got := Cubic(p(-1), p(0), p(1), p(2), 0.3); math.Abs(got-p(0.3)) > 1e-13 {
		t.Errorf("got %v, want %v", got, p(0.3))
	}
}
