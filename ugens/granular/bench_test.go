package granular_test

import (
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// BenchmarkPlayers plays ten seconds of each opcode's example.
func BenchmarkPlayers(b *testing.B) {
	tone := piecetest.Play(b, "out poscil:a(0.5, 230)", 3)
	mono, stereo := piecetest.File("example.wav", piecetest.WAV(piecetest.Rate, tone)), piecetest.File("stereo.wav", piecetest.WAV(piecetest.Rate, tone, tone))
	names := []string{"partikkel", "partikkelsync", "grain2", "grain3", "granule", "syncloop", "diskgrain", "sndwarpst", "harmon", "harmon2"}
	for _, op := range builtin.All().List() {
		if slices.Contains(names, op.Name) {
			b.Run(op.Name, func(b *testing.B) {
				for b.Loop() {
					piecetest.Play(b, op.Example, 10, mono, stereo)
				}
			})
		}
	}
}
