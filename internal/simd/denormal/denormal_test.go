//go:build amd64 || arm64

package denormal

import (
	"math"
	"testing"
)

var smallestNormal = 0x1p-1022

//go:noinline
func halve(x float64) uint64 { return math.Float64bits(x / 2) }

func TestFlushedOnlyInside(t *testing.T) {
	Flushed(func() {
		if bits := halve(smallestNormal); bits != 0 {
			t.Errorf("inside: got bits %#x, want zero", bits)
		}
	})
	if halve(smallestNormal) == 0 {
		t.Error("the thread still flushes afterwards")
	}
}
