package voice

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// tile is the frames of one pass through a wide plan. Index 0 of its buffers is frame origin of the
// piece, which lies on the control grid.
type tile struct {
	origin  int64
	frames  wire.Range
	buffers [][]float64
	blocks  []ugens.Block // of the plan's steps
}

// minLoopFrames is the shortest run for which a delay loop is quicker wide than period by period.
const minLoopFrames = 12

// setClock describes frames of a tile to the units.
func (in *instance) setClock(t *tile, frames wire.Range) {
	c := &in.clock
	c.Origin, c.Frames, c.Periods = t.origin, frames, frames
	if k := uint32(c.Ksmps); k > 1 {
		c.Periods = wire.Range{Lo: int(uint32(frames.Lo) / k), Hi: int((uint32(frames.Hi) + k - 1) / k)}
	}
}

func (in *instance) playStep(step *plan.Step, t *tile, frames wire.Range) error {
	v, op := in.voice, step.Op
	if step.Kind == plan.Spread {
		out := step.Results[0]
		mix.Repeat(t.buffers[out.Buffer][:frames.Hi], in.memory[out.Var.At:][:in.clock.Ksmps])
		return nil
	}
	if v.stoppedAt < Never && in.caller == nil { // what precedes the turnoff in the text plays one period more
		end := v.stoppedAt - t.origin
		if op.Index < v.stoppedBy {
			end += int64(in.clock.Ksmps)
		}
		in.clock.ReleaseAt = v.releaseSeenBy(op.Index)
		if frames.Hi = min(frames.Hi, int(end)); frames.Hi <= frames.Lo {
			return nil
		}
	}
	in.setClock(t, frames)
	b := &t.blocks[step.Block]
	switch {
	case step.Kind == plan.Load || step.Kind == plan.Store:
		in.move(step, b)
	case step.Kind == plan.Send:
		in.send(step, b)
	case step.Kind == plan.Weigh && op.Code == ir.Sub:
		simd.Weigh(b.Out(0), b.In(0), b.In(1), in.gain(step, 0), -in.gain(step, 1))
	case step.Kind == plan.Weigh:
		simd.Weigh(b.Out(0), b.In(0), b.In(1), in.gain(step, 0), in.gain(step, 1))
	case op.Kernel != nil:
		op.Kernel.Process(b)
	case op.Callee != nil:
		in.lendRows(op)
		in.units[op.Site].Process(b)
	case len(v.watches) > 0 && in.caller == nil:
		in.playWatched(op, t, frames, b)
	default:
		in.units[op.Site].Process(b)
	}
	if in.clock.Err != nil {
		return in.unitFailure(op)
	}
	return nil
}

// gain returns what argument i of a step is still to be multiplied by.
func (in *instance) gain(step *plan.Step, i int) float64 {
	if v := step.Args[i].Gain; v != nil {
		return in.memory[v.At]
	}
	return 1
}

// move reads or writes the link of a step.
func (in *instance) move(step *plan.Step, b *ugens.Block) {
	switch l := &in.links[step.Op.Slot]; {
	case step.Kind == plan.Load && step.Op.Audio:
		copy(b.Out(0), in.piped(l.Tap, l.Start))
	case step.Kind == plan.Load:
		in.voice.read(l, b, b.Out(0))
	case step.Op.Audio:
		copy(in.piped(l.Record, l.Start), b.In(0))
	default:
		in.voice.write(l, b, b.In(0))
	}
}

// send adds each argument to its port. A signal that goes to two buses is read once.
func (in *instance) send(step *plan.Step, b *ugens.Block) {
	held := in.sites[step.Op.Site].held
	if held == nil { // its output is muted
		return
	}
	for i, ports := 0, held.ports; i < len(ports); i++ {
		switch p := ports[i]; {
		case i+1 < len(ports) && step.Args[i].Buffer == step.Args[i+1].Buffer && step.Args[i].Buffer >= 0 &&
			p.AddToBoth(ports[i+1], b, b.In(i), in.gain(step, i), in.gain(step, i+1)):
			i++
		case step.Args[i].Gain != nil:
			p.AddScaled(b, b.In(i), in.gain(step, i))
		default:
			p.Add(b, b.In(i))
		}
	}
}

// idle reports whether a region's condition is 0 throughout the tile.
func (in *instance) idle(step *plan.Step, t *tile) bool {
	if step.Guard < 0 {
		return false
	}
	in.setClock(t, t.frames)
	peak, finite := simd.Peak(t.buffers[step.Guard][in.clock.Periods.Lo:in.clock.Periods.Hi])
	return finite && peak == 0
}

func (in *instance) playRegion(step *plan.Step, t *tile) error {
	if in.idle(step, t) {
		return nil
	}
	if width := in.loopWidth(step, t); width > 0 {
		return in.playLoop(step, t, width)
	}
	in.save(step.Borrowed)
	s, period := in.beginSweep(t), step.Period
	if in.stopwatch != nil && step.Spectral {
		period = plan.Timed(period)
	}
	err := in.exec(period, 0, &s)
	in.restore(step.Borrowed)
	return err
}

// save pushes the values of some variables on the worker's stack, and restore pops them.
func (in *instance) save(vars []*plan.Var) {
	w := in.voice.worker
	for _, v := range vars {
		w.saved = append(w.saved, in.memory[v.At:][:v.Width]...)
	}
}

func (in *instance) restore(vars []*plan.Var) {
	w := in.voice.worker
	for _, v := range slices.Backward(vars) {
		rest := len(w.saved) - int(v.Width)
		copy(in.memory[v.At:], w.saved[rest:])
		w.saved = w.saved[:rest]
	}
}

// beginSweep sets the clock to the first period of a tile, in the instance's own memory.
func (in *instance) beginSweep(t *tile) sweep {
	c := &in.clock
	in.dirty = true
	s := sweep{buffers: t.buffers, period: t.frames.Lo / c.Ksmps, periods: (t.frames.Hi + c.Ksmps - 1) / c.Ksmps, hi: t.frames.Hi}
	start := s.period * c.Ksmps
	c.Origin, c.Periods = t.origin+int64(start), wire.Range{Hi: 1}
	c.Frames = wire.Range{Lo: t.frames.Lo - start, Hi: min(c.Ksmps, t.frames.Hi-start)}
	return s
}

// loopWidth returns how many frames of a delay loop can run at a time, or 0 if it is better stepped.
func (in *instance) loopWidth(step *plan.Step, t *tile) int {
	if step.Loop == nil {
		return 0
	}
	width := in.voice.world.Tile
	in.setClock(t, t.frames)
	for _, i := range step.Readers {
		reader, ok := in.units[step.Loop[i].Op.Site].(builtin.LineReader)
		if !ok {
			return 0
		}
		width = min(width, reader.Reach(&t.blocks[step.Loop[i].Block]))
	}
	if width -= width % in.clock.Ksmps; width < minLoopFrames || width == in.clock.Ksmps {
		return 0
	}
	return width
}

func (in *instance) playLoop(step *plan.Step, t *tile, width int) error {
	for lo := t.frames.Lo; lo < t.frames.Hi; {
		hi := min(lo-lo%in.clock.Ksmps+width, t.frames.Hi)
		for i := range step.Loop {
			if err := in.playStep(&step.Loop[i], t, wire.Range{Lo: lo, Hi: hi}); err != nil {
				return err
			}
		}
		lo = hi
	}
	return nil
}
