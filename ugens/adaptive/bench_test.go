package adaptive_test

import (
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// BenchmarkOpcodes times each opcode on ten seconds of a rich tone. "none" is the cost of the rest.
func BenchmarkOpcodes(b *testing.B) {
	const seconds = 10
	for _, c := range []struct{ name, statement string }{
		{"none", "aout = ain"},
		{"DFM", "aout DFM ain, 1, 1.5"},
		{"DFM-given", "aout DFM ain, 1, 1.5, 0, 262"},
		{"DFM-given-4x", "aout DFM ain, 1, 1.5, 0, 262, 4"},
		{"HFM-given", "aout HFM ain, 1, 5, 0, 262"},
		{"apchain", "aout apchain ain, ain, 70"},
		{"cmstring", "aout cmstring 1, 220, 9, ain / 9, 8"},
		{"ptrack", "kcps, kdb ptrack ain, 512\naout = kcps"},
		{"pitchamdf", "kcps, krms pitchamdf ain, 100, 500\naout = kcps"},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				piecetest.Play(b, "ain poscil .5, 262, ftgen:i(0, 0, 4096, 7, 1, 4096, -1)\n"+c.statement+"\nout aout", seconds)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*seconds*rate), "ns/frame")
		})
	}
}
