package all_test

import (
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// BenchmarkRecursiveOpcodes times the filters, delays and models at ksmps 10, on one thread.
// "none" is the cost of the rest of the piece.
func BenchmarkRecursiveOpcodes(b *testing.B) {
	const notes = 100 // of one second, all at once
	oneThread := func(s *piecetest.Setup) { s.Settings.Engine.Threads = 1 }
	for _, c := range []struct{ name, statement string }{
		{"none", "aout = ain"},
		{"tone", "aout tone ain, 900"},
		{"reson", "aout reson ain, 900, 100, 1"},
		{"reson-swept", "aout reson ain, line:k(200, p3, 4000), 100, 1"},
		{"butterlp-swept", "aout butterlp ain, line:k(200, p3, 4000)"},
		{"butterlp-audio", "aout butterlp ain, line:a(200, p3, 4000)"},
		{"moogladder", "aout moogladder ain, 900, .5"},
		{"deltapi", "aend delayr .1\naout deltapi line:k(.01, p3, .09)\ndelayw ain + aout / 2"},
		{"vdelay3", "aout vdelay3 ain, line:a(1, p3, 9), 10"},
		{"comb", "aout comb ain, 1, .03"},
		{"reverb", "aout reverb ain, 2"},
		{"nreverb", "aout nreverb ain, 2, .3"},
		{"reverbsc", "aout, aright reverbsc ain, ain, .8, 9000"},
		{"freeverb", "aout, aright freeverb ain, ain, .8, .3"},
		{"pluck", "aout pluck 1, line:k(220, p3, 230), 220, 0, 1"},
		{"wgpluck2", "aout wgpluck2 .3, 1, 440, .2, .5"},
		{"wgflute", "aout wgflute .8, 440, .32, .1, .1, .1, 5, .05"},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				piecetest.Render(b, "ain phasor 110\n"+c.statement+"\nout aout", strings.Repeat("i1 0 1\n", notes), piecetest.Ksmps(10), oneThread)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*notes*piecetest.Rate), "ns/frame")
		})
	}
}
