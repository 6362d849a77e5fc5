package filter_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func init() { _ = flag.Set("rapid.seed", "1") }

func TestRezzyNeverGrows(t *testing.T) {
	for _, cutoff := range []int{50, 9000, 15000, 22050, 60000} {
		for _, rest := range []string{"0", "10", "100", "10, 1", "100, 1"} {
			x := piecetest.Play(t, fmt.Sprintf("out rezzy(mpulse(1, 0), %d, %s)", cutoff, rest), 0.02)
			if level := piecetest.RMS(x); !(level > 0 && level < 3) {
				t.Errorf("rezzy at %d, %s rings with an rms of %g", cutoff, rest, level)
			}
		}
	}
}

func TestMedianIsTheMiddleOfItsWindow(t *testing.T) {
	const noise = "ain = int(rand:a(9))\nout "
	in := piecetest.Play(t, noise+"ain", 0.005)
	rapid.Check(t, func(r *rapid.T) {
		size := rapid.IntRange(1, 40).Draw(r, "size")
		out := piecetest.Play(t, fmt.Sprintf("%smedian(ain, %d, 40)", noise, size), 0.005)
		for n := size; n <= len(in); n++ {
			if want := slices.Sorted(slices.Values(in[n-size : n]))[(size-1)/2]; out[n-1] != want {
				r.Fatalf("sample %d is %g, want %g", n-1, out[n-1], want)
			}
		}
	})
}

// zfilter2 takes its weights apart into poles and multiplies them out again.
func TestUnmovedPolesGiveTheSameFilter(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		weights := "1, 4, 1"
		for range 4 {
			weights += fmt.Sprintf(", %g", float64(rapid.IntRange(1, 24).Draw(r, "weight"))/100)
		}
		x := piecetest.Play(t, fmt.Sprintf("ain rand 1\nout zfilter2(ain, 0, 0, %s) - filter2(ain, %s)", weights, weights), 0.002)
		if residual := piecetest.RMS(x); !(math.Abs(residual) < 1e-6) {
			r.Fatalf("they differ by %g", residual)
		}
	})
}
