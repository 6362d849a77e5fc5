package plan

import (
	"reflect"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"

	"github.com/fmrender/fmrender/internal/simd"
)

// Lanes is a region's period for several notes at once, on a simd.Machine. Each register holds one
// variable of all the notes. Jumps only go forward, and land on a join.
type Lanes struct {
	Program  []simd.Instruction
	Stops    []Stop  // by the C of an instruction
	Homes    []int32 // by register: its offset in a note's memory
	Assigned []int32 // the registers that the region changes
	Signals  []int32 // the buffer of each
}

// Stop is an instruction that the machine leaves to the engine, with the registers of its arguments and results.
// Those of a unit are only the ones that change.
type Stop struct {
	Instr
	Args, Results []int32
}

var laneActions = map[Do]simd.Action{
	Copy: simd.DoCopy, Add: simd.DoAdd, Sub: simd.DoSub, Mul: simd.DoMul, Div: simd.DoDiv, Select: simd.DoSelect,
	Less: simd.DoLess, LessEqual: simd.DoLessEqual, Equal: simd.DoEqual, NotEqual: simd.DoNotEqual,
}

// lanes translates a region, or returns nil unless that only computes single numbers, without loops or effects.
func (p *Path) lanes(period []Instr) *Lanes {
	l := new(Lanes)
	joins := make([]int32, len(period)) // by instruction: where its join lies; until then, -1 if it needs one
	var jumps []int
	for at, in := range period {
		if joins[at] < 0 {
			joins[at], l.Program = int32(len(l.Program)), append(l.Program, simd.Instruction{Action: simd.DoJoin})
		}
		translated, ok := l.translate(in)
		if !ok || in.Op != nil && in.Op.Audio && p.Ksmps > 1 {
			return nil
		}
		if translated.Action == simd.DoJumpIf || translated.Action == simd.DoJumpUnless {
			if int(in.D) <= at {
				return nil
			}
			joins[in.D], jumps = -1, append(jumps, len(l.Program))
		}
		l.Program = append(l.Program, translated)
	}
	for _, at := range jumps {
		l.Program[at].D = joins[l.Program[at].D]
	}
	return l
}

func (l *Lanes) translate(in Instr) (out simd.Instruction, ok bool) {
	if in.callsUnit() {
		in.Do = Process
	}
	stop := Stop{Instr: in}
	switch in.Do {
	case JumpIf:
		return simd.Instruction{Action: simd.DoJumpIf, D: in.D, A: l.register(in.A)}, true
	case JumpUnless:
		return simd.Instruction{Action: simd.DoJumpUnless, D: in.D, A: l.register(in.A)}, true
	case Jump:
		return simd.Instruction{Action: simd.DoJumpUnless, D: in.D, A: l.register(Nowhere)}, true
	case TakeValue:
		return simd.Instruction{Action: simd.DoTake, D: l.assigned(in.D), A: numbered(&l.Signals, in.A)}, true
	case GiveValue:
		return simd.Instruction{Action: simd.DoGive, D: numbered(&l.Signals, in.D), A: l.register(in.A)}, true
	case End:
		return simd.Instruction{Action: simd.DoEnd}, true
	case LoadCell:
		stop.Results = []int32{l.assigned(in.D)}
	case Process:
		ok = in.Op.selfContained()
		stop.Args, stop.Results = changing(in.Op.Args, l.register), changing(in.Op.Results, l.assigned)
	case Apply, Func:
		for _, v := range in.Op.Args {
			stop.Args = append(stop.Args, l.register(v.At))
		}
		stop.Results = []int32{l.assigned(in.D)}
	default:
		if out.Action, ok = laneActions[in.Do]; ok {
			args := []*int32{&out.A, &out.B, &out.C}
			for i, v := range in.Op.Args {
				*args[i] = l.register(v.At)
			}
			out.D = l.assigned(in.D)
		}
		return out, ok
	}
	l.Stops = append(l.Stops, stop)
	if out = (simd.Instruction{Action: simd.DoStop, C: int32(len(l.Stops) - 1)}); in.Do == Func && isSine(in.Op.Form) {
		out.Action, out.D, out.A = simd.DoSin, stop.Results[0], stop.Args[0]
	}
	return out, ok || in.Do != Process
}

// isSine reports whether a form declares the vector kernel that the lanes have an instruction for.
func isSine(form *builtin.Form) bool {
	return reflect.ValueOf(form.Vector).Pointer() == reflect.ValueOf(simd.Sin).Pointer()
}

// Nowhere is the home of a register that holds 0.
const Nowhere = -1

func (l *Lanes) register(home int32) int32 { return numbered(&l.Homes, home) }

func (l *Lanes) assigned(home int32) int32 {
	r := l.register(home)
	numbered(&l.Assigned, r)
	return r
}

// numbered returns the index of x in a list, to which it adds x if need be.
func numbered(list *[]int32, x int32) int32 {
	i := slices.Index(*list, x)
	if i < 0 {
		i, *list = len(*list), append(*list, x)
	}
	return int32(i)
}

// selfContained reports whether op is a unit that touches nothing but itself and numbers of its note.
func (o *Op) selfContained() bool {
	return o.HasUnit() && !o.shares()
}

func changing(vars []*Var, register func(home int32) int32) (registers []int32) {
	for _, v := range vars {
		if !v.Fixed {
			registers = append(registers, register(v.At))
		}
	}
	return registers
}
