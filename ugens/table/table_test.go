package table_test

import (
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestMistakesAreNamed(t *testing.T) {
	for body, pattern := range map[string]string{
		"out a(tab_i(17, 1))":                        "index 17 is outside table 1, which has 16 points",
		"tabw 1, line:k(0, 1, -99), 1":               "index -1 is outside table 1",
		"out a(ftlen(2))":                            "table 2 does not exist",
		"out tablekt:a(a(0), line:k(1, .05, 3))":     "table 2 does not exist",
		"ftfree 1, 0\nout a(table:i(0, 1))":          "table 1 does not exist",
		"i1 ftgen 0, 0, 2^40, 10, 1":                 "table of 1099511627776 points is too large",
		`i1 ftgen 0, 0, 8, "unknown", 1`:             `"unknown" is not supported`,
		"tableimix 1, 0, 1e30, 1, 0, 1, 1, 0, 1":     "too large for a length",
		"i1 ftgen -1, 0, 0, 0, 0\nout a(ftchnls(1))": "table 1 does not exist",
	} {
		piecetest.Refused(t, "instr 1\n"+body+"\nendin", "f1 0 16 10 1\ni1 0 .1", pattern)
	}
}

func TestTemporaryTablesEndWithTheirNote(t *testing.T) {
	x := piecetest.Render(t, "instr 1\ngitable ftgentmp 0, 0, 8, 2, 1\nendin\ninstr 2\nithere ftexists gitable\nathere = ithere\nout athere\nendin",
		"i1 0 .1\ni2 .05 .01\ni2 .2 .01")[0]
	if during, after := x[piecetest.Rate*55/1000], x[len(x)-1]; during != 1 || after != 0 {
		t.Errorf("ftexists gives %g during the note and %g after it", during, after)
	}
}

func TestSoundTablesDescribeTheirFile(t *testing.T) {
	file := piecetest.File("a.wav", piecetest.WAV(8000, make([]float64, 6), make([]float64, 6)))
	out := piecetest.Run(t, "instr 1\nprints \"%d %d %d %d\", ftlen(1), nsamp(1), ftchnls(1), ftsr(1)\nendin", "f1 0 0 1 \"a.wav\" 0 0 0\ni1 0 .01", file)
	if want := "13 6 2 8000"; out.Printed != want { // as in Csound
		t.Errorf("got %q, want %q", out.Printed, want)
	}
}
