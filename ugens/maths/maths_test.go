package maths

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/builtin"
)

func TestVectorsGiveTheBitsOfTheirFunctions(t *testing.T) {
	opcodes := builtin.All().List()
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Float64Range(-2000, 2000), 1, 40).Draw(t, "x")
		got := make([]float64, len(x))
		for _, op := range opcodes {
			form := op.Forms[0]
			if form.Vector == nil {
				continue
			}
			copy(got, x)
			form.Vector(got, got)
			for i := range x {
				if want := form.Func(x[i]); math.Float64bits(got[i]) != math.Float64bits(want) {
					t.Fatalf("%s(%v) is %v in a vector and %v alone", op.Name, x[i], got[i], want)
				}
			}
		}
	})
}

func TestMirrorAndWrapMatchTheirDefinitions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, low := rapid.Float64Range(-50, 50).Draw(t, "x"), rapid.Float64Range(-3, 3).Draw(t, "low")
		width := rapid.Float64Range(0.1, 5).Draw(t, "width")
		high, bounced := low+width, x
		for bounced < low || bounced > high {
			bounced = 2*min(max(bounced, low), high) - bounced
		}
		if got := mirror(x, low, high, 0, 0); math.Abs(got-bounced) > 1e-9 {
			t.Fatalf("mirror gives %v, want %v", got, bounced)
		}
		got := wrap(x, low, high, 0, 0)
		if turns := (x - got) / width; got < low-1e-9 || got > high+1e-9 || math.Abs(turns-math.Round(turns)) > 1e-9 {
			t.Fatalf("wrap gives %v", got)
		}
	})
}

func TestWholeNumbersStayWhole(t *testing.T) {
	for _, x := range []float64{0, 1, -1, 3e9, -3e9, 1 << 53, -1 << 53} {
		if floor(x) != x || ceil(x) != x {
			t.Errorf("%v becomes %v and %v", x, floor(x), ceil(x))
		}
	}
	if floor(-3e9-0.5) != -3e9-1 || ceil(3e9+0.5) != 3e9+1 {
		t.Error("large halves are rounded the wrong way")
	}
	for n := -20; n <= 20; n++ {
		if got := log10(math.Pow10(n)); got != float64(n) {
			t.Errorf("log10(1e%d) is %v", n, got)
		}
	}
}
