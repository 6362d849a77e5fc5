package voice

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
)

// In Csound a note takes over the memory of an ended note of its instrument. A piece can tell in two
// ways: by reading a variable that it has not set, and by asking an opcode to keep its state.

// inherit copies the variables that the instance may read before it sets them.
func (in *instance) inherit(from *Voice) {
	if from == nil {
		return
	}
	in.dirty = true
	for _, x := range in.code.Leftovers {
		copy(in.memory[x.At:][:x.Width], from.root.memory[x.At:])
	}
}

// resume takes over the predecessor's unit for op, with all that it holds, if an argument asks for that.
func (in *instance) resume(op *plan.Op, args []wire.Arg) {
	v := in.voice
	if v.pass != starting || v.note.Tied || !slices.ContainsFunc(op.Resumes, func(r plan.Resume) bool { return r.Asks(args[r.Arg].Data[0]) }) {
		return
	}
	from := v.worker.Scheduler.Predecessor(true)
	if from == nil {
		return
	}
	old := in.counterpart(from)
	if old == nil || old.units[op.Site] == nil || old.clock.Ksmps != in.clock.Ksmps {
		return
	}
	mine, s := in.sites[op.Site], old.sites[op.Site]
	in.sites[op.Site], s.in, old.sites[op.Site], mine.in = s, in, mine, old
	in.units[op.Site], old.units[op.Site] = old.units[op.Site], nil
	if op.Effects&builtin.OpensLine != 0 {
		in.lines[op.Line] = old.lines[op.Line]
	}
	if s.held != nil {
		s.hold()
	}
	for _, t := range from.tables {
		if t.site == s {
			v.tables = append(v.tables, t)
		}
	}
	v.AnyTable = v.AnyTable || from.AnyTable
}

// counterpart returns the instance of another voice that the same calls lead to, or nil.
func (in *instance) counterpart(other *Voice) *instance {
	if in.caller == nil {
		return other.root
	}
	if caller := in.caller.counterpart(other); caller != nil {
		if c, ok := caller.units[in.calledBy.Site].(*callUnit); ok {
			return c.callee
		}
	}
	return nil
}
