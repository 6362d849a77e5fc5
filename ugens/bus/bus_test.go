package bus_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// note lasts from frame start up to end.
type note struct{ start, end int }

func (n note) statement(name string, fields ...int) string {
	return fmt.Sprintf("i %s %.12f %.12f %s\n", name, float64(n.start)/piecetest.Rate, float64(n.end-n.start)/piecetest.Rate, strings.Trim(fmt.Sprint(fields), "[]"))
}

func (n note) holds(frame int) bool { return frame >= n.start && frame < n.end }

// Each sink has a channel of its own, and each source sends a power of two, so a sample names the notes in it.
func TestEveryInletHearsTheNotesThatSound(t *testing.T) {
	const ksmps = 8
	notes := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) note {
		start := rapid.IntRange(0, 200).Draw(t, "start")
		return note{start, start + rapid.IntRange(1, 200).Draw(t, "length")}
	}), 1, 4)
	rapid.Check(t, func(r *rapid.T) {
		sources, sinks, control := notes.Draw(r, "sources"), notes.Draw(r, "sinks"), rapid.Bool().Draw(r, "control")
		rate, score := "a", ""
		if control {
			rate = "k"
		}
		for i, n := range sources {
			score += n.statement("1", 1<<i)
		}
		for i, n := range sinks {
			score += n.statement("2", i+1)
		}
		orchestra := strings.ReplaceAll("connect 1, \"out\", 2, \"in\"\ninstr 1\n?sent = p4\noutlet? \"out\", ?sent\nendin\n"+
			"instr 2\n?got inlet? \"in\"\naheard = ?got\noutch p4, aheard\nendin", "?", rate)
		for _, mode := range []piecetest.Option{piecetest.Lockstep, func(*piecetest.Setup) {}} {
			for i, got := range piecetest.Render(t, orchestra, score, piecetest.Channels(len(sinks)), piecetest.Ksmps(ksmps), mode) {
				for frame := sinks[i].start; frame < sinks[i].end; frame++ {
					want, sampled := 0.0, frame
					if control {
						sampled = max(frame-frame%ksmps, sinks[i].start)
					}
					for j, source := range sources {
						if source.holds(sampled) {
							want += float64(int(1) << j)
						}
					}
					if got[frame] != want {
						r.Fatalf("sink %d has %g at frame %d, want %g", i, got[frame], frame, want)
					}
				}
			}
		}
	})
}

func TestAnInletThatABranchSkipsDoesNotPileUp(t *testing.T) {
	const orchestra = "connect 1, \"out\", 2, \"in\"\ninstr 1\nasig = 1\noutleta \"out\", asig\nendin\n" +
		"instr 2\nif timeinstk() % 10 > 4 then\nasig inleta \"in\"\nout asig\nendif\nendin"
	if got := slices.Max(piecetest.Render(t, orchestra, "i1 0 .05\ni2 0 .05")[0]); got != 1 {
		t.Errorf("the peak is %g, want 1", got)
	}
}

func TestInletsPickByID(t *testing.T) {
	const orchestra = "connect 1, \"out\", 2, \"in\"\ninstr 1\nSid = p5\noutletkid \"out\", Sid, p4\nendin\n" +
		"instr 2\nkgot inletkid \"in\", \"b\"\naheard = kgot\nout aheard\nendin"
	if got := piecetest.Render(t, orchestra, "i1 0 .01 1 \"a\"\ni1 0 .01 2 \"b\"\ni1 0 .01 4 \"b\"\ni2 0 .01")[0][100]; got != 6 {
		t.Errorf("got %g, want 6", got)
	}
}

func TestSpectralInletsMergeTheirNotes(t *testing.T) {
	const orchestra = "connect 1, \"out\", 2, \"in\"\ninstr 1\nfsig pvsanal poscil:a(p4, p5), 1024, 256, 1024, 1\noutletf \"out\", fsig\nendin\n" +
		"instr 2\nfsig inletf \"in\"\nout pvsynth(fsig)\nendin"
	x := piecetest.Render(t, orchestra, "i1 0 .3 .4 440\ni1 0 .3 .2 3000\ni2 0 .5")[0]
	for hz, want := range map[float64]float64{440: 0.4, 3000: 0.2} {
		if got := piecetest.Amplitude(x[4000:12000], hz); math.Abs(got/want-1) > 0.1 {
			t.Errorf("%g Hz has amplitude %g, want %g", hz, got, want)
		}
	}
	if rest := piecetest.RMS(x[18000:]); rest != 0 {
		t.Errorf("it goes on at %g after its sources have ended", rest)
	}
}

func TestZakOpcodesAgreeWhetherTheirIndexIsFixed(t *testing.T) {
	const body = "zakinit 3, 3\ninstr 1\nkone = 1\nkramp line 0, p3, 1\nasig line 0, p3, 1\nzkw kramp, @\nzkwm 2, @\nzaw asig, @\nzawm asig, @\n" +
		"out zar:a(@) * zkr:k(@)\nzkcl @, @\nzacl @\nout zar:a(@) + zkr:k(@)\nendin"
	for _, index := range []string{"1", "kone"} {
		for n, got := range piecetest.Render(t, strings.ReplaceAll(body, "@", index), "i1 0 .01", piecetest.Ksmps(1))[0] {
			if ramp := float64(n) / 441; math.Abs(got-2*ramp*(ramp+2)) > 1e-9 {
				t.Fatalf("with index %s, frame %d is %g", index, n, got)
			}
		}
	}
}

func TestInzCopiesTheInput(t *testing.T) {
	left, right := slices.Repeat([]float64{0.25}, 500), slices.Repeat([]float64{0.5}, 500)
	got := piecetest.Render(t, "zakinit 4, 1\ninstr 1\ninz 2\nout zar:a(3), zar:a(2)\nendin", "i1 0 .01", piecetest.Channels(2), piecetest.Input(left, right))
	if got[0][100] != 0.5 || got[1][100] != 0.25 {
		t.Errorf("got %g and %g, want 0.5 and 0.25", got[0][100], got[1][100])
	}
}

func TestStringChannelsInArrays(t *testing.T) {
	const body = "Snames[] fillarray \"a\", \"b\"\nSwords[] fillarray \"one\", \"two\"\nchnsets Swords, Snames\nchnset \"three\", \"a\"\n" +
		"Sgot[] chngets Snames\nprints \"%s %s\", Sgot[0], Sgot[1]"
	if got := piecetest.Run(t, body, "i1 0 .001").Printed; got != "three two" {
		t.Errorf("got %q", got)
	}
}

func TestStringChannelsCountAgainstTheMemoryLimit(t *testing.T) {
	const body = "Stext sprintfk \"%%01000d\", timeinstk()\nSname sprintfk \"%%d\", %s\nchnset Stext, Sname"
	limit := func(s *piecetest.Setup) { s.Header.Ksmps, s.Settings.Engine.Limits.Memory = 1, 1<<22 }
	piecetest.Run(t, fmt.Sprintf(body, "1"), "i1 0 .15", limit)
	piecetest.Refused(t, fmt.Sprintf(body, "timeinstk()"), "i1 0 .15", "the string channel", limit)
}

func TestRefusals(t *testing.T) {
	for orchestra, message := range map[string]string{
		"gkx chnexport \"x\", 1\ninstr 1\nchnset 1, \"x\"\nendin": `channel "x" comes from chnexport`,
		"kx chani -1":                               "cannot be the number of a channel",
		"asigs[] inletv \"in\"":                     "has no size",
		"outz 1":                                    "no zak space",
		"zakinit 1, 1\ninstr 1\ninz 2\nendin":       "zak location 2 is outside 0 to 1",
		"asig MixerReceive 1, -1":                   "no channel -1",
		"connect sqrt(-p3), \"a\", 2, \"b\"":        "cannot be the number of an instrument",
		"Snames[] init 0\nkvalues[] chngetk Snames": "array",
		"instr 1\nMixerClear\nib = 0\nwhile ib < 70 do\nschedule 2, .001, .01, ib\nib += 1\nod\nendin\ninstr 2\nout MixerReceive(p4, 0)\nendin": "more than 64 channels",
	} {
		piecetest.Refused(t, orchestra, "i1 0 .01", message)
	}
}

func BenchmarkRouting(b *testing.B) {
	for name, orchestra := range map[string]string{
		"inlet": "connect 1, \"out\", 2, \"in\"\ninstr 1\noutleta \"out\", poscil:a(.1, p4)\nendin\ninstr 2\nout inleta(\"in\")\nendin",
		"mixer": "MixerSetLevel_i 1, 2, .5\ninstr 1\nMixerSend poscil:a(.1, p4), 1, 2, 0\nendin\ninstr 2\nout MixerReceive(2, 0)\nMixerClear\nendin",
		"zak":   "zakinit 2, 2\ninstr 1\nzkwm p4, 1\nzawm poscil:a(.1, zkr:k(1)), 1\nendin\ninstr 2\nout zar:a(1)\nzacl 1\nzkcl 1, 1\nendin",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				piecetest.Render(b, orchestra, strings.Repeat("i1 0 10 100\n", 16)+"i2 0 10")
			}
		})
	}
}
