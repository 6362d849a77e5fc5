package engine

import (
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/ugens"
)

// initialise runs the init pass and picks the path that it decided.
func (in *instance) initialise() error {
	n := in.note
	in.clock.Scratch = &n.worker.scratch
	n.current = in.caller
	for _, v := range in.code.PFields {
		in.memory[v.At], _ = n.P(v.PField)
	}
	if err := in.exec(in.code.Init, 0, nil); err != nil {
		return err
	}
	in.exportP3()
	in.path = in.code.Path(in.memory, in.clock.Ksmps, n.holds || n.p3 < 0 || in.inReinit)
	if in.path.Reinits && n.random == nil {
		n.random = n.engine.random.ForNote()
	}
	for _, use := range in.path.Units {
		if in.units[use.Site] == nil {
			in.initLate(use.Op)
		}
	}
	return nil
}

func (in *instance) exportP3() {
	if in != nil && in.p3 != nil && !in.note.reiniting {
		in.note.p3 = *in.p3
	}
}

// initLate prepares a unit that plays although the init pass jumped over it, without its init-time
// effects. If that cannot be done, the unit fails when it is reached, unless a reinit comes first.
func (in *instance) initLate(op *plan.Op) {
	n := in.note
	late := n.late
	n.late = true
	err := in.initSite(op)
	if n.late = late; err != nil {
		in.units[op.Site] = skipped{name: op.Name}
		n.exclusive = n.exclusive || op.InReinit && op.Effects&builtin.UsesBus != 0
	}
}

type skipped struct{ name string }

func (skipped) Init(*ugens.Init) error { return nil }
func (s skipped) Process(b *ugens.Block) {
	b.Fail("%s was never initialised: the init pass jumps over it", s.name)
}

// initSite runs the init-time work of an opcode.
func (in *instance) initSite(op *plan.Op) error {
	if op.Callee != nil {
		return in.initCall(op)
	}
	n := in.note
	n.current, n.op = in, op
	in.links[op.Link].next = 0
	if bytes, ok := n.claimed[site{in, op}]; ok {
		n.memory.Add(-bytes)
		delete(n.claimed, site{in, op})
	}
	w := n.worker
	c := &w.init
	setup := builtin.Setup(c)
	setup.MaxBlock = w.tile
	setup.Host, c.Ksmps, setup.Given, setup.Audio, setup.Line = n, in.clock.Ksmps, op.Given, op.Audio, &in.lines[op.Line]
	if b := &in.blocks[op.Site]; !op.HasUnit() {
		setup.Args, setup.Results = builtin.Wires(b).Args, builtin.Wires(b).Results
		return op.Form.Once(c)
	}
	// A unit starts once a note, when its block is seldom in the cache. Binding it anew is quicker.
	w.operands = in.homes(n.engine, in.homes(n.engine, w.operands[:0], op.Args), op.Results)
	setup.Args, setup.Results = slices.Clip(w.operands[:len(op.Args)]), w.operands[len(op.Args):]
	if _, failed := in.units[op.Site].(skipped); failed || in.units[op.Site] == nil {
		in.units[op.Site] = op.Form.New()
	}
	return in.units[op.Site].Init(c)
}

func (in *instance) setKsmps(value float64) error {
	outer := in.note.Ksmps
	if in.caller != nil {
		outer = in.caller.clock.Ksmps
	}
	switch {
	case value == 0:
	case !(value >= 1 && value <= float64(outer)) || outer%int(value) != 0 || in.caller == nil && int(value) != outer:
		return fmt.Errorf("setksmps needs a whole number that divides the caller's ksmps of %d, not %g", outer, value)
	default:
		in.clock.Ksmps = int(value)
	}
	return nil
}
