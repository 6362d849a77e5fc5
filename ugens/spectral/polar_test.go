package spectral

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestPolarConversions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		turns, length := rapid.Float64Range(-100, 100).Draw(t, "turns"), rapid.Float64Range(1e-30, 1e30).Draw(t, "length")
		wantSin, wantCos := math.Sincos(2 * math.Pi * turns)
		if sin, cos := sincos(turns); math.Hypot(sin-wantSin, cos-wantCos) > 1e-11 {
			t.Errorf("sincos = %g, %g, want %g, %g", sin, cos, wantSin, wantCos)
		}
		if got := angle(length*wantCos, length*wantSin); math.Abs(math.Remainder(got-turns, 1)) > 1e-11 {
			t.Errorf("angle = %g", got)
		}
	})
}

func TestSelectLoudestAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		amp := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 2, 3, 4, 5, 6}), 1, 40).Draw(t, "amp")
		n, order := rapid.IntRange(1, len(amp)).Draw(t, "n"), make([]int, len(amp))
		for k := range order {
			order[k] = k
		}
		floor := selectLoudest(order, amp, n)
		if want := slices.Sorted(slices.Values(amp))[len(amp)-n]; floor != want {
			t.Fatalf("the last of the loudest is %g, want %g", floor, want)
		}
		if slices.ContainsFunc(order[:n], func(k int) bool { return amp[k] < floor }) {
			t.Errorf("a quiet bin is among the first %d of %v", n, order)
		}
	})
}
