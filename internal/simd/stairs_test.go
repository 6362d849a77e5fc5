package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestStairsReadARampInSteps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := Stairs{rapid.IntRange(0, 40).Draw(t, "end"), 100, rapid.SampledFrom([]int{1, -1}).Draw(t, "direction"), 3, 0.5}
		n, read, speed := rapid.IntRange(0, 30).Draw(t, "n"), rapid.Float64Range(0, 9).Draw(t, "read"), rapid.Float64Range(0, 3).Draw(t, "speed")
		got := requireTwins(t, n+2, func(dst []float64) {
			Fill(dst, 1)
			done, after := s.Add(dst[:n], rampOf(0, 2), read, speed)
			dst[n], dst[n+1] = float64(done), after
		})
		done := 0.0
		for i := range n {
			want := 1.0
			if read < float64(s.End) {
				want += (3 + 0.5*math.Floor(read)) * 2 * (100 + float64(s.Direction)*read)
				read, done = read+speed, done+1
			}
			if math.Abs(got[i]-want) > 1e-9 {
				t.Fatalf("value %d is %v, want %v", i, got[i], want)
			}
		}
		if got[n] != done || got[n+1] != read {
			t.Fatalf("it ends after %v values at %v, want %v at %v", got[n], got[n+1], done, read)
		}
	})
}
