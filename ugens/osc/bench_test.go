package osc_test

import (
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func BenchmarkBanks(b *testing.B) {
	const tables = "f1 0 4096 10 1 .5\nf2 0 64 -7 1 64 30\nf3 0 64 -7 .01 64 .01\nf4 0 1025 7 0 1024 1\n"
	for name, body := range map[string]string{
		"adsynt2":          "out adsynt2(.5, 100, 1, 2, 3, 64)",
		"adsynt2-changing": "kt timeinsts\ntablew kt, k(3), 2\nout adsynt2(.5, 100, 1, 2, 3, 64)",
		"oscbnk":           "out oscbnk(220, 0, 3, 0, 24, 1, .5, 5, 0, 0, 128, 0, 0, 0, 0, 0, 0, -1, 1, 1)",
		"oscbnk-equaliser": "out oscbnk(220, 0, 3, 0, 12, 1, .5, 5, 0, 0, 144, 300, 3000, 1, 2, 1, 1, 0, 1, 1, 1, 4, 4, 4)",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				piecetest.Run(b, body, tables+"i1 0 10", piecetest.Ksmps(32))
			}
		})
	}
}
