package engine_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/source"
)

const header = "sr = 1000\nksmps = 10\n0dbfs = 1\n"

// steps lists where a signal changes, as "frame:value", and ends with its length.
func steps(x []float64) string {
	var text strings.Builder
	last := 0.0
	for i, v := range x {
		if v != last {
			fmt.Fprintf(&text, "%d:%g ", i, v)
		}
		last = v
	}
	return fmt.Sprint(text.String(), len(x))
}

func TestExactTiming(t *testing.T) {
	const level = "instr 1\nasig = p4\nout asig\nendin\n"
	for _, c := range []struct{ name, orc, sco, want string }{
		{"start and end", level, "i1 .013 .024 1", "13:1 37"},
		{"within one period", level, "i1 .013 .002 1\ni1 .016 .001 2", "13:1 15:0 16:2 17"},
		{"sections", level, "i1 0 .013 1\ns\ni1 .001 .003 2\ns .007\ni1 0 .02 3", "0:1 13:0 14:2 17:0 20:3 40"},
		{"held and stopped", level, "i1 .003 -1 1\ni-1 .027 0\nf0 .035", "3:1 27:0 35"},
		{"release", "instr 1\nxtratim .02\nasig = 1\nout asig\nendin", "i1 .001 .012", "1:1 33"},
		{"scheduled at init", level + "instr 2\nschedule 1, .004, .01, 1\nendin", "i2 .013 .1", "17:1 27:0 113"},
		{"p3 assigned", "instr 1\np3 += .011\nasig = 1\nout asig\nendin", "i1 .002 .01", "2:1 23"},
		{"no score", level + "schedule 1, .025, .03, 1", "", "25:1 55"},
		{"what the last note to turn off leaves", "instr 1\nif p4 > 0 then\nilevel = p4\nendif\nif timeinstk() > p5 then\nturnoff\nendif\nasig = ilevel\nout asig\nendin",
			"i1 0 .1 1 8\ni1 0 .2 2 2\ni1 .3 .05 0 9", "0:3 20:1 80:0 300:1 350"},
		{"a release begun by turnoff", "instr 1\nxtratim .02\nif timeinstk() == 3 then\nturnoff\nendif\nasig = 1 + release()\nout asig\nendin", "i1 0 .1\nf0 .1", "0:1 20:2 50:0 100"},
		{"a bus cleared from mid-period", "gasum init 0\ninstr 1\ngasum += 1\nendin\ninstr 2\nout gasum\ngasum = 0\nendin",
			"i1 0 .04\ni2 .015 .025", "15:2 20:3 25:1 40"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := steps(requireSameInEveryMode(t, header+c.orc, c.sco, false).channels[0]); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

// text renders an error as the user sees it.
func text(err error) string {
	var one *source.Diagnostic
	var several source.Diagnostics
	switch {
	case errors.As(err, &one):
		return one.Render(false)
	case errors.As(err, &several):
		return several[0].Render(false)
	}
	return fmt.Sprint(err)
}

func TestFailuresNameTheirPlace(t *testing.T) {
	limits := engine.Limits{Notes: 100, Events: 1000, Loops: 10000, Depth: 50, Memory: 1 << 20, Seconds: 100}
	for _, c := range []struct {
		name, orc, sco string
		want           []string
	}{
		{"missing table", "instr 1\nout oscili:a(1, 100, 7)\nendin", "\ni1 .5 1", []string{"test.orc:5", "table 7", "test.sco:2", "instr 1 at 0.5 s"}},
		{"missing instrument", "instr Bell\nendin", `i "Bel" 0 1`, []string{"test.sco:1", `did you mean "Bell"`}},
		{"division by zero", "instr 1\nkdown = 3 - timeinstk()\nkx = 1 / kdown\nout a(kx)\nendin", "i1 20 1", []string{"test.orc:6", "divides by zero", "20.02 s"}},
		{"NaN through a bus", "ga init 0\ninstr 1\nkx = sqrt(line:k(1, 1, -1))\nga += kx\nendin\ninstr 2\nout ga\nga = 0\nendin", "i1 0 1\ni2 0 1", []string{"test.orc:6", "NaN", "instr 1"}},
		{"as a follower plays", "zakinit 1, 1\ninstr 1\nout zar:a(line:k(0, 1, 4))\nendin", "i1 0 1", []string{"test.orc:6", "zak location"}},
		{"endless loop", "instr 1\nkx init 0\nwhile kx < 1 do\nod\nendin", "i1 0 1", []string{"loop", "limit"}},
		{"endless text", "instr 1\nagain:\nprints \"la\"\nigoto again\nendin", "i1 0 1", []string{"loop", "limit"}},
		{"endless notes", "instr 1\nschedule 1, 0, 1\nendin", "i1 0 1", []string{"too many notes"}},
		{"endless events", "instr 1\nschedule 1, 0, 0\nendin", "i1 0 0\nf0 1", []string{"too many events"}},
		{"endless piece", "instr 1\nschedule 1, 10, 20\nendin", "i1 0 20", []string{"too long"}},
		{"endless recursion", "opcode Again, i, i\nix xin\nxout Again(ix)\nendop\ninstr 1\niy Again 1\nendin", "i1 0 1", []string{"too deep"}},
		{"memory", "instr 1\nout delay:a(a(1), 1000)\nendin", "i1 0 1", []string{"memory limit"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			program, events := compile(t, header+c.orc, c.sco)
			got := text(run(program, events, engine.Options{Limits: limits}).err)
			for _, want := range c.want {
				if !strings.Contains(got, want) {
					t.Errorf("the message lacks %q:\n%s", want, got)
				}
			}
		})
	}
}

func TestKeepGoingDropsOnlyTheFailedNotes(t *testing.T) {
	program, events := compile(t, header+`
instr 1
  asig = p4 / (3 - timeinstk()) * (3 - timeinstk())
  out asig
endin
instr 2
  out oscili:a(1, 100, 7)
endin
instr 3
  asig = 4
  out asig
endin`, "i1 0 .05 1\ni2 0 .05\ni3 0 .05\ni4 0 .05")
	r := run(program, events, engine.Options{KeepGoing: true})
	if got, want := steps(r.channels[0]), "0:5 20:4 50"; r.err != nil || got != want || len(r.warnings) != 3 {
		t.Errorf("got %s with error %v and warnings %v, want %s and three warnings", got, r.err, r.warnings, want)
	}
}

func TestKeepGoingIsTheSameWideAndInLockstep(t *testing.T) {
	program, events := compile(t, header+`
zakinit 1, 1
instr 1
  printks "%g\n", 7, timeinsts()
  out oscili:a(1, 30) / (p4 - timeinstk())
endin
instr 2
  out oscili:a(1, 70)
  out zar:a(line:k(0, 25, 2))
endin`, "i1 0 60 4000\ni1 1 60 -1\ni2 0 60\ni3 2 1")
	want := run(program, events, engine.Options{KeepGoing: true, Lockstep: true})
	got := run(program, events, engine.Options{KeepGoing: true, Threads: 2})
	if got.err != nil || len(got.warnings) != 3 || got.warnings.Error() != want.warnings.Error() || got.printed != want.printed || !slices.Equal(got.channels[0], want.channels[0]) {
		t.Errorf("wide: %v\n%v\n%s\nin lock-step: %v\n%v\n%s", got.err, got.warnings, got.printed, want.err, want.warnings, want.printed)
	}
}

func TestLikeNotesAddInOrderWhateverTheirChannels(t *testing.T) {
	requireSameInEveryMode(t, `nchnls = 2
instr 1
  asig oscili p5, 100 * p5
  outch p4, asig
  outch 3 - p4, tone:a(asig, 900)
endin`, "i1 0 .1 1 1.1\ni1 0 .1 2 2.3\ni1 0 .1 1 3.7\ni1 0 .1 2 4.9", false)
}

func TestLeadersDoNotRunAheadOfWhatChangesThem(t *testing.T) {
	const voice = "ksmps = 8\ninstr 1\nasig oscili linsegr:k(1, 1, 1, .01, 0), 300, 1\ngklevel rms asig\nout asig\nendin\n"
	for _, c := range []struct{ name, orc, sco string }{
		{"a table from the score", "", "f1 .0213 16 10 0 1"},
		{"skipped time", "", "a0 .0213 .07"},
		{"a table from an event", "instr 2\nevent_i \"f\", 1, 0, 16, 10, 0, 1\nendin", "i2 .0213 .1"},
		{"a table from ftgen", "instr 2\nitable ftgen 1, 0, 16, 10, 0, 1\nendin", "i2 .0213 .1"},
		{"a written point", "instr 2\ntableiw 5, 3, 1\nendin", "i2 .0213 .1"},
		{"an early release", "instr 2\nturnoff2 1, 0, 1\nendin", "i2 .0213 .001"},
	} {
		t.Run(c.name, func(t *testing.T) { requireSameInEveryMode(t, voice+c.orc, "f1 0 16 10 1\ni1 0 .1\n"+c.sco, false) })
	}
}

func TestSoloKeepsBusesButNotOutput(t *testing.T) {
	program, events := compile(t, header+"ga init 0\ninstr 1\nasig = 1\nout asig\nga += 2\nendin\ninstr 2\nout ga\nga = 0\nendin", "i1 0 .05\ni2 0 .05")
	if got := steps(run(program, events, engine.Options{Solo: []int{2}}).channels[0]); got != "0:2 50" {
		t.Errorf("got %s", got)
	}
}

func TestCancellingStopsAnEndlessRender(t *testing.T) {
	program, events := compile(t, header+"instr 1\nout oscili:a(1, 100)\nendin", "i1 0 80000")
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	_, err := engine.Run(ctx, program, events, engine.Options{}, func([][]float64) error {
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestASinkErrorEndsTheRender(t *testing.T) {
	program, events := compile(t, header+"instr 1\nout oscili:a(1, 100)\nendin", "i1 0 80000")
	full := errors.New("the disk is full")
	if _, err := engine.Run(context.Background(), program, events, engine.Options{}, func([][]float64) error { return full }); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}
