package voice

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// callUnit is the unit of a user-defined opcode that recurses or has a ksmps of its own.
type callUnit struct {
	callee          *instance
	inputs, outputs []wire.Arg // the callee's variables
	plain           bool       // playPlain can do its work
	hasRows         bool       // for the call in hand
}

// Init is not used: a callee's init pass needs more than a ugens.Init.
func (c *callUnit) Init(*ugens.Init) error { return nil }

func (c *callUnit) prepare(b *ugens.Block) {
	c.callee.clock.Scratch, c.callee.clock.ReleaseAt = builtin.Wires(b).Clock.Scratch, builtin.Wires(b).Clock.ReleaseAt
}

func (c *callUnit) Process(b *ugens.Block) {
	in, outer := c.callee, builtin.Wires(b).Clock
	v := in.voice
	c.prepare(b)
	for i := range c.inputs {
		switch input, arg := c.inputs[i].Object, &builtin.Wires(b).Args[i]; {
		case input == nil || arg.Fixed:
		case in.calledBy.Args[i].Lent:
			show(input, arg.Object)
		default:
			if outer.Err = in.copyObject(in.calledBy, input, arg.Object); outer.Err != nil {
				return
			}
		}
	}
	if c.hasRows {
		outer.Err = c.playWide(b)
		c.returnRows()
	} else if several := b.Periods() > 1 || outer.Ksmps >= 4*in.clock.Ksmps; several && (!v.stepsOnly || in.code.Effects == 0 && !v.worker.Lockstep) {
		outer.Err = c.playWide(b)
	} else {
		outer.Err = c.playPeriods(b)
	}
	for i, result := range builtin.Wires(b).Results {
		if !result.Type.Numeric() && !result.Fixed && outer.Err == nil {
			outer.Err = in.copyObject(in.calledBy, result.Object, c.outputs[i].Object)
		}
	}
}

// playPlain is Process for one period of the caller, where the callee has the same ksmps and its
// arguments and results need no conversion and no copy of an object.
func (c *callUnit) playPlain(caller *instance) error {
	in, op, outer := c.callee, c.callee.calledBy, &caller.clock
	clock, lo, hi := &in.clock, outer.Frames.Lo, outer.Frames.Hi
	clock.Origin, clock.Frames, clock.Periods, clock.Scratch, clock.ReleaseAt = outer.Origin, outer.Frames, wire.Range{Hi: 1}, outer.Scratch, outer.ReleaseAt
	for i, to := range in.code.Inputs {
		switch from := op.Args[i]; {
		case to.Fixed:
		case to.Width == 1:
			in.memory[to.At] = caller.memory[from.At]
		case to.Width > 1:
			copy(in.memory[to.At:][lo:hi], caller.memory[from.At:][lo:hi])
		case !from.Fixed:
			show(&in.objects[to.At], &caller.objects[from.At])
		}
	}
	if err := in.exec(in.path.Period, 0, nil); err != nil {
		return err
	}
	for i, to := range op.Results {
		switch from := in.code.Outputs[i]; {
		case to.Width > 1:
			copy(caller.memory[to.At:][lo:hi], in.memory[from.At:][lo:hi])
		case to.Type.Kind != wire.I && to.Width == 1:
			caller.memory[to.At] = in.memory[from.At]
		}
	}
	return nil
}

// playPeriods runs the callee for each of its own periods in the block.
func (c *callUnit) playPeriods(b *ugens.Block) error {
	in, outer := c.callee, builtin.Wires(b).Clock
	clock, ksmps := &in.clock, in.clock.Ksmps
	clock.Periods = wire.Range{Hi: 1}
	for lo := outer.Frames.Lo; lo < outer.Frames.Hi; {
		start, period := lo, outer.Periods.Lo
		if lo > 0 {
			start, period = lo-lo%ksmps, lo/outer.Ksmps
		}
		hi := min(start+ksmps, outer.Frames.Hi)
		clock.Origin, clock.Frames = outer.Origin+int64(start), wire.Range{Lo: lo - start, Hi: hi - start}
		for i := range c.inputs {
			switch to, from := &c.inputs[i], &builtin.Wires(b).Args[i]; {
			case to.Fixed || !to.Type.Numeric():
			case from.Type.Kind == wire.A:
				copy(to.Data[lo-start:], from.Data[lo:hi])
			case from.Type.Kind == wire.K:
				simd.Fill(to.Data, from.Data[period])
			default:
				simd.Fill(to.Data, from.Data[0])
			}
		}
		if err := in.exec(in.path.Period, 0, nil); err != nil {
			return err
		}
		for i := range builtin.Wires(b).Results {
			switch to, from := &builtin.Wires(b).Results[i], &c.outputs[i]; to.Type {
			case wire.Type{Kind: wire.A}:
				copy(to.Data[lo:hi], from.Data[lo-start:])
			case wire.Type{Kind: wire.K}:
				to.Data[period] = from.Data[0]
			}
		}
		lo = hi
	}
	return nil
}

// playWide runs the callee's wide plan on the frames of the block.
func (c *callUnit) playWide(b *ugens.Block) error {
	w, wide := c.callee.voice.worker, c.callee.path.Wide()
	defer w.giveBack(wide.Buffers)
	t := c.enter(b, w.borrow(wide.Buffers))
	if err := c.callee.playTile(wide, &t); err != nil {
		return err
	}
	c.leave(b, t.buffers)
	return nil
}

// playCalls plays a step that calls an opcode, for all the players whose callees take one path.
func (w *Worker) playCalls(steps []plan.Step, callers []*player) {
	step, path := &steps[0], (*plan.Path)(nil)
	callOf := func(p *player) (*callUnit, *ugens.Block) {
		c, _ := p.units[step.Op.Site].(*callUnit)
		return c, &p.tile.blocks[step.Block]
	}
	var room [MaxGang]*player
	joined, callees := room[:0], w.enrol()
	defer w.dismiss()
	for _, p := range append(joined, callers...) { // a copy, since the callees use the worker's list again
		c, b := callOf(p)
		if c == nil || path != nil && c.callee.path != path {
			p.playSteps(steps)
			continue
		}
		path = c.callee.path
		p.setClock(&p.tile, p.tile.frames)
		c.prepare(b)
		joined, callees = append(joined, p), append(callees, player{instance: c.callee, tile: c.enter(b, w.borrow(path.Wide().Buffers))})
	}
	if path == nil {
		return
	}
	w.playPlan(path.Wide(), callees)
	for i, p := range joined {
		if p.err = callees[i].err; p.err == nil {
			c, b := callOf(p)
			c.leave(b, callees[i].buffers)
		}
	}
	w.giveBack(len(joined) * path.Wide().Buffers)
}

// enter returns the callee's tile for a block, with the inputs in its buffers.
func (c *callUnit) enter(b *ugens.Block, buffers [][]float64) tile {
	in, outer := c.callee, builtin.Wires(b).Clock
	t := tile{origin: outer.Origin, frames: outer.Frames, buffers: buffers}
	lo, hi, ratio := outer.Frames.Lo, outer.Frames.Hi, outer.Ksmps/in.clock.Ksmps
	for i, input := range in.path.Wide().Inputs {
		if input.Buffer < 0 {
			continue
		}
		to, each := t.buffers[input.Buffer], ratio
		if input.Type.Kind == wire.A {
			each = outer.Ksmps
		}
		if builtin.Wires(b).Args[i].Type.Kind == wire.A {
			copy(to[lo:hi], builtin.Wires(b).Args[i].Data[lo:hi])
		} else {
			simd.Hold(to[outer.Periods.Lo*each:], b.Control(i), each)
		}
	}
	return t
}

// leave copies the callee's outputs to the block.
func (c *callUnit) leave(b *ugens.Block, buffers [][]float64) {
	in, lo, hi := c.callee, builtin.Wires(b).Clock.Frames.Lo, builtin.Wires(b).Clock.Frames.Hi
	for i, output := range in.path.Wide().Outputs[:len(builtin.Wires(b).Results)] {
		switch kind := builtin.Wires(b).Results[i].Type; {
		case !kind.Numeric() || kind.Kind == wire.I:
		case output.Buffer < 0:
			simd.Fill(b.Out(i), in.memory[output.Var.At])
		case kind.Kind == wire.A:
			copy(b.Out(i), buffers[output.Buffer][lo:hi])
		default:
			out := b.Out(i)
			for k := range out {
				_, end := b.Period(k)
				out[k] = buffers[output.Buffer][(lo+end-1)/in.clock.Ksmps]
			}
		}
	}
}
