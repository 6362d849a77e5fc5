package conformance

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// TestWildSpectralArguments serves the opcodes that need f-signals, arrays or files: it plays each
// one's example with one of the numbers in its statement replaced.
func TestWildSpectralArguments(t *testing.T) {
	number, random := regexp.MustCompile(`, (-?[0-9.]+)\b`), rand.New(rand.NewPCG(3, 4))
	calls, played := 0, 0
	for _, op := range builtin.All().List() {
		if op.Own || !slices.Contains([]string{"spectral", "fourier", "lpc", "analysis"}, op.Family) {
			continue
		}
		options := []piecetest.Option{littleMemory}
		for name, data := range (testCase{orchestra: op.Example}).sounds() {
			options = append(options, piecetest.File(name, data))
		}
		start := strings.LastIndex(op.Example, op.Name)
		statement, _, _ := strings.Cut(op.Example[start:], "\n")
		for _, place := range number.FindAllStringSubmatchIndex(statement, -1) {
			for range 2 {
				body := op.Example[:start+place[2]] + wildValues[random.IntN(len(wildValues))] + op.Example[start+place[3]:]
				_, err := piecetest.Try(body, "f1 0 17 7 0.1 16 1\ni1 0.0001 0.025", options...)
				if calls++; err == nil {
					played++
				} else if strings.Contains(piecetest.Explain(err), "internal error") {
					t.Errorf("%s\n%s", body, piecetest.Explain(err))
				}
			}
		}
	}
	if played < calls/3 {
		t.Errorf("only %d of %d calls played, too few to prove anything", played, calls)
	}
}
