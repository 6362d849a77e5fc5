package voice

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/ugens"
)

// runInit runs the init pass.
func (in *instance) runInit() error {
	v := in.voice
	in.clock.Scratch = &v.worker.scratch
	in.caller.exportP3()
	for _, x := range in.code.PFields {
		if x.PField == 3 {
			in.memory[x.At] = v.P3
		} else {
			in.memory[x.At], _ = in.field(x.PField)
		}
	}
	if err := in.exec(in.code.Init, 0, nil); err != nil {
		return err
	}
	in.exportP3()
	return nil
}

// choosePath picks the path that the init pass has decided.
func (in *instance) choosePath() {
	v := in.voice
	in.path = in.code.Path(in.memory, in.clock.Ksmps, v.Holds || v.P3 < 0 || in.inReinit)
	if in.path.Reinits {
		v.ownRandom()
	}
	for _, use := range in.path.Units {
		if in.units[use.Site] == nil {
			in.initLate(use.Op)
		}
	}
}

func (in *instance) exportP3() {
	if in != nil && in.p3 != nil && in.voice.pass == starting {
		in.voice.P3 = *in.p3
	}
}

// initLate prepares a unit that plays although the init pass jumped over it, without its init-time
// effects. If that cannot be done, the unit fails when it is reached, unless a reinit comes first.
func (in *instance) initLate(op *plan.Op) {
	v := in.voice
	late := v.late
	v.late = true
	for _, arg := range op.Args {
		if arg.Shows != nil {
			in.view(arg)
		}
	}
	err := in.initSite(op)
	if v.late = late; err != nil {
		in.units[op.Site] = skipped{name: op.Name}
		if v.pass == starting && op.InReinit && op.Effects&builtin.UsesBus != 0 {
			v.Exclusive = true
		}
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
	w := in.voice.worker
	c, setup := &w.init, builtin.Setup(&w.init)
	if op.HasUnit() { // a unit starts once a note, when its block is seldom in the cache; binding it anew is quicker
		w.operands = in.homes(w.world, in.homes(w.world, w.operands[:0], op.Args), op.Results)
		setup.Args, setup.Results = slices.Clip(w.operands[:len(op.Args)]), w.operands[len(op.Args):]
		if op.Resumes != nil && in.units[op.Site] == nil {
			in.resume(op, setup.Args)
		}
	} else {
		call := builtin.Wires(&in.blocks[op.Site])
		setup.Args, setup.Results = call.Args, call.Results
	}
	s := in.sites[op.Site]
	setup.Host, c.Ksmps, setup.Given, setup.Audio, setup.Line = s, in.clock.Ksmps, op.Given, op.Audio, &in.lines[op.Line]
	before := s.reopen()
	var err error
	if !op.HasUnit() {
		err = op.Form.Once(c)
	} else {
		if _, failed := in.units[op.Site].(skipped); failed || in.units[op.Site] == nil {
			in.units[op.Site] = op.Form.New()
		}
		err = in.units[op.Site].Init(c)
	}
	if before > 0 && s.bytes == 0 { // it has kept its memory
		err = cmp.Or(err, s.Reserve(float64(before), op.Name))
	}
	if in.clock.Err != nil {
		err, in.clock.Err = cmp.Or(err, in.clock.Err), nil
	}
	return err
}

// reopen readies a site for Init, and returns the bytes that it held.
func (s *site) reopen() (bytes int64) {
	if h := s.held; h != nil {
		if h.nextPort, h.nextCell = 0, 0; h.bytes > 0 {
			s.in.voice.world.Memory.Release(h.bytes)
			bytes, h.bytes = h.bytes, 0
		}
	}
	return bytes
}

func (in *instance) setKsmps(value float64) error {
	outer := in.voice.world.Ksmps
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
