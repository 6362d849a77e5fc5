package model_test

import (
	"fmt"
	"regexp"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/simd"
)

// Each [lo hi] is drawn from that range. A loop that blows up passes the bound well within the note.
func TestLoopsStayBounded(t *testing.T) {
	calls := []string{
		"wgclar([0 1], [50 2000], [-5 5], [0 .2], [0 .2], [0 .5], [0 12], [0 .3])",
		"wgflute([0 1], [100 2000], [.08 .56], 0, [0 .2], [0 .5], [0 12], [0 .3])",
		"wgbow([0 1], [50 2000], [1 5], [.025 .23], [0 12], [0 .05])",
		"wgbrass([0 1], [100 1000], [0 1], [0 .2], [0 12], [0 .1], -1, 40)",
		"mandol([0 1], [100 2000], [0 1], [.9 1], [.97 1], [.1 2], -1, 50)",
		"wgpluck([50 4000], [0 1], [0 1], [0 1], [10 1000], [0 5000], mpulse(1, 0))",
		"barmodel(1, [1 3], [20 2000], [0 1], [0 10], [.1 10], [0 1], [0 1000], [.05 .2])",
	}
	span := regexp.MustCompile(`\[(\S+) (\S+?)\]`)
	for i, call := range calls {
		body := rapid.Custom(func(t *rapid.T) string {
			return "out " + span.ReplaceAllStringFunc(call, func(text string) string {
				ends := span.FindStringSubmatch(text)
				lo, _ := strconv.ParseFloat(ends[1], 64)
				hi, _ := strconv.ParseFloat(ends[2], 64)
				return fmt.Sprintf("%.6f", rapid.Float64Range(lo, hi).Draw(t, text))
			})
		})
		for seed := range 12 {
			drawn := body.Example(100*i + seed)
			if peak, finite := simd.Peak(piecetest.Play(t, drawn, 0.1)); !finite || peak > 30 {
				t.Errorf("%s reaches %g", drawn, peak)
			}
		}
	}
}
