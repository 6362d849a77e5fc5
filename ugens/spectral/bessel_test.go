package spectral

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestBesselsAgreeWithPackageMath(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		x := rapid.Float64Range(-mostIndex, mostIndex).Draw(r, "x")
		j := make([]float64, sidebandOrders(math.Abs(x))+1)
		bessels(j, x)
		for k, got := range append(j, 0) {
			if want := math.Jn(k, x); !(math.Abs(got-want) < faintest) {
				r.Fatalf("J_%d is %g, want %g", k, got, want)
			}
		}
	})
}
