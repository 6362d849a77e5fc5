package orchestra_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// playTone plays an orchestra that passes a sinusoid, TONE, through f-signals, and reports whether a short hop stayed a hop.
func playTone(t *testing.T, orchestra string) (byHops bool) {
	t.Helper()
	orchestra = strings.ReplaceAll(orchestra, "TONE", "poscil:a(.2, 2000)")
	out := piecetest.Run(t, orchestra, "f1 0 -65 -7 1 65 1\ni1 0 .08 128 256 1 10", piecetest.Ksmps(32))
	if got := piecetest.Amplitude(out.Channels[0][2646:], 2000); math.Abs(20*math.Log10(got/0.2)) > 1 {
		t.Errorf("the tone has the amplitude %.4f, want 0.2", got)
	}
	return strings.Contains(fmt.Sprint(out.Warnings), "analysed by hops")
}

func mixed(first, second string) string {
	return fmt.Sprintf("out pvsynth(pvsmix(pvsanal(TONE, %s), pvsanal(a(0), %s)))", first, second)
}

func TestCircuitsThatMightFailSlidingKeepTheirHops(t *testing.T) {
	const reader = "gfsig pvsinit 128, 8\ninstr 1\nschedule 2, .005, .075, 8\nout pvsynth(gfsig)\nendin\n"
	for name, orchestra := range map[string]string{
		"windows from p-fields":  mixed("128, 8, p4, 1", "128, 8, p5, 1"),
		"a short window":         mixed("128, 8, 128, 1", "128, 8, 64, 1"),
		"a Gaussian window":      mixed("128, 16, 128, 1", "128, 16, 128, 10"),
		"types from p-fields":    mixed("128, 16, 128, p6", "128, 16, 128, p7"),
		"a variable that grows":  "iw = 128\nfa pvsanal TONE, 128, 8, iw, 1\niw = 256\nout pvsynth(pvsmix(fa, pvsanal(a(0), 128, 8, iw, 1)))",
		"a long window, silence": "out pvsynth(pvsmix(pvsanal(TONE, 128, 8, 256, 1), pvsinit(128, 8)))",
		"a long window, a mask":  "out pvsynth(pvsmaska(pvsanal(TONE, 128, 8, 256, 1), 1, 1))",
		"a global's window":      reader + "instr 2\ngfsig pvsanal TONE, 128, 8, 64, 1\nendin",
		"a global's hop":         reader + "instr 2\ngfsig pvsanal TONE, 128, p4, 128, 1\nendin",
		"a global's ksmps":       reader + "instr 2\nsetksmps 8\ngfsig pvsanal TONE, 128, 8, 128, 1\nendin",
		"an opcode's ksmps": "opcode Silence, f, 0\nsetksmps 8\nxout pvsanal(a(0), 128, 16, 128, 1)\nendop\n" +
			"instr 1\nout pvsynth(pvsmix(pvsanal(TONE, 128, 16, 128, 1), Silence()))\nendin",
		"one opcode, two windows": "opcode Analyse, f, ai\nsetksmps 0\nain, itype xin\nxout pvsanal(ain, 128, 8, 128, itype)\nendop\n" +
			"instr 1\nout pvsynth(pvsmix(Analyse(TONE, 1), Analyse(a(0), 10)))\nendin",
		"a hop that reinit changes": "khop init 16\nif timeinstk() == 2 then\nkhop = 32\nreinit again\nendif\n" +
			"again:\nfsig pvsanal TONE, 128, i(khop), 128, 1\nrireturn\nkamp, kfreq pvsbin fsig, 6\nout poscil:a(.2, kfreq)",
	} {
		t.Run(name, func(t *testing.T) {
			if !playTone(t, orchestra) {
				t.Error("it slides")
			}
		})
	}
}

func TestLongPeriodsDoNotFillTheMemoryWithFrames(t *testing.T) {
	const body = "out pvsynth(pvsgain(pvsgain(pvsanal(poscil:a(.2, 2000), 4096, 1024, 4096, 1), 1), 1))"
	y := piecetest.Play(t, body, 0.5, piecetest.Ksmps(22050))
	if got := piecetest.Amplitude(y[13230:], 2000); math.Abs(got-0.2) > 0.02 {
		t.Errorf("the tone has the amplitude %.4f, want 0.2", got)
	}
}

func TestCircuitsThatAgreeSlide(t *testing.T) {
	for name, orchestra := range map[string]string{
		"constants":          mixed("126, 8, 126, 1", "126, 8, 126, 0"),
		"equal formulas":     "isize = p4 - 2\n" + mixed("isize, isize / 8, isize, 1", "isize, isize / 8, p4 - 2, 1"),
		"a lone long window": "out pvsynth(pvsanal(TONE, 128, 8, 254, 1))",
		"a mask":             "out pvsynth(pvsmaska(pvsanal(TONE, 126, 8, 126, 1), 1, 1))",
		"the default hop":    "out pvsynth(pvsmix(pvsanal(TONE, 64, 16, 64, 1), pvsinit(64)))",
		"one local ksmps":    "setksmps 4\n" + mixed("126, 8, 126, 1", "126, 8, 126, 1"),
		"a global":           "gihop = 8\ngfsig pvsinit 126, gihop\ninstr 1\ngfsig pvsanal TONE, 126, gihop, 126, 1\nout pvsynth(gfsig)\nendin",
	} {
		t.Run(name, func(t *testing.T) {
			if playTone(t, orchestra) {
				t.Error("it is analysed by hops")
			}
		})
	}
}
