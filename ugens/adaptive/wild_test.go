package adaptive_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// Each call has one or two of its numbers replaced.
func TestWildArgumentsGiveASoundOrAnError(t *testing.T) {
	calls := []string{
		"a1 DFM ain, 1, 1, 0, 0, 2, 1, 0, 0, 0", "a1 HFM ain, 0, 1, 0, 200, 2, 1, 90, 1", "a1 CM ain, 1, .5, 4, 0, 1, 1, 0, 0, -1, 0",
		"a1 apchain ain, .5, 4, 0, 16", "a1 cycleblock ain, 100", "a1 firband ain, 18, 0", "a1, a2, a3 phasetrack ain, 50, 500, .4",
		"k1 pitchac ain, 100, 500, 50", "a1, a2 plltrack ain, .1, 20, .3, 20, 1500, .001", "k1, k2 pitch ain, .001, 6, 10, 0, 12, 1, 8, 6, 10, 4, .6",
	}
	wild := rapid.SampledFrom([]string{"0", "-1", ".5", "1e-30", "1e30", "-1e30", "sqrt(p2 - 1)", "1000", "12"})
	rapid.Check(t, func(t *rapid.T) {
		head, rest, _ := strings.Cut(rapid.SampledFrom(calls).Draw(t, "call"), "ain, ")
		args := strings.Split(rest, ", ")
		for range 2 {
			args[rapid.IntRange(0, len(args)-1).Draw(t, "place")] = wild.Draw(t, "value")
		}
		body := "a1 = 0\nk1 = 0\nain poscil .5, 300\n" + head + "ain, " + strings.Join(args, ", ") + "\nout a1 + k1"
		if _, err := piecetest.Try(body, "i1 0 .02"); err != nil && strings.Contains(piecetest.Explain(err), "internal error") {
			t.Fatalf("%s\n%s", body, piecetest.Explain(err))
		}
	})
}
