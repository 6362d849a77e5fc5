package table_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestMistakesAreNamed(t *testing.T) {
	for body, pattern := range map[string]string{
		"out a(tab_i(17, 1))":                                       "index 17 is outside table 1, which has 16 points",
		"tabw 1, line:k(0, 1, -99), 1":                              "index -1 is outside table 1",
		"out a(ftlen(2))":                                           "table 2 does not exist",
		"out tablekt:a(a(0), line:k(1, .05, 3))":                    "table 2 does not exist",
		"ftset 1, 0, 0, 0, 0":                                       "step by at least 1",
		"i2 ftgen 2, 0, 8, 2, 1\nout a(tabmorph(0, 0, 0, 1, 1, 2))": "tables 1 and 2 must have one size",
		"i2 ftgen 2, 0, 2, -2, 1, 2\nftmorf 0, 2, 1":                "tables 1 and 2 must have one size",
		"i1 ftresizei 1, 1e30":                                      "cannot end on point",
		"i1 tablefilteri 1, 1, 4, 1":                                "the mode must be 1, 2 or 3",
		"out a(tb3(0))":                                             "tb3_init has to choose its table first",
		"ftfree 1, 0\nout a(table:i(0, 1))":                         "table 1 does not exist",
		"i1 ftgen 0, 0, 2^40, 10, 1":                                "table of 1099511627776 points is too large",
		`i1 ftgen 0, 0, 8, "unknown", 1`:                            `"unknown" is not supported`,
		"tableimix 1, 0, 1e30, 1, 0, 1, 1, 0, 1":                    "too large for a length",
		"i1 ftgen -1, 0, 0, 0, 0\nout a(ftchnls(1))":                "table 1 does not exist",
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

// Each of the 6 orders of 3 points should come up in a sixth of 6000 periods, give or take five deviations.
func TestShufflesAreEven(t *testing.T) {
	x := piecetest.Render(t, "instr 1\ntableicopy 1, 2\ntableshuffle 1\naorder = 100 * table:k(0, 1) + 10 * table:k(1, 1) + table:k(2, 1)\nout aorder\ntablecopy 1, 2\nendin",
		"f1 0 -3 -2 0\nf2 0 -3 -2 1 2 3\ni1 0 .2", piecetest.Ksmps(1))[0]
	counts := map[float64]int{}
	for _, order := range x[:6000] {
		counts[order]++
	}
	for _, order := range []float64{123, 132, 213, 231, 312, 321} {
		if n := counts[order]; n < 850 || n > 1150 || len(counts) != 6 {
			t.Fatalf("got %v", counts)
		}
	}
}

func TestEachSlotHasItsTable(t *testing.T) {
	var header, body, want strings.Builder
	for slot := range 16 {
		fmt.Fprintf(&header, "tb%d_init ftgen(0, 0, 2, -2, %d, %d)\n", slot, slot, 100+slot)
		fmt.Fprintf(&body, "printf \"%%d %%d \", 1, tb%d(0), tb%d(k(1))\n", slot, slot)
		fmt.Fprintf(&want, "%d %d ", slot, 100+slot)
	}
	if out := piecetest.Run(t, header.String()+"instr 1\n"+body.String()+"endin", "i1 0 .01"); out.Printed != want.String() {
		t.Errorf("got %q", out.Printed)
	}
}

// Of the first eight fractions of order 8, those over 1, 8, 6, 4 and 3 are no more indigestible than sixths.
func TestFilteringAsTheNotePlays(t *testing.T) {
	out := piecetest.Run(t, "instr 1\nprintf \"%d\", 1, tablefilter(2, 1, 1, 6)\nftprint 2, timeinstk() == 1 ? 1 : 0\nendin", "f1 0 -23 \"farey\" 8 0\nf2 0 8 -2 0\ni1 0 .01")
	if want := "5   0: 0.0000 0.1250 0.1667 0.2500 0.3333 0.0000 0.0000 0.0000\n"; out.Printed != want {
		t.Errorf("got %q", out.Printed)
	}
}

func TestAGrowingTableGetsZerosWithinTheLimit(t *testing.T) {
	out := piecetest.Run(t, "instr 1\ni0 ftresizei 1, 4\nftprint 1\nendin", "f1 0 3 -2 1 2 3\ni1 0 .01")
	if want := "   0: 1.0000 2.0000 3.0000 0.0000 0.0000\n"; out.Printed != want {
		t.Errorf("got %q", out.Printed)
	}
	piecetest.Refused(t, "instr 1\nk0 ftresize 1, 1e8\nendin", "f1 0 4 -2 1\ni1 0 .01", "memory limit",
		func(s *piecetest.Setup) { s.Settings.Engine.Limits.Memory = 1 << 24 })
}
