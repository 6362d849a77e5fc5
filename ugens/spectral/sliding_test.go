package spectral_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestSlidingReturnsTheInput(t *testing.T) {
	x := noise(400, 0.2)
	rapid.Check(t, func(r *rapid.T) {
		size := 4*rapid.IntRange(3, 12).Draw(r, "quarter size") + 2 // the last bin has the right sign only for these
		body := fmt.Sprintf("out pvsynth(pvsanal(inch:a(1), %d, 1, %[1]d, %d))", size, rapid.SampledFrom([]int{0, 1, 4, 5, 6, 7, 9}).Draw(r, "window"))
		y := piecetest.Play(t, body, 0.008, piecetest.Input(x), piecetest.Ksmps(rapid.IntRange(1, 70).Draw(r, "ksmps")))
		if db := residual(y[size/2-1:], x[:300]); db > -120 {
			r.Errorf("the residual is %.1f dB", db)
		}
	})
}

func TestSlidingScaleIsFM(t *testing.T) {
	const body = "out pvsynth(pvscale(pvsanal(poscil:a(.2, 2000), 256, 1, 256, 1), 1 + poscil:a(.15, 300)))"
	y := piecetest.Play(t, body, 0.12)[882:]
	for k := -2; k <= 2; k++ {
		if got, want := piecetest.Amplitude(y, 2000+300*float64(k)), 0.2*math.Abs(math.Jn(k, 1)); math.Abs(decibels(got/want)) > 0.1 {
			t.Errorf("sideband %d has the amplitude %.4f, want %.4f", k, got, want)
		}
	}
}

func TestShortHopsStayHopsForOpcodesThatCannotSlide(t *testing.T) {
	const (
		analysis = "fsig pvsanal poscil:a(.2, 2000), 128, 16, 128, 1\n"
		blur     = "opcode Blur, f, f\nfsharp xin\nsetksmps 0\nxout pvsblur(fsharp, .001, .01)\nendop\n"
	)
	for name, orchestra := range map[string]string{
		"pvsblur":  analysis + "out pvsynth(pvsblur(pvsgain(fsig, 1), .001, .01))",
		"pvsmorph": analysis + "out pvsynth(pvsmorph(fsig, pvsinit(128, 16), 0, 0))",
		"pvstrace": analysis + "out pvsynth(pvstrace(fsig, 9))",
		"windows":  analysis + "out pvsynth(pvsmix(fsig, pvsanal(a(0), 128, 16, 256, 1)))",
		"pvspread": analysis + "out pvsynth(pvspread(fsig, 1))",
		"partials": analysis + "out tradsyn(partials(fsig, fsig, .1, 1, 1, 9), 1, 1, 9, -1)",
		"opcode":   blur + "instr 1\n" + analysis + "out pvsynth(Blur(fsig))\nendin",
		"array":    analysis + "fall[] init 1\nfall[0] = fsig\nout pvsynth(pvstrace(fall[0], 9))",
		"global":   "instr 1\ng" + analysis + "schedule 2, 0, p3\nendin\ninstr 2\nout pvsynth(pvstrace(gfsig, 9))\nendin",
	} {
		t.Run(name, func(t *testing.T) {
			out := piecetest.Run(t, orchestra, "i1 0 .05", piecetest.Ksmps(32))
			if !strings.Contains(fmt.Sprint(out.Warnings), "analysed by hops") {
				t.Errorf("the warnings are %v", out.Warnings)
			}
			if got := piecetest.Amplitude(out.Channels[0][882:], 2000); name != "array" && math.Abs(decibels(got/0.2)) > 1 {
				t.Errorf("the tone has the amplitude %.4f, want 0.2", got)
			}
		})
	}
}

func TestAnUnconnectedSignalStillSlides(t *testing.T) {
	const body = "fother pvsblur pvsanal(a(0), 64, 32, 64, 1), .001, .01\nihop, ibins, isize, iformat pvsinfo pvsanal(a(0), 64, 8, 64, 1)\nout a(ihop + .5)"
	if y := piecetest.Play(t, body, 0.01); y[len(y)-1] != 0.5 {
		t.Errorf("the hop is %g, want the 0 of a sliding signal", y[len(y)-1]-0.5)
	}
}
