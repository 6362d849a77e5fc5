package bus_test

import (
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/source"
)

func TestRoutingStaysWide(t *testing.T) {
	const orchestra = `
connect 1, "out", 2, "in"
MixerSetLevel_i 1, 1, .5
instr 1
asig poscil .1, 440
outleta "out", asig
outletk "out", line:k(0, p3, 1)
MixerSend asig, 1, 1, 0
endin
instr 2
asig inleta "in"
kgain inletk "in"
out asig * kgain + MixerReceive(1, 0)
MixerClear
endin`
	program, problems := front.CompileOrchestra(source.Whole("test.orc", orchestra), source.Env{}, front.OrchestraOptions{Opcodes: builtin.All()})
	events, more := front.ParseScore(source.Whole("test.sco", "i1 0 .5\ni1 .2 .5\ni2 0 1"), source.Env{}, front.ScoreOptions{})
	if problems.Failed() || more.Failed() {
		t.Fatal(problems, more)
	}
	findings, whole := engine.Rehearse(t.Context(), program, events, engine.Options{})
	if !whole {
		t.Error("the rehearsal gave up")
	}
	for _, f := range findings {
		t.Error(f.Text)
	}
}
