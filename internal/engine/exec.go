package engine

import (
	"context"
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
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

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// exec runs instructions from pc on the instance's own memory: an init pass, or the period that the
// clock describes, and then the further periods of s if that is set.
func (in *instance) exec(code []plan.Instr, pc int, s *sweep) error {
	m, c := in.memory, &in.clock
	for {
		i := &code[pc]
		pc++
		switch i.Do {
		case plan.Copy:
			m[i.D] = m[i.A]
		case plan.Add:
			m[i.D] = m[i.A] + m[i.B]
		case plan.Sub:
			m[i.D] = m[i.A] - m[i.B]
		case plan.Mul:
			m[i.D] = m[i.A] * m[i.B]
		case plan.Div:
			m[i.D] = m[i.A] / m[i.B]
		case plan.Less:
			m[i.D] = truth(m[i.A] < m[i.B])
		case plan.LessEqual:
			m[i.D] = truth(m[i.A] <= m[i.B])
		case plan.Equal:
			m[i.D] = truth(m[i.A] == m[i.B])
		case plan.NotEqual:
			m[i.D] = truth(m[i.A] != m[i.B])
		case plan.Apply:
			m[i.D] = i.Op.Code.Apply(m[i.A], m[i.B])
		case plan.Select:
			if m[i.A] != 0 {
				m[i.D] = m[i.B]
			} else {
				m[i.D] = m[i.C]
			}
		case plan.Func:
			m[i.D] = i.Op.Form.Func(m[i.A])
		case plan.FirstFrame:
			m[i.D] = m[int(i.A)+c.Frames.Lo]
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

		case plan.JumpIf, plan.JumpUnless:
			if (m[i.A] != 0) != (i.Do == plan.JumpIf) {
				continue
			}
			fallthrough
		case plan.Jump:
			if int(i.D) < pc {
				n := in.note
				if n.loops += int64(i.C); n.loops > n.Limits.Loops || n.halted.Load() {
					return in.loopFailure(i.Op)
				}
			}
			pc = int(i.D)
		case plan.GetSample, plan.SetSample, plan.GetElement, plan.SetElement:
			if in.index(i) {
				continue
			}
			fallthrough
		case plan.Process:
			if i.C != 0 {
				in.note.current, in.note.op = in, i.Op
			}
			in.units[i.D].Process(&in.blocks[i.D])
			if c.Err != nil {
				return in.unitFailure(i.Op)
			}

		case plan.LoadCell:
			m[i.D] = in.see(&in.note.globals[i.A].cell)
		case plan.StoreCell:
			in.note.globals[i.D].cell.value = m[i.A]
		case plan.TakeValue:
			m[i.D] = s.buffers[i.A][s.period]
		case plan.GiveValue:
			s.buffers[i.D][s.period] = m[i.A]
		case plan.TakeFrames:
			copy(in.frames(i.D), s.buffers[i.A][s.period*c.Ksmps+c.Frames.Lo:])
		case plan.GiveFrames:
			copy(s.buffers[i.D][s.period*c.Ksmps+c.Frames.Lo:], in.frames(i.A))
		case plan.Alive:
			if n := in.note; c.Origin > n.stoppedAt || c.Origin == n.stoppedAt && int(i.D) > n.stoppedBy {
				return nil
			}
		case plan.Mark:
			s.marks |= 1 << (i.D & 63)
		case plan.SaveMarks:
			s.trace[s.period], s.marks = s.marks, 0
		case plan.Halt:
			s.haltedAt = int(i.D)
			return nil
		case plan.TurnOff:
			if in.note.turnOff(in, i.Op) {
				return nil
			}
		case plan.EndReinit:
			if in.reinitRoot {
				return nil
			}
		case plan.End:
			if s == nil || s.period+1 == s.periods {
				return nil
			}
			s.period++
			c.Origin += int64(c.Ksmps)
			c.Frames.Lo, c.Frames.Hi = 0, min(c.Ksmps, s.hi-s.period*c.Ksmps)
			pc, in.note.loops = 0, 0
		default:
			if err := in.execRare(i); err != nil {
				return in.note.failure(i.Op, in.frame(), err)
			}
		}
	}
}

// index does the common case of an indexing instruction, and reports whether it could. Inside exec
// it would take registers from the arithmetic.
//
//go:noinline
func (in *instance) index(i *plan.Instr) bool {
	var place *float64
	index := in.memory[i.B]
	switch i.Do {
	case plan.GetSample, plan.SetSample:
		if in.clock.Frames.Holds(index) {
			place = &in.memory[int(i.A)+int(index)]
		}
	case plan.GetElement:
		place = builtin.Wires(&in.blocks[i.D]).Args[0].Object.Array.Number(index)
	default:
		place = builtin.Wires(&in.blocks[i.D]).Results[0].Object.Array.Number(index)
	}
	switch {
	case place == nil:
	case i.Do == plan.GetSample || i.Do == plan.GetElement:
		in.memory[i.C] = *place
	default:
		*place = in.memory[i.C]
	}
	return place != nil
}

// frames returns the sounding part of the audio variable at that offset.
func (in *instance) frames(at int32) []float64 {
	return in.memory[int(at)+in.clock.Frames.Lo : int(at)+in.clock.Frames.Hi]
}

// execRare runs the instructions whose own work dwarfs a call.
func (in *instance) execRare(i *plan.Instr) error {
	n, m := in.note, in.memory
	switch i.Do {
	case plan.FillAll:
		simd.Fill(m[i.D:][:n.Ksmps], m[i.A])
	case plan.CopyObject:
		in.object(n.engine, i.Op.Results[0]).CopyFrom(in.object(n.engine, i.Op.Args[0]))
	case plan.InitSite:
		return in.initSite(i.Op)
	case plan.SetKsmps:
		return in.setKsmps(m[i.A])
	case plan.Reinit:
		outer := n.reiniting
		n.reiniting, in.reinitRoot = true, true
		err := in.exec(in.code.Init, int(i.D), nil)
		n.reiniting, in.reinitRoot = outer, false
		return err
	case plan.FillBus:
		b := n.globals[i.D].bus
		n.claim(&b.resource)
		b.silent = false
		simd.Fill(b.home, m[i.A])
	case plan.ClaimObject:
		n.claim(&n.globals[i.D].resource)
	case plan.Check:
		return in.checkFinite(i.Op)
	}
	return nil
}

func (in *instance) loopFailure(op *plan.Op) error {
	n := in.note
	if n.halted.Load() {
		return context.Canceled
	}
	return n.failure(op, in.frame(), fatal{fmt.Errorf("this loop never lets time advance: it has reached the limit of %d steps", n.Limits.Loops)})
}

func (in *instance) unitFailure(op *plan.Op) error {
	c := &in.clock
	err := c.Err
	c.Err = nil
	return in.note.failure(op, c.Origin+int64(c.Frames.Lo), err)
}
