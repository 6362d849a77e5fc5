package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/engine"
)

// idiom is one ordinary way of sharing state, added to a piece of FM voices in instr 2.
type idiom struct{ name, header, voice, others string }

var idioms = []idiom{
	{name: "plain"},
	{name: "meter on the mix", others: "instr 8\ngklevel rms gamix\nendin\ninstr 1\nprintks \"\", 9, gklevel\nendin"},
	{name: "meter in each voice", voice: "gklevel rms asig", others: "instr 8\nprintks \"\", 9, gklevel\nendin"},
	{name: "ducking", voice: "asig *= gkduck", others: "instr 3\nakick = oscili:a(.1, 60) * (1 - phasor:k(2))\ngaside += akick\nouts akick, akick\nendin\n" +
		"instr 8\ngkduck = 1 / (1 + 9 * rms(gaside))\ngaside = 0\nendin"},
	{name: "LFO in an array", header: "gklfo[] init 4", voice: "asig *= gklfo[1]", others: "instr 1\ngklfo[1] = oscili:k(1, 3)\nendin"},
	{name: "LFO in a table", header: "gilfo ftgen 0, 0, 4, -2, 0", voice: "asig *= table:k(1, gilfo)", others: "instr 1\ntablew oscili:k(1, 3), 1, gilfo\nendin"},
	{name: "recording buffer", header: "gitape ftgen 0, 0, 131072, 2, 0",
		others: "instr 8\nahead phasor sr / ftlen(gitape)\ntablew gamix, ahead, gitape, 1\nendin\n" +
			"instr 3\naecho tablei phasor:a(sr / ftlen(gitape)) - .5, gitape, 1, 0, 1\nouts aecho, aecho\nendin"},
	{name: "a channel that each voice sets and reads", voice: "chnset kenv, \"level\"\nasig *= chnget:k(\"level\")"},
	{name: "turnoff by the clock", voice: "if timeinsts() > 100 then\nturnoff\nendif"},
	{name: "turnoff by the envelope", voice: "if kenv < -1 then\nturnoff\nendif"},
}

// piece returns the idiom with so many voices, which are struck every two seconds.
func (i idiom) piece(voices int, seconds float64) (orchestra, score string) {
	orchestra = fmt.Sprintf(`sr = 44100
ksmps = 32
nchnls = 2
0dbfs = 1
gamix init 0
gaside init 0
gkduck init 1
%s
instr 2
kenv madsr .05, .3, .6, .2
amod oscili p4 * 3 * kenv, p4 * 1.41
asig oscili .01 * kenv, p4 + amod
%s
gamix += asig
outs asig * .3, asig * .7
endin
%s
instr 9
outs gamix, gamix
gamix = 0
endin`, i.header, i.voice, i.others)
	var text strings.Builder
	for _, number := range []int{1, 3, 8, 9} {
		if strings.Contains(orchestra, fmt.Sprintf("instr %d\n", number)) {
			fmt.Fprintf(&text, "i%d 0 %g\n", number, seconds+.3)
		}
	}
	for start := 0.0; start < seconds; start += 2 {
		for n := range voices {
			fmt.Fprintf(&text, "i2 %g %g %d\n", start+float64(n)/1000, min(seconds-start, 1.8), 110+17*n)
		}
	}
	return orchestra, text.String()
}

func findings(t *testing.T, orchestra, score string) (lines []string) {
	t.Helper()
	program, events := compile(t, orchestra, score)
	found, whole := engine.Rehearse(t.Context(), program, events, engine.Options{})
	if !whole {
		t.Error("the rehearsal gave up")
	}
	for _, f := range found {
		line, _, _ := f.Pos.Locate()
		lines = append(lines, fmt.Sprintf("%d: %s", line, f.Text))
	}
	return lines
}

func TestOrdinarySharingLeavesTheVoicesWide(t *testing.T) {
	for _, i := range idioms {
		t.Run(i.name, func(t *testing.T) {
			orchestra, score := i.piece(5, 2.5)
			requireSameInEveryMode(t, orchestra, score, false)
			if found := findings(t, orchestra, score); slices.ContainsFunc(found, func(line string) bool { return strings.Contains(line, "instr 2 steps") }) {
				t.Errorf("the voices step:\n%s", strings.Join(found, "\n"))
			}
		})
	}
}

func TestARehearsalNamesWhatStepsAndWhy(t *testing.T) {
	const voice = "instr 1\nasig = butterlp(oscili:a(.1, 440), 900) * %s\ngamix += asig\nendin\n"
	for _, c := range []struct {
		name, gain, master string
		want               []string
	}{
		{"nothing", "1", "out gamix", nil},
		{"a true cycle", "gkduck", "gkduck = 1 / (1 + rms(gamix))\nout nreverb(gamix, 1, .5)", []string{
			"2: a part of instr 1 steps period by period: gkduck feeds back, between it and instr 2",
			"6: a part of instr 2 steps period by period: gkduck feeds back, between it and instr 1",
		}},
		{"a false cycle", "gkduck", "gkduck oscili 1, 3\nout gamix", nil},
		{"a leader that listens", "1", "if rms(gamix) > 9 then\nevent \"e\", 0, 0\nendif", []string{
			"3: instr 1 steps with the scheduler, on one thread: it shares gamix with instr 2, which does so too",
			"7: instr 2 steps with the scheduler, on one thread: event deals with the scheduler",
		}},
		{"a leader that does not", "1", "if timeinsts() > 9 then\nevent \"e\", 0, 0\nendif\nout gamix", []string{
			"7: a part of instr 2 steps with the scheduler, on one thread: event deals with the scheduler",
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			orchestra := fmt.Sprintf(voice, c.gain) + "instr 2\n" + c.master + "\ngamix = 0\nendin\ngamix init 0\ngkduck init 1"
			requireSameInEveryMode(t, orchestra, "i1 0 1\ni2 0 1", false)
			got := findings(t, orchestra, "i1 0 1\ni2 0 1")
			if !slices.Equal(got, c.want) {
				t.Errorf("got:\n%s", strings.Join(got, "\n"))
			}
		})
	}
}

func TestReadersFollowATableThatIsBeingRecorded(t *testing.T) {
	const orchestra = `ksmps = 10
gitape ftgen 0, 0, 65536, 2, 0
instr 1, 3
  out tablei:a(phasor:a(sr / 65536) - p4, gitape, 1, 0, 1) + oscil3:a(p5, 3, gitape)
endin
instr 2
  tablew oscili:a(1, 440), phasor:a(sr / 65536), gitape, 1, 0, 2
endin`
	const score = "i2 0 2\ni1 0 2 .5 0\ni1 0 2 .0001 1\ni3 .3 1 0 0\ni3 .7 2 .2 1"
	requireSameInEveryMode(t, orchestra, score, false)
	if found := findings(t, orchestra, score); found != nil {
		t.Errorf("something steps: %v", found)
	}
}

// BenchmarkIdioms times 48 FM voices for 20 seconds. No idiom should take more than 4/3 of the plain time.
func BenchmarkIdioms(b *testing.B) {
	for _, i := range idioms {
		b.Run(i.name, func(b *testing.B) {
			orchestra, score := i.piece(48, 20)
			program, events := compile(b, orchestra, score)
			for b.Loop() {
				if _, err := engine.Run(b.Context(), program, events, engine.Options{}, func([][]float64) error { return nil }); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
