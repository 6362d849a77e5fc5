package prediction

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// drawPoles returns conjugate pairs that lie apart from each other.
func drawPoles(r *rapid.T, most int, radius float64) (poles []Pole) {
	pairs := rapid.IntRange(1, most).Draw(r, "pairs")
	for i := range pairs {
		p := Polar(rapid.Float64Range(0.7, radius).Draw(r, "radius"), math.Pi*(float64(i)+rapid.Float64Range(0.3, 0.7).Draw(r, "angle"))/float64(pairs))
		poles = append(poles, p, Pole{p.Re, -p.Im})
	}
	return poles
}

func coefficientsOf(poles []Pole) []float64 {
	a := make([]float64, len(poles))
	FromPoles(a, poles, make([]Pole, len(poles)))
	return a
}

func TestPolesComeBackFromTheirCoefficients(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		poles := drawPoles(r, 25, 1.02)
		a := coefficientsOf(poles)
		found := FindPoles(nil, a)
		for _, p := range poles {
			if !slices.ContainsFunc(found, func(q Pole) bool { return p.minus(q).Power() < 1e-12 }) {
				r.Fatalf("%v is not among %v", p, found)
			}
		}
		if near := slices.ContainsFunc(poles, func(p Pole) bool { return math.Abs(p.Power()-1) < 1e-6 }); !near &&
			Stable(a) == slices.ContainsFunc(poles, func(p Pole) bool { return p.Power() > 1 }) {
			r.Errorf("the stability of %v is misjudged", poles)
		}
	})
}

func TestLevinsonFindsTheFilterOfAnImpulseResponse(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		a := coefficientsOf(drawPoles(r, 5, 0.9))
		h, correlation, found := make([]float64, 400), make([]float64, len(a)+1), make([]float64, len(a))
		h[0] = 1
		filter := Over(make([]float64, 2*len(a)))
		filter.Run(h, h, a, 1)
		for lag := range correlation {
			for n, x := range h[lag:] {
				correlation[lag] += x * h[n]
			}
		}
		left := Levinson(found, correlation)
		if !slices.EqualFunc(found, a, func(x, y float64) bool { return math.Abs(x-y) < 1e-6 }) || math.Abs(left*correlation[0]-1) > 1e-6 {
			r.Errorf("found %v and the power %g, want %v and 1", found, left*correlation[0], a)
		}
	})
}
