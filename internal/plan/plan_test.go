package plan_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/source"
	_ "github.com/fmrender/fmrender/orchestra" // for package front
	_ "github.com/fmrender/fmrender/ugens/all"
)

func compile(t *testing.T, body string) *ir.Program {
	t.Helper()
	text := "ksmps = 8\ngasend init 0\ninstr 1\n" + body + "\nendin"
	program, problems := front.CompileOrchestra(source.Whole("test.orc", text), source.Env{}, front.OrchestraOptions{Opcodes: builtin.All()})
	if problems.Failed() {
		t.Fatal(problems)
	}
	return program
}

// pathOf returns the path on which every condition holds.
func pathOf(t *testing.T, body string) *plan.Path {
	t.Helper()
	program := compile(t, body)
	code := plan.NewLibrary(program, func(int) float64 { return 0 }, plan.Mode{}).Code(program.Instruments[1])
	return code.Path(slices.Repeat([]float64{1}, len(code.Memory)), 8, false)
}

// outline lists the steps of a plan: a region in brackets, a delay loop in braces.
func outline(steps []plan.Step) string {
	var parts []string
	for _, step := range steps {
		switch {
		case step.Loop != nil:
			parts = append(parts, "{"+outline(step.Loop)+"}")
		case step.Kind == plan.Region:
			var names []string
			for _, in := range step.Period {
				if in.Op != nil {
					names = append(names, in.Op.Name)
				}
			}
			parts = append(parts, "["+strings.Join(names, " ")+"]")
		case step.Kind != plan.Spread:
			parts = append(parts, step.Op.Name)
		}
	}
	return strings.Join(parts, " ")
}

func TestOnlyWhatMustStepDoes(t *testing.T) {
	for _, c := range []struct{ name, body, want string }{
		{"a chain", "a1 oscili 1, 440\na1 tone a1, 900\nout a1", "oscili tone out"},
		{"unread results", "a1 oscili 1, 440\na2 tone a1, 900\nout a1", "oscili out"},
		{"an i-rate branch", "if p4 == 1 then\na1 oscili 1, 440\nelse\na1 rand 1\nendif\nout a1", "oscili out"},
		{"feedback", "a1 init 0\na2 oscili 1, 440\na1 = sin(a1 + a2)\nout tone:a(a1, 900)", "oscili [+ sin] tone out"},
		{"a k-rate branch", "k1 line 0, 1, 1\nk2 = 220\nif k1 == 1 then\nk2 = 440\nendif\nout oscili:a(1, k2)", "line = == [if =] oscili out"},
		{"a delay without feedback", "a1 delayr .1\ndelayw oscili:a(1, 440)\nout a1", "oscili delayw delayr out"},
		{"a delay with feedback", "a1 delayr .1\ndelayw oscili:a(1, 440) + a1\nout a1", "oscili {delayr + delayw} out"},
		{"a gain before a sum", "out oscili:a(1, 440) * p4", "oscili out"},
		{"gains before an addition", "out oscili:a(1, 440) * p4 - oscili:a(1, 660) * p5", "oscili oscili - out"},
		{"an offset before a frequency", "out oscili:a(1, p4 + oscili:a(90, 440))", "oscili oscili out"},
		{"one tracker for a signal", "a1 oscili 1, 440\nout DFM(a1, 1, 2) + HFM(a1, 1, 2)", "oscili pitch tracker DFM HFM + out"},
		{"a tracker for each signal", "a1 oscili 1, 440\na1 DFM a1, 1, 2\nout HFM(a1, 1, 2)", "oscili pitch tracker DFM pitch tracker HFM out"},
		{"a send", "gasend = gasend + oscili:a(1, 440)", "oscili gasend +="},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := outline(pathOf(t, c.body).Wide().Steps); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestJointsHoldWhatWaitsForItself(t *testing.T) {
	const noise = "a1 rand 1\n"
	for _, c := range []struct{ name, body, want string }{
		{"filters in parallel", noise + "out butlp(a1 * a1, 900) + buthp(a1 + 1, 900)", "butterlp butterhp"},
		{"filters in series", noise + "out butlp(buthp(a1, 900), 900)", "butterhp, butterlp"},
		{"two forms of filter", noise + "out tone:a(a1, 900) + butlp(a1, 900) + reson:a(a1, 900, 90)", "tone reson, butterlp"},
		{"control feedback", "k1 init 0\nk1 = sin(k1 + 1)\nout a(k1)", "[+ sin]"},
		{"a loop", "k1 = 0\nwhile k1 < 3 do\nk1 += 1\nod\nout a(k1)", "[< if + goto]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			wide := pathOf(t, c.body).Wide()
			var joints []string
			for _, joint := range wide.Joints {
				joints = append(joints, outline(wide.Steps[joint.Lo:joint.Hi]))
			}
			if got := strings.Join(joints, ", "); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestALeaderRunsAheadWithWhatItDoesNotShare(t *testing.T) {
	ahead := pathOf(t, "a1 oscili 1, 440\ngklevel rms a1\nout tone:a(a1 + gasend, 900)\nendin\ninstr 2\nprintk2 gklevel").Ahead()
	if got, want := outline(append(ahead.Early.Steps, ahead.Late)), "oscili rms [gklevel = gasend + tone out]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestADivisionPipesWhatCrossesIt(t *testing.T) {
	path := pathOf(t, "a1 oscili 1, 440\nk1 rms a1\nout tone:a(a1 + gasend, 900) * k1")
	reads := path.Ops[slices.IndexFunc(path.Ops, func(op *plan.Op) bool { return op.Name == "gasend" })]
	d := path.Before([]*plan.Op{reads}, nil)
	got := outline(d.Front.Wide().Steps) + " | " + outline(d.Back.Wide().Steps)
	if want := "oscili pass a1 rms pass k1 | receive a1 receive k1 gasend + tone * out"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestHalvesAreEven(t *testing.T) {
	const spectral = "f1 pvsanal oscili:a(1, 440), 1024, 256, 1024, 1\nf2 pvscale f1, 2\nout pvsynth(f2)"
	for _, c := range []struct {
		name, body string
		times      map[string]int64
		want       string
	}{
		{"a chain", "out comb(vco2(1, 99), 1, .1)", map[string]int64{"vco2": 50e3, "comb": 40e3}, "vco2 pass an expression | receive an expression comb out"},
		{"one heavy unit", "out comb(vco2(1, 99), 1, .1)", map[string]int64{"vco2": 9e3, "comb": 80e3}, ""},
		{"feedback", "a1 init 0\na1 comb vco2(1, 99 + k(a1)), 1, .1\nout a1", map[string]int64{"vco2": 50e3, "comb": 40e3}, ""},
		{"spectra", spectral, map[string]int64{"pvsanal": 50e3, "pvscale": 9e3, "pvsynth": 40e3},
			"oscili [pvsanal pass f1] | [receive f1 pvscale f2 pvsynth] out"},
	} {
		path, times, got := pathOf(t, c.body), make([]int64, 99), ""
		for _, op := range path.Ops {
			times[op.Index] = c.times[op.Name]
		}
		if d := path.Halve(times); d != nil {
			got = outline(d.Front.Wide().Steps) + " | " + outline(d.Back.Wide().Steps)
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestACallThatBorrowsAnArrayRunsWide(t *testing.T) {
	path := pathOf(t, `kamps[] init 2
kamps[0] = line:k(0, 1, 1)
out Bank(kamps, 1)
endin
opcode Bank, a, k[]i
kamps[], inth xin
asig oscili kamps[inth], 440
if inth > 0 then
asig += Bank(kamps, inth - 1)
endif
xout asig
endop
instr 2`)
	if got := outline(path.Wide().Steps); !strings.HasSuffix(got, "] Bank out") {
		t.Errorf("got %s", got)
	}
}

func TestANoteReadsItsOwnStoreWithoutTheGlobal(t *testing.T) {
	path := pathOf(t, "gklevel line 0, 1, 1\nout a(gklevel)")
	if len(path.Globals) != 1 || !path.Globals[0].Writes {
		t.Errorf("it uses %+v", path.Globals)
	}
}

func TestBuffersAreReused(t *testing.T) {
	program := compile(t, "a1 oscili 1, 440\n"+strings.Repeat("a1 tone a1 * .5 + 1, 900\n", 50)+"out a1")
	code := plan.NewLibrary(program, nil, plan.Mode{}).Code(program.Instruments[1])
	if got := code.Path(code.Memory, 8, false).Wide().Buffers; got > 2 {
		t.Errorf("a chain takes %d buffers, want 2", got)
	}
}

func TestDOTGivesTheReasonForStepping(t *testing.T) {
	dot := plan.DOT(compile(t, "aback init 0\nif p4 == 1 then\nasig oscili 1, 440\nelse\nasig rand 1\nendif\naback = asig + aback * .5\nout aback"), 1, nil)
	for _, want := range []string{`digraph "instr 1"`, "period by period: feedback through aback", `label="aback" style=dashed`, "oscili", "rand"} {
		if !strings.Contains(dot, want) {
			t.Errorf("the graph lacks %q:\n%s", want, dot)
		}
	}
	if strings.Contains(dot, "branch") {
		t.Errorf("an i-rate branch is marked as stepping:\n%s", dot)
	}
}
