package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// instance is the state of one body in one note: the instrument, or a call of a user-defined opcode.
type instance struct {
	code    *plan.Code
	note    *note
	caller  *instance
	depth   int
	memory  []float64
	objects []wire.Object
	lines   []any
	p3      *float64 // where the body keeps p3, if it names it

	// By site:
	units  []ugens.Unit
	blocks []ugens.Block // bound to memory, for one period

	links []links // by Op.Link

	worn       bool // the audio signals in its memory may have been written
	inReinit   bool // a caller's reinit may initialise it again
	reinitRoot bool // its own reinit is running, which rireturn ends

	path  *plan.Path
	clock wire.Clock
}

// links is the shared state that one unit opened.
type links struct {
	ports []*port
	cells []cellLink
	next  int // the port that the running Init opens next
}

// newInstance returns a fresh instance. Only the scheduler, between periods, draws on the spare ones.
func (e *engine) newInstance(code *plan.Code, n *note, caller *instance) *instance {
	var in *instance
	if spare := e.spare[code]; n.reiniting || spare == nil || len(*spare) == 0 {
		in = e.makeInstance(code)
	} else if in = spare.take(); len(*spare) > 0 {
		(*spare)[len(*spare)-1].prefetch()
	}
	in.note, in.caller, in.depth, in.inReinit = n, caller, 0, false
	in.clock = wire.Clock{Ksmps: e.Ksmps, Periods: wire.Range{Hi: 1}}
	if caller != nil {
		in.depth = caller.depth + 1
	}
	if in.worn {
		copy(in.memory, code.Memory)
	} else {
		copy(in.memory, code.Memory[:code.Scalars])
	}
	in.worn = code.InitFillsAudio || caller != nil
	for i, v := range code.Objects {
		in.objects[i] = wire.Object{Text: v.Text}
	}
	return in
}

// prefetch readies what both an init pass and a worker use. Notes that start in quick succession would
// otherwise spend much of their time waiting for memory.
func (in *instance) prefetch() {
	simd.Prefetch(in.memory[:in.code.Scalars])
	simd.Prefetch(in.units)
	simd.Prefetch(in.links)
}

func (e *engine) makeInstance(code *plan.Code) *instance {
	in := &instance{
		code:    code,
		worn:    true,
		memory:  make([]float64, len(code.Memory)),
		objects: make([]wire.Object, len(code.Objects)),
		lines:   make([]any, code.Body.Lines+1),
		units:   make([]ugens.Unit, len(code.Sites)),
		blocks:  make([]ugens.Block, len(code.Sites)),
		links:   make([]links, code.Links+1),
	}
	total := 0
	for _, op := range code.Sites {
		total += len(op.Args) + len(op.Results)
	}
	room := make([]wire.Arg, 0, total)
	bind := func(vars []*plan.Var) []wire.Arg {
		from := len(room)
		room = in.homes(e, room, vars)
		return room[from:len(room):len(room)]
	}
	for i, op := range code.Sites {
		*builtin.Wires(&in.blocks[i]) = wire.Call{Args: bind(op.Args), Results: bind(op.Results), Audio: op.Audio}
		in.setClockOf(&in.blocks[i])
		in.units[i] = op.Kernel
	}
	for _, v := range code.PFields {
		if v.PField == 3 {
			in.p3 = &in.memory[v.At]
		}
	}
	return in
}

func (in *instance) setClockOf(b *ugens.Block) {
	if builtin.Wires(b).Clock, builtin.Wires(b).Own = &in.clock, &in.clock.Periods; builtin.Wires(b).Audio {
		builtin.Wires(b).Own = &in.clock.Frames
	}
}

// homes appends the storage of each variable to args.
func (in *instance) homes(e *engine, args []wire.Arg, vars []*plan.Var) []wire.Arg {
	from := len(args)
	args = slices.Grow(args, len(vars))[:from+len(vars)]
	for i, v := range vars {
		arg := &args[from+i]
		arg.Type, arg.Fixed, arg.Data, arg.Object = v.Type, v.Fixed, nil, nil
		in.setHome(e, arg, v)
	}
	return args
}

func (in *instance) setHome(e *engine, arg *wire.Arg, v *plan.Var) {
	if v.Width > 0 {
		arg.Data = in.memory[v.At : v.At+v.Width]
	} else {
		arg.Object = in.object(e, v)
	}
}

func (in *instance) object(e *engine, v *plan.Var) *wire.Object {
	if v.Global {
		return &e.globals[v.At].object
	}
	return &in.objects[v.At]
}

// recycle keeps the memory of an ended note's instances for later notes. No state carries over.
func (e *engine) recycle(in *instance) {
	for i, op := range in.code.Sites {
		if call, ok := in.units[i].(*call); ok {
			e.recycle(call.callee)
		}
		if op.Kernel == nil {
			in.units[i] = nil
		}
	}
	for i := range in.links {
		l := &in.links[i]
		l.ports, l.cells = l.ports[:0], l.cells[:0]
	}
	clear(in.lines)
	clear(in.objects)
	in.note, in.caller = nil, nil
	spare := e.spare[in.code]
	if spare == nil {
		spare = new(spares[instance])
		e.spare[in.code] = spare
	}
	spare.put(in)
}

// frame returns the frame of the piece that the instance has reached.
func (in *instance) frame() int64 {
	if n := in.note; !n.follows && !n.performing {
		return max(n.struck, n.frame)
	}
	return in.clock.Origin + int64(in.clock.Frames.Lo)
}
