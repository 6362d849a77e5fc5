package voice

import (
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
)

// compute runs instructions from pc on, and returns the place of the first that needs a call: one that
// it does not know, a rare case of one that it does, the last End, or a jump back in a loop that has to stop.
// Making no call itself, it keeps its variables in registers.
func (in *instance) compute(code []plan.Instr, pc int, s *sweep) int {
	for m := in.memory; ; pc++ {
		i := &code[pc]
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
		case plan.Mod:
			x, y := uint32(m[i.A]), uint32(m[i.B])
			if float64(x) != m[i.A] || float64(y) != m[i.B] || x == 0 || y == 0 || x|y >= 1<<31 {
				return pc
			}
			m[i.D] = float64(x % y)
		case plan.Less:
			m[i.D] = ir.Truth(m[i.A] < m[i.B])
		case plan.LessEqual:
			m[i.D] = ir.Truth(m[i.A] <= m[i.B])
		case plan.Equal:
			m[i.D] = ir.Truth(m[i.A] == m[i.B])
		case plan.NotEqual:
			m[i.D] = ir.Truth(m[i.A] != m[i.B])
		case plan.And:
			m[i.D] = ir.Truth(m[i.A] != 0 && m[i.B] != 0)
		case plan.Or:
			m[i.D] = ir.Truth(m[i.A] != 0 || m[i.B] != 0)
		case plan.Select:
			if m[i.A] != 0 {
				m[i.D] = m[i.B]
			} else {
				m[i.D] = m[i.C]
			}
		case plan.FirstFrame:
			m[i.D] = m[int(i.A)+in.clock.Frames.Lo]
		case plan.TakeValue:
			m[i.D] = s.buffers[i.A][s.period]
		case plan.GiveValue:
			s.buffers[i.D][s.period] = m[i.A]
		case plan.Alive:
			if in.voice.stoppedAt < Never {
				return pc
			}
		case plan.End:
			if s == nil || s.period+1 == s.periods {
				return pc
			}
			c := &in.clock
			s.period++
			c.Origin += int64(c.Ksmps)
			c.Frames.Lo, c.Frames.Hi = 0, min(c.Ksmps, s.hi-s.period*c.Ksmps)
			pc, in.voice.loops = -1, 0
		case plan.Mark:
			s.marks |= 1 << (i.D & 63)

		case plan.MulThenAdd:
			m[i.D] = float64(m[i.A] * m[i.B])
			pc++
			i = &code[pc]
			m[i.D] = m[i.A] + m[i.B]
		case plan.AddThenJump:
			m[i.D] = m[i.A] + m[i.B]
			goto nextJumps
		case plan.LessThenJump:
			m[i.D] = ir.Truth(m[i.A] < m[i.B])
			goto nextJumps
		case plan.LessEqualThenJump:
			m[i.D] = ir.Truth(m[i.A] <= m[i.B])
			goto nextJumps
		case plan.EqualThenJump:
			m[i.D] = ir.Truth(m[i.A] == m[i.B])
			goto nextJumps
		case plan.Jump, plan.JumpIf, plan.JumpUnless:
			goto jumps

		case plan.GetPoint:
			point := in.voice.worker.readable.point(m[i.A], m[i.B])
			if point == nil {
				return pc
			}
			m[i.C] = *point
		case plan.SetPoint:
			point := in.voice.worker.writable.point(m[i.A], m[i.B])
			if point == nil {
				return pc
			}
			*point = m[i.C]
		case plan.GetSample:
			if !in.clock.Frames.Holds(m[i.B]) {
				return pc
			}
			m[i.C] = m[int(i.A)+int(m[i.B])]
		case plan.SetSample:
			if !in.clock.Frames.Holds(m[i.B]) {
				return pc
			}
			m[int(i.A)+int(m[i.B])] = m[i.C]
		case plan.GetElement:
			element := in.array(i.A).Number(m[i.B])
			if element == nil {
				return pc
			}
			m[i.C] = *element
		case plan.SetElement:
			element := in.array(i.A).Number(m[i.B])
			if element == nil {
				return pc
			}
			*element = m[i.C]
		default:
			return pc
		}
		continue

	nextJumps:
		pc++
		i = &code[pc]
	jumps:
		if i.Do != plan.Jump && (m[i.A] != 0) != (i.Do == plan.JumpIf) {
			continue
		}
		if int(i.D) <= pc {
			v := in.voice
			if v.loops += int64(i.C); v.loops > v.world.MaxLoops || v.world.Halted.Load() {
				return pc
			}
		}
		pc = int(i.D) - 1
	}
}

// array returns the array that an indexing instruction names.
func (in *instance) array(at int32) *wire.Array {
	if at < 0 {
		return &in.voice.world.Globals[^at].Object.Array
	}
	return &in.objects[at].Array
}

// openTables is the tables that the running init pass has waited for, by their numbers modulo its length.
// Nothing but that pass can change them.
type openTables [8]*mix.Table

func (o *openTables) add(t *mix.Table) { o[uint(t.Number)%uint(len(o))] = t }

// point returns a point of an open table, or nil unless index is whole and inside it.
func (o *openTables) point(number, index float64) *float64 {
	t, i := o[uint(int(number))%uint(len(o))], int(index)
	if t == nil || float64(t.Number) != number || float64(i) != index || i < 0 || i >= len(t.Data)-1 {
		return nil
	}
	return &t.Data[i]
}
