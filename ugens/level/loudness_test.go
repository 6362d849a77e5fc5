package level_test

import (
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// By BS.1770, a full-scale sine at 997 Hz in one channel reads -3.01 LUFS.
func TestLoudness(t *testing.T) {
	for _, c := range []struct {
		inputs, reading string
		want            float64
	}{
		{"asine", "know", -3.01},
		{"asine, asine", "kshort", 0},
		{"asine / 10", "kall", -23.01},
		// 17 whole blocks and three that fade pass the gate; the quiet rest does not.
		{"asine * (timeinsts() < 2 ? 1 : .01)", "kall", -3.01 + 10*math.Log10(18.5/20)},
	} {
		x := piecetest.Play(t, "asine poscil 1, 997\nknow, kall, kshort lufs 0, "+c.inputs+"\nout upsamp("+c.reading+")", 3.15)
		if got := x[len(x)-1]; !(math.Abs(got-c.want) < 0.05) {
			t.Errorf("%s of %s is %.2f, want %.2f", c.reading, c.inputs, got, c.want)
		}
	}
}
