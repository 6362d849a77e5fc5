package voice

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// instance is the state of one body in one voice: the instrument, or a call of a user-defined opcode.
type instance struct {
	code     *plan.Code
	voice    *Voice
	caller   *instance
	calledBy *plan.Op
	depth    int
	memory   []float64
	objects  []wire.Object
	rows     []*rows // by object, once one is lent for a tile
	lines    []any
	links    []mix.Link // by slot
	p3       *float64   // where the body keeps p3, if it names it

	nest     *nest // of the subinstr call in which it stands, if any
	nextNest *nest // for its next call

	// By site:
	units  []ugens.Unit
	sites  []*site
	blocks []ugens.Block // bound to memory, for one period

	dirty      bool // the audio signals in its memory may have been written
	inReinit   bool // a caller's reinit may initialise it again
	reinitRoot bool // its own reinit is running, which rireturn ends

	stopwatch *stopwatch // during a timed tile
	path      *plan.Path
	clock     wire.Clock
}

// Stock keeps the voices and instances of ended notes for later ones, so that a cloud of short notes
// makes little garbage. Only the scheduler's worker has one.
type Stock struct {
	voices    []*Voice
	instances map[*plan.Code]*[]*instance
	bytes     int64 // of the instances
}

// instanceBytes estimates the memory of an instance, with that of its units' own fields.
func instanceBytes(code *plan.Code) int64 {
	return int64(8*len(code.Memory) + 384*len(code.Sites) + 160*len(code.Objects) + 1024)
}

// NewVoice returns a voice for Strike, on the scheduler's worker.
func (w *Worker) NewVoice(code *plan.Code) (*Voice, error) {
	var v *Voice
	if last := len(w.stock.voices) - 1; last >= 0 {
		v, w.stock.voices = w.stock.voices[last], w.stock.voices[:last]
	} else {
		v = new(Voice)
	}
	room := Needs{Uses: v.Uses[:0], tables: v.tables[:0]}
	*v = Voice{world: w.world, worker: w, pass: starting, Needs: room, ending: ending{stoppedAt: Never, releasedAt: Never}}
	var err error
	v.root, err = v.newInstance(code, nil, "the note")
	return v, err
}

// newInstance returns a fresh instance. Only an init pass draws on the stock.
func (v *Voice) newInstance(code *plan.Code, caller *instance, what string) (in *instance, err error) {
	if v.pass == starting {
		in = v.worker.stock.take(code)
	}
	if in == nil {
		if err = v.take(float64(instanceBytes(code)), what); err != nil {
			return nil, err
		}
		in = makeInstance(v.world, code)
	}
	in.voice, in.caller, in.depth, in.inReinit = v, caller, 0, false
	in.clock = wire.Clock{Ksmps: v.world.Ksmps, Periods: wire.Range{Hi: 1}}
	if in.nest, in.nextNest = nil, nil; caller != nil {
		in.depth = caller.depth + 1
	}
	if in.dirty {
		copy(in.memory, code.Memory)
	} else {
		copy(in.memory, code.Memory[:code.Scalars])
	}
	in.dirty = code.InitFillsAudio || caller != nil
	for i, x := range code.Objects {
		in.objects[i] = wire.Object{Text: x.Text}
	}
	return in, nil
}

func (s *Stock) take(code *plan.Code) *instance {
	spare := s.instances[code]
	if spare == nil || len(*spare) == 0 {
		return nil
	}
	last := len(*spare) - 1
	in := (*spare)[last]
	*spare, s.bytes = (*spare)[:last], s.bytes-instanceBytes(code)
	return in
}

// EmptyStock gives the memory of the spare instances back to the budget.
func (w *Worker) EmptyStock() {
	w.world.Memory.Release(w.stock.bytes)
	w.stock = Stock{}
}

func makeInstance(w *World, code *plan.Code) *instance {
	in := &instance{
		code:    code,
		dirty:   true,
		memory:  make([]float64, len(code.Memory)),
		objects: make([]wire.Object, len(code.Objects)),
		lines:   make([]any, code.Body.Lines+1),
		links:   make([]mix.Link, len(code.Cells)),
		units:   make([]ugens.Unit, len(code.Sites)),
		sites:   make([]*site, len(code.Sites)),
	}
	sites := make([]site, len(code.Sites))
	for i, op := range code.Sites {
		sites[i] = site{in: in, op: op}
		in.sites[i], in.units[i] = &sites[i], op.Kernel
	}
	for i, global := range code.Cells {
		in.links[i].Cell = w.Globals[global].Cell
	}
	in.bindSites(w)
	return in
}

// bindSites gives each site a block on the instance's own memory.
func (in *instance) bindSites(w *World) {
	total := 0
	for _, op := range in.code.Sites {
		total += len(op.Args) + len(op.Results)
	}
	room := make([]wire.Arg, 0, total)
	bind := func(vars []*plan.Var) []wire.Arg {
		from := len(room)
		room = in.homes(w, room, vars)
		return room[from:len(room):len(room)]
	}
	in.blocks = make([]ugens.Block, len(in.code.Sites))
	for i, op := range in.code.Sites {
		*builtin.Wires(&in.blocks[i]) = wire.Call{Args: bind(op.Args), Results: bind(op.Results), Audio: op.Audio}
		in.setClockOf(&in.blocks[i])
	}
	for _, x := range in.code.PFields {
		if x.PField == 3 {
			in.p3 = &in.memory[x.At]
		}
	}
}

func (in *instance) setClockOf(b *ugens.Block) {
	call := builtin.Wires(b)
	if call.Clock, call.Own = &in.clock, &in.clock.Periods; call.Audio {
		call.Own = &in.clock.Frames
	}
}

// homes appends the storage of each variable to args.
func (in *instance) homes(w *World, args []wire.Arg, vars []*plan.Var) []wire.Arg {
	from := len(args)
	args = slices.Grow(args, len(vars))[:from+len(vars)]
	for i, x := range vars {
		arg := &args[from+i]
		arg.Type, arg.Fixed, arg.Data, arg.Object = x.Type, x.Fixed, nil, nil
		in.setHome(w, arg, x)
	}
	return args
}

func (in *instance) setHome(w *World, arg *wire.Arg, x *plan.Var) {
	if x.Width > 0 {
		arg.Data = in.memory[x.At : x.At+x.Width]
	} else {
		arg.Object = in.object(w, x)
	}
}

func (in *instance) object(w *World, x *plan.Var) *wire.Object {
	if x.Global {
		return &w.Globals[x.At].Object.Object
	}
	return &in.objects[x.At]
}

// Recycle puts a voice that has ended in stock. No state carries over.
func (w *Worker) Recycle(v *Voice) {
	v.End(false)
	w.stock.put(v.root)
	w.stock.voices = append(w.stock.voices, v)
}

func (s *Stock) put(in *instance) {
	for i, op := range in.code.Sites {
		if op.Kernel != nil {
			continue
		}
		if c, ok := in.units[i].(*callUnit); ok {
			s.put(c.callee)
		}
		if in.units[i] = nil; op.Link != 0 || op.HasUnit() {
			if h := in.sites[i].held; h != nil {
				h.ports, h.cells, h.recorder = h.ports[:0], h.cells[:0], nil
			}
		}
	}
	clear(in.lines)
	clear(in.objects)
	clear(in.rows)
	in.voice, in.caller = nil, nil
	spare := s.instances[in.code]
	if spare == nil {
		if spare = new([]*instance); s.instances == nil {
			s.instances = map[*plan.Code]*[]*instance{}
		}
		s.instances[in.code] = spare
	}
	*spare, s.bytes = append(*spare, in), s.bytes+instanceBytes(in.code)
}

// frame returns the frame of the piece that the instance has reached.
func (in *instance) frame() int64 {
	if v := in.voice; v.pass == starting {
		return v.note.Struck
	}
	return in.clock.Origin + int64(in.clock.Frames.Lo)
}
