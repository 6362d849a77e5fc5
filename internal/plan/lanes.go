package plan

import (
	"reflect"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"

	"github.com/fmrender/fmrender/internal/simd"
)

// Lanes is a region's period for several notes at once, on a simd.Machine. Each register holds one
// single number of all the notes; signals and arrays stay in each note's memory. A jump forward
// goes to a join, and one follows each jump back.
type Lanes struct {
	Program  []simd.Instruction
	Stops    []Stop  // by the C of an instruction
	Homes    []int32 // by register: its offset in a note's memory
	Assigned []int32 // the registers that the region changes
	Signals  []int32 // the buffer of each
	Rows     []int32 // the stop that indexes each
	ksmps    int
}

// Stop is an instruction that the machine leaves to the engine, with the registers of its arguments and results.
// Those of a unit are only the ones that change.
type Stop struct {
	Instr
	Args, Results []int32
	Code          []Instr // the instruction as a program, if it is for each note to run by itself
	Resizes       bool    // it may move an array or change its size
	Direct        bool    // it indexes memory, by register B, to or from register C
}

var laneActions = map[Do]simd.Action{
	Copy: simd.DoCopy, Add: simd.DoAdd, Sub: simd.DoSub, Mul: simd.DoMul, Div: simd.DoDiv, Select: simd.DoSelect,
	Less: simd.DoLess, LessEqual: simd.DoLessEqual, Equal: simd.DoEqual, NotEqual: simd.DoNotEqual,
}

// lanes translates a region, or returns nil unless that has no effects and mostly computes single numbers.
func (p *Path) lanes(period []Instr) *Lanes {
	l := &Lanes{ksmps: p.Ksmps}
	starts, joined := make([]int32, len(period)), make([]bool, len(period)+1) // by instruction
	loops, framed := false, false
	for at, in := range period {
		if in.jumps() && int(in.D) <= at {
			joined[at+1], loops = true, true
		} else if in.jumps() {
			joined[in.D] = true
		}
		if starts[at] = int32(len(l.Program)); joined[at] {
			l.Program = append(l.Program, simd.Instruction{Action: simd.DoJoin})
		}
		translated, ok := l.translate(in, in.jumps() && int(in.D) <= at)
		if !ok {
			return nil
		}
		l.Program = append(l.Program, translated)
		framed = framed || in.Op != nil && (in.Op.Audio && p.Ksmps > 1 || in.Op.shares() && in.Do != LoadCell)
	}
	apart := 0
	for i := range l.Stops {
		if stop := &l.Stops[i]; stop.Code != nil || stop.CallsUnit() && !stop.Direct {
			framed, apart = framed || stop.Code != nil, apart+1
		}
	}
	if framed && (!loops || 3*apart > len(l.Program)) {
		return nil
	}
	for at, in := range l.Program {
		if slices.Contains([]simd.Action{simd.DoJumpIf, simd.DoJumpUnless, simd.DoRepeatIf, simd.DoRepeatUnless}, in.Action) {
			l.Program[at].D = starts[in.D]
		}
	}
	return l
}

func (l *Lanes) translate(in Instr, back bool) (out simd.Instruction, ok bool) {
	stop := Stop{Instr: in, Resizes: in.Do == TakeRow || in.Op != nil && in.Op.changesObjects()}
	if in.CallsUnit() {
		in.Do = Process
	}
	switch in.Do {
	case Jump, JumpIf, JumpUnless:
		if out = (simd.Instruction{Action: simd.DoJumpUnless, D: in.D}); in.Do == Jump {
			in.A = Nowhere
		} else if in.Do == JumpIf {
			out.Action = simd.DoJumpIf
		}
		if out.A = l.register(in.A); !back {
			return out, true
		}
		out.Action += simd.DoRepeatIf - simd.DoJumpIf
		out.B, out.C, l.Stops = in.C, int32(len(l.Stops)), append(l.Stops, stop)
		return out, true
	case TakeFrames, GiveFrames, ViewObject, TakeRow, GiveRow:
		stop.Code = []Instr{in, {Do: End}}
	case FirstFrame, VecCopy, VecFill, VecAdd, VecAddScalar, VecSub, VecMul, VecMulScalar:
		stop.Code = []Instr{in, {Do: End}}
		stop.Args, stop.Results = l.changing(in.Op.Args, l.register), l.changing(in.Op.Results, l.assigned)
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
		stop.Args, stop.Results = l.changing(in.Op.Args, l.register), l.changing(in.Op.Results, l.assigned)
		if in.Op.Effects&builtin.Updates != 0 {
			stop.Args = append(stop.Args, stop.Results...)
		}
		if stop.Direct = stop.Do == GetElement || stop.Do == SetElement || stop.Do < GetElement && l.ksmps > 1; stop.Direct {
			stop.B, stop.C = l.register(in.B), l.register(in.C)
		}
	case Apply, Mod, And, Or, Func:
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
	} else if stop.Direct {
		if out.Action = simd.DoLoad; stop.Do == SetSample || stop.Do == SetElement {
			out.Action = simd.DoStore
		}
		out.D, out.A, out.B, l.Rows = stop.C, int32(len(l.Rows)), stop.B, append(l.Rows, out.C)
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

// selfContained reports whether op is a unit that touches nothing but itself and variables of its note.
func (o *Op) selfContained() bool {
	return o.HasUnit() && o.Effects&^(lineEffects|builtin.Stepped|builtin.Updates) == 0 &&
		!slices.ContainsFunc(slices.Concat(o.Args, o.Results), func(v *Var) bool { return v.Global && !v.Fixed })
}

// changing returns the registers of those variables that change and have one.
func (l *Lanes) changing(vars []*Var, register func(home int32) int32) (registers []int32) {
	for _, v := range vars {
		if !v.Fixed && v.Type.Numeric() && (l.ksmps == 1 || !v.audio()) {
			registers = append(registers, register(v.At))
		}
	}
	return registers
}
