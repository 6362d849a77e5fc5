package voice

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
)

// sweep makes exec repeat a region for each period of a tile.
type sweep struct {
	buffers [][]float64
	period  int // in the tile
	periods int // the end
	hi      int // the tile's last frame, plus one

	// For the control of a split:
	marks    uint64
	trace    []uint64 // the marks of each period
	haltedAt int
}

// exec runs instructions from pc on the instance's own memory: an init pass, or the period that the
// clock describes, and then the further periods of s if that is set.
func (in *instance) exec(code []plan.Instr, pc int, s *sweep) error {
	m, c := in.memory, &in.clock
	for {
		i := &code[pc]
		if i.Do <= plan.SetElement {
			pc = in.compute(code, pc, s)
			i = &code[pc]
		}
		pc++
		switch i.Do {
		case plan.Mod:
			m[i.D] = builtin.Remainder(m[i.A], m[i.B])
		case plan.Apply:
			m[i.D] = i.Op.Code.Apply(m[i.A], m[i.B])
		case plan.Func:
			m[i.D] = i.Op.Form.Func(m[i.A])
		case plan.VecCopy:
			copy(in.frames(i.D), in.frames(i.A))
		case plan.VecFill:
			simd.Fill(in.frames(i.D), m[i.A])
		case plan.VecAdd:
			simd.Add(in.frames(i.D), in.frames(i.A), in.frames(i.B))
		case plan.VecAddScalar:
			simd.AddConst(in.frames(i.D), in.frames(i.A), m[i.B])
		case plan.VecSub:
			simd.Sub(in.frames(i.D), in.frames(i.A), in.frames(i.B))
		case plan.VecMul:
			simd.Mul(in.frames(i.D), in.frames(i.A), in.frames(i.B))
		case plan.VecMulScalar:
			simd.MulConst(in.frames(i.D), in.frames(i.A), m[i.B])

		case plan.Jump, plan.JumpIf, plan.JumpUnless:
			return in.loopFailure(i.Op)
		case plan.GetPoint, plan.SetPoint, plan.GetSample, plan.SetSample, plan.GetElement, plan.SetElement:
			if i.Op.HasUnit() {
				if in.units[i.D].Process(&in.blocks[i.D]); c.Err != nil {
					return in.unitFailure(i.Op)
				}
				continue
			}
			fallthrough
		case plan.InitSite:
			if err := in.initSite(i.Op); err != nil {
				return in.voice.failure(i.Op, in.frame(), err)
			}
		case plan.InitCall:
			if err := in.initCall(i.Op); err != nil {
				return in.voice.failure(i.Op, in.frame(), err)
			}
		case plan.Call:
			if call, ok := in.units[i.D].(*callUnit); ok && call.plain {
				if err := call.playPlain(in); err != nil {
					return in.voice.failure(i.Op, in.frame(), err)
				}
				continue
			}
			fallthrough
		case plan.Process:
			in.units[i.D].Process(&in.blocks[i.D])
			if c.Err != nil {
				return in.unitFailure(i.Op)
			}

		case plan.LoadCell:
			m[i.D] = in.load(&in.links[i.A])
		case plan.StoreCell:
			in.store(&in.links[i.D], m[i.A])
		case plan.LoadFrames:
			copy(in.frames(i.D), in.piped(in.links[i.A].Tap, in.links[i.A].Start))
		case plan.StoreFrames:
			copy(in.piped(in.links[i.D].Record, in.links[i.D].Start), in.frames(i.A))
		case plan.TakeFrames:
			copy(in.frames(i.D), s.buffers[i.A][s.period*c.Ksmps+c.Frames.Lo:])
		case plan.GiveFrames:
			copy(s.buffers[i.D][s.period*c.Ksmps+c.Frames.Lo:], in.frames(i.A))
		case plan.TakeRow:
			in.takeRow(i.D, s.period)
		case plan.GiveRow:
			if err := in.giveRow(i, s.period); err != nil {
				return in.voice.failure(i.Op, in.frame(), err)
			}
		case plan.Alive:
			if !in.alive(int(i.D)) {
				return nil
			}
		case plan.SaveMarks:
			s.trace[s.period], s.marks = s.marks, 0
		case plan.Halt:
			if i.Op.Code == ir.TurnOff && in.voice.releasing(c.Origin) {
				continue
			}
			s.haltedAt = int(i.D)
			return nil
		case plan.TurnOff:
			if in.voice.turnOff(in, i.Op) {
				return nil
			}
		case plan.EndReinit:
			if in.reinitRoot {
				return nil
			}
		case plan.End:
			return nil
		default:
			if err := in.execRare(i); err != nil {
				return in.voice.failure(i.Op, in.frame(), err)
			}
		}
	}
}

// alive reports whether an operation still plays in this period of a voice that has turned itself off.
func (in *instance) alive(index int) bool {
	v, c := in.voice, &in.clock
	c.ReleaseAt = v.releaseSeenBy(index)
	return c.Origin < v.stoppedAt || c.Origin == v.stoppedAt && index <= v.stoppedBy
}

// frames returns the sounding part of the audio variable at that offset.
func (in *instance) frames(at int32) []float64 {
	return in.memory[int(at)+in.clock.Frames.Lo : int(at)+in.clock.Frames.Hi]
}

// execRare runs the instructions whose own work dwarfs a call.
func (in *instance) execRare(i *plan.Instr) error {
	v, m := in.voice, in.memory
	switch i.Do {
	case plan.FillAll:
		simd.Fill(m[i.D:][:v.world.Ksmps], m[i.A])
	case plan.CopyObject:
		return in.copyObject(i.Op, in.object(v.world, i.Op.Results[0]), in.object(v.world, i.Op.Args[0]))
	case plan.ViewObject:
		in.view(i.Op.Results[0])
	case plan.LoadSpectrum:
		in.links[i.A].Spectra.Take(in.clock.Origin, &in.objects[i.D].Spectrum)
	case plan.StoreSpectrum:
		in.links[i.D].Spectra.Put(in.clock.Origin, &in.objects[i.A].Spectrum)
	case plan.TimedProcess:
		in.units[i.D].Process(&in.blocks[i.D])
		if in.stopwatch.charge(i.Op); in.clock.Err != nil {
			return in.unitFailure(i.Op)
		}
	case plan.SampleCell:
		m[i.D] = in.sample(&in.links[i.A])
	case plan.SetCell:
		in.set(&in.links[i.D], m[i.A])
	case plan.SetKsmps:
		return in.setKsmps(m[i.A])
	case plan.Reinit:
		outer := v.pass
		v.pass, in.reinitRoot = reiniting, true
		err := in.exec(in.code.Init, int(i.D), nil)
		v.pass, in.reinitRoot = outer, false
		return err
	case plan.FillBus:
		bus := v.world.Globals[i.D].Bus
		v.worker.Scheduler.Claim(&bus.Shared)
		simd.Fill(bus.Home, m[i.A])
	case plan.ClaimObject:
		v.worker.Scheduler.Claim(&v.world.Globals[i.D].Object.Shared)
	case plan.Check:
		in.checkFinite(i.Op)
	}
	return nil
}

// copyObject copies a string, an array or an f-signal, and counts the memory by which that makes it grow.
func (in *instance) copyObject(op *plan.Op, to, from *wire.Object) error {
	if growth := from.Bytes() - to.Room(); growth > 0 {
		v := in.voice
		if err := v.take(float64(growth), "the copy"); err != nil {
			return err
		}
		if !slices.ContainsFunc(op.Results, func(x *plan.Var) bool { return x.Global && in.object(v.world, x) == to }) {
			v.copied += int64(growth)
		}
	}
	to.CopyFrom(from)
	return nil
}

func (in *instance) loopFailure(op *plan.Op) error {
	v := in.voice
	if v.world.Halted.Load() {
		return context.Canceled
	}
	return v.failure(op, in.frame(), fatal{fmt.Errorf("this loop never lets time advance: it has reached the limit of %d steps", v.world.MaxLoops)})
}

func (in *instance) unitFailure(op *plan.Op) error {
	c := &in.clock
	err := c.Err
	c.Err = nil
	if blame := in.voice.blame; blame != nil && errors.Is(err, mix.ErrNotFinite) {
		return &Failure{Diagnostic: blame, Frame: in.frame()}
	}
	return in.voice.failure(op, c.Origin+int64(c.Frames.Lo), err)
}
