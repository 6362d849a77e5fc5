package simd

import (
	"bytes"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestPackTwins(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, width := rapid.IntRange(0, 40).Draw(t, "n"), rapid.IntRange(1, 4).Draw(t, "width")
		ties := rapid.Map(rapid.IntRange(-9, 9), func(k int) float64 { return math.Ldexp(float64(k), -8*width) })
		x := drawFloats(t, rapid.OneOf(anyFloat, ties), n, "x")
		fast, plain := make([]byte, 4*n+PackSlack), make([]byte, 4*n+PackSlack)
		PackInts(fast, x, width)
		Plain(func() { PackInts(plain, x, width) })
		if !bytes.Equal(fast[:n*width], plain[:n*width]) {
			t.Fatalf("integers differ:\n%x\n%x", fast, plain)
		}
		PackFloats(fast, x)
		Plain(func() { PackFloats(plain, x) })
		if !bytes.Equal(fast[:4*n], plain[:4*n]) {
			t.Fatalf("floats differ:\n%x\n%x", fast, plain)
		}
		right := drawFloats(t, anyFloat, n, "right")
		both := requireTwins(t, 2*n, func(dst []float64) { Interleave(dst, x, right) })
		requireBits(t, requireTwins(t, 2*n, func(dst []float64) { Deinterleave(dst[:n], dst[n:], both) }), append(x, right...))
	})
}
