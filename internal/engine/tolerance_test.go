package engine_test

import (
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestAbsentOpcodeMattersOnlyIfPlayed(t *testing.T) {
	const orc = "instr 1\nout a(1)\nendin\ninstr 2, Keys\nicps OSCinit 1\nout oscili:a(1, icps)\nendin\n"
	out := piecetest.Run(t, orc, "i1 0 .01")
	if len(out.Warnings) != 1 || !strings.Contains(out.Warnings[0].Message, "OSCinit uses") {
		t.Errorf("the warnings are %v", out.Warnings)
	}
	piecetest.Refused(t, orc, "i2.1 0 .01", "OSCinit uses")
	piecetest.Refused(t, orc, `i "Keys" 0 .01`, "OSCinit uses")
	piecetest.Refused(t, orc+"instr 5\nschedule p4, 0, 1\nendin\n", "i1 0 .01", "OSCinit uses")
}

func TestFaultyTableMattersOnlyIfRead(t *testing.T) {
	const orc, tables = "instr 1\nout oscili:a(1, 440, p4)\nendin\n", "f1 0 64 10 1\nf2 0 64 10 1\nf2 .01 64 5 0 64 1\n"
	out := piecetest.Run(t, orc, tables+"i1 0 .03 2\ni1 .02 .01 1")
	if len(out.Warnings) != 1 || !strings.Contains(out.Warnings[0].Message, "table 2, GEN05") {
		t.Errorf("the warnings are %v", out.Warnings)
	}
	piecetest.Refused(t, orc, tables+"i1 .02 .01 2", "the f statement at .* failed: table 2, GEN05: an exponential segment")
	piecetest.Render(t, orc, tables+"f2 .02 64 10 1\ni1 .02 .01 2")
}
