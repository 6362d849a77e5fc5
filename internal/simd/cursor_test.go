package simd

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func drawCursor(t *rapid.T, channels int, mayBeCoarse bool) Cursor {
	table := drawFloats(t, rapid.Float64Range(-1, 1), channels*(1+rapid.IntRange(1, 9).Draw(t, "size")), "table")
	turns := rapid.Map(rapid.Uint32(), func(x uint32) uint64 { return uint64(x) * 0x9e3779b97f4a7c15 &^ (1<<24 - 1) })
	return Cursor{table, turns.Draw(t, "at"), turns.Draw(t, "step"), mayBeCoarse && rapid.Bool().Draw(t, "coarse")}
}

// valueAfter returns one channel at the cursor's place after n steps.
func valueAfter(c Cursor, n, channel, channels int) float64 {
	whole, fraction := math.Modf(float64(c.At+uint64(n)*c.Step) * 0x1p-64 * float64(len(c.Table)/channels-1))
	x := c.Table[int(whole)*channels+channel:]
	if c.Coarse {
		return x[0]
	}
	return x[0]*(1-fraction) + x[channels]*fraction
}

func TestCursorsReadTheirTables(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 21).Draw(t, "n")
		cut, amp := rapid.IntRange(0, n-1).Draw(t, "cut"), rampOf(1, 0.25)
		check := func(got []float64, want func(i int) float64) {
			for i := range got {
				if math.Abs(got[i]-want(i)) > 1e-12 {
					t.Fatalf("value %d is %v, want %v", i, got[i], want(i))
				}
			}
		}
		sound, window := drawCursor(t, 1, true), drawCursor(t, 1, true)
		check(requireTwins(t, n, func(dst []float64) {
			c := sound
			c.Read(dst[:cut], amp[:1])
			c.Read(dst[cut:], amp)
		}), func(i int) float64 { return valueAfter(sound, i, 0, 1) * amp[max(i-cut, 0)] })
		check(requireTwins(t, n, func(dst []float64) {
			x, w := sound, window
			Fill(dst, 1)
			AddGrain(dst[:cut], &x, &w, 3)
			AddGrain(dst[cut:], &x, &w, 3)
		}), func(i int) float64 { return 1 + 3*valueAfter(sound, i, 0, 1)*valueAfter(window, i, 0, 1) })
		sound, window = drawCursor(t, 2, false), drawCursor(t, 1, false)
		check(requireTwins(t, 2*n, func(dst []float64) {
			x, w := sound, window
			Fill(dst, 1)
			AddStereoGrain(dst[:cut], dst[n:], &x, &w)
			AddStereoGrain(dst[cut:n], dst[n+cut:], &x, &w)
		}), func(i int) float64 { return 1 + valueAfter(sound, i%n, i/n, 2)*valueAfter(window, i%n, 0, 1) })
	})
}

func TestTurnsWrap(t *testing.T) {
	for cycles, want := range map[float64]uint64{0.25: 1 << 62, -0.25: 3 << 62, 0.5: 1 << 63, 7.75: 3 << 62, 1e300: 0, math.Inf(1): 0, math.NaN(): 0} {
		if got := Turns(cycles); got != want {
			t.Errorf("Turns(%v) = %#x, want %#x", cycles, got, want)
		}
	}
}
