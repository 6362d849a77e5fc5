package chance

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestQuickLogHasElevenDigits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := math.Ldexp(rapid.Float64Range(1, 2).Draw(t, "fraction"), rapid.IntRange(-1000, 1000).Draw(t, "exponent"))
		if got, want := QuickLog(x), math.Log(x); !(math.Abs(got-want) <= 1e-11*math.Abs(want)) {
			t.Fatalf("ln %g is %g, not %g", x, want, got)
		}
	})
}
