package conformance

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/ugens"
)

// formID names a form in any copy of the registry.
type formID struct {
	opcode string
	index  int
}

func (id formID) String() string {
	return id.opcode + ": " + vocabulary()[id.opcode].Forms[id.index].Signature
}

// everyForm includes the forms that only the compiler calls, and leaves out those in whose place it always calls them.
func everyForm() (forms []formID) {
	for name, op := range vocabulary() {
		for i := range op.Forms {
			if name == op.Name && vocabulary()["#named "+name] == nil && vocabulary()["#with instruments "+name] == nil {
				forms = append(forms, formID{name, i})
			}
		}
	}
	slices.SortFunc(forms, func(a, b formID) int { return cmp.Or(cmp.Compare(a.opcode, b.opcode), a.index-b.index) })
	return forms
}

// rewrite returns the built-in opcodes with changed copies of some forms.
func rewrite(forms []formID, change func(formID, *builtin.Form)) builtin.Registry {
	registry := builtin.All()
	for _, id := range forms {
		if op := *registry[id.opcode]; registry[id.opcode] == vocabulary()[id.opcode] {
			op.Forms = slices.Clone(op.Forms)
			registry.Add(&op)
		}
		change(id, &registry[id.opcode].Forms[id.index])
	}
	return registry
}

// tracer has a registry that tells which forms a case starts. It serves one case at a time.
type tracer struct {
	opcodes builtin.Registry
	ids     map[*builtin.Form]formID

	sync.Mutex
	started, awaited map[formID]bool
	stop             context.CancelFunc
}

func newTracer() *tracer {
	tr := &tracer{ids: map[*builtin.Form]formID{}}
	tr.opcodes = rewrite(everyForm(), func(id formID, form *builtin.Form) {
		tr.ids[form] = id
		switch plain := *form; {
		case plain.New != nil:
			form.New = func() ugens.Unit { tr.mark(id); return plain.New() }
		case plain.Once != nil:
			form.Once = func(c *ugens.Init) error { tr.mark(id); return plain.Once(c) }
		default:
			form.Func, form.Vector = func(x float64) float64 { tr.mark(id); return plain.Func(x) }, nil
		}
	})
	return tr
}

func (tr *tracer) mark(id formID) {
	tr.Lock()
	defer tr.Unlock()
	if tr.started[id] = true; tr.awaited[id] {
		if delete(tr.awaited, id); len(tr.awaited) == 0 {
			tr.stop()
		}
	}
}

// trace returns the forms that a case starts. It plays only until all that its code calls have started, apart from the known ones.
func (tr *tracer) trace(t *testing.T, c testCase, known map[formID]bool) map[formID]bool {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	tr.started, tr.awaited, tr.stop = map[formID]bool{}, map[formID]bool{}, stop
	compiled, err := c.compile(tr.opcodes)
	if err != nil {
		t.Errorf("%s: %s", c, piecetest.Explain(err))
		return nil
	}
	program := compiled.piece.Program
	bodies := append(slices.Collect(maps.Values(program.Instruments)), program.Setup)
	for i := 0; i < len(bodies); i++ {
		for _, op := range bodies[i].Code {
			if id, traced := tr.ids[op.Form]; traced && !known[id] && !tr.started[id] {
				tr.awaited[id] = true
			}
			if op.Code == ir.CallUser && !slices.Contains(bodies, op.Callee) {
				bodies = append(bodies, op.Callee)
			}
		}
	}
	if len(tr.awaited) > 0 {
		if _, err := compiled.play(ctx, engine.Options{BlockTiming: true, Lockstep: true}); err != nil && ctx.Err() == nil {
			t.Errorf("%s: %s", c, piecetest.Explain(err))
		}
	}
	return tr.started
}

func TestEveryFormIsReached(t *testing.T) {
	t.Parallel()
	tr, reached := newTracer(), map[formID]bool{}
	for _, c := range everyCase(t) {
		maps.Copy(reached, tr.trace(t, c, reached))
	}
	failing := newCase("a tap without a line")
	failing.orchestra = "out deltap(.1)"
	piecetest.Refused(t, failing.orchestra, failing.fullScore(), "deltap has no delayr before it")
	maps.Copy(reached, tr.trace(t, failing, reached))

	forms := everyForm()
	for _, id := range forms {
		if !reached[id] {
			t.Errorf("no example or case starts %s", id)
		}
	}
	t.Logf("%d of %d forms are reached", len(reached), len(forms))
}

func TestAFormThatIsOnlyCompiledIsNotReached(t *testing.T) {
	c := newCase("")
	c.orchestra = "instr 1\nout noise:a(1, 0)\nendin\ninstr 2\nout dust:a(1, 9)\nendin"
	started := map[string]bool{}
	for id := range newTracer().trace(t, c, nil) {
		started[id.opcode] = true
	}
	if !maps.Equal(started, map[string]bool{"noise": true, "out": true}) {
		t.Errorf("started %v", started)
	}
}
