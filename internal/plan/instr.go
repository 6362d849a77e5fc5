package plan

import (
	"cmp"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// Instr is one instruction of code that runs once: an init pass or one control period.
// D, A, B and C are offsets into the note's numbers, unless the instruction says otherwise.
type Instr struct {
	Do         Do
	D, A, B, C int32
	Op         *Op
}

// Do names an instruction.
type Do uint8

// The instructions. Those that start with Vec work on the frames of the period. Those up to SetElement
// need no call in their common case.
const (
	Copy Do = iota
	Add
	Sub
	Mul
	Div
	Mod
	Less
	LessEqual
	Equal
	NotEqual
	And
	Or
	Select
	FirstFrame
	TakeValue // D from the current period of buffer A
	GiveValue // A to the current period of buffer D
	Alive     // end the period if a turnoff before operation D ran in it, and show the release as D sees it
	Mark      // branch D was not taken
	End       // of the program, or of one period of a region
	// These carry out the instruction that follows them too; see fuse.
	MulThenAdd
	AddThenJump
	LessThenJump
	LessEqualThenJump
	EqualThenJump

	Jump // to instruction D; backward, it counts C steps toward the limit on loops
	JumpIf
	JumpUnless
	// These are Process or InitSite for an indexing operation, where the engine does the common case itself: C
	// is the value, B the index, and A the signal, the number of a table or the array, which is ^A if global.
	GetPoint
	SetPoint
	GetSample
	SetSample
	GetElement
	SetElement
	Process // the unit of site D

	Apply // any other operator
	Func
	FillAll // every frame of D, sounding or not
	VecCopy
	VecFill
	VecAdd
	VecAddScalar
	VecSub
	VecMul
	VecMulScalar
	CopyObject
	ViewObject // object D shows object A

	InitSite
	InitCall
	Call // the callee of site D
	TimedProcess
	SetKsmps
	Reinit // from instruction D of Code.Init
	EndReinit
	TurnOff

	LoadCell   // D from link A
	StoreCell  // link D from A
	LoadFrames // likewise for an audio signal
	StoreFrames
	LoadSpectrum // and for an f-signal
	StoreSpectrum
	SampleCell  // LoadCell at init time
	SetCell     // StoreCell at init time
	FillBus     // global D from A
	ClaimObject // global D is about to be written at init time

	TakeFrames // TakeValue for an audio signal
	GiveFrames
	TakeRow // object D shows its row for the current period, if it has rows
	GiveRow
	SaveMarks
	Halt  // the control of a split stops at position D
	Check // the results of Op are finite
)

var scalarDo = map[ir.Code]Do{
	ir.Copy: Copy, ir.Add: Add, ir.Sub: Sub, ir.Mul: Mul, ir.Div: Div, ir.Mod: Mod,
	ir.Less: Less, ir.LessEqual: LessEqual, ir.Equal: Equal, ir.NotEqual: NotEqual,
	ir.And: And, ir.Or: Or, ir.Select: Select, ir.Call: Func, ir.Jump: Jump, ir.JumpIf: JumpIf,
	ir.JumpUnless: JumpUnless, ir.SetKsmps: SetKsmps, ir.EndReinit: EndReinit, ir.TurnOff: TurnOff, View: ViewObject,
}

// scalar returns op as an instruction on single numbers.
func scalar(op *Op) Instr {
	in := Instr{Op: op}
	var known bool
	if in.Do, known = scalarDo[op.Code]; !known {
		in.Do = Apply
	}
	if len(op.Results) > 0 {
		in.D = op.Results[0].At
	}
	for i, at := range []*int32{&in.A, &in.B, &in.C} {
		if i < len(op.Args) {
			*at = op.Args[i].At
		}
	}
	return in
}

// common returns the instruction for an operation that is the same in both passes.
func common(op *Op) Instr {
	switch {
	case op.loads():
		return Instr{Do: LoadCell, D: op.Results[0].At, A: int32(op.Slot), Op: op}
	case op.stores():
		return Instr{Do: StoreCell, D: int32(op.Slot), A: op.Args[0].At, Op: op}
	case op.Code == ir.Copy && op.Kernel == nil:
		return Instr{Do: CopyObject, Op: op}
	}
	return scalar(op)
}

func (in Instr) as(do Do) Instr {
	in.Do = do
	return in
}

func (c *Code) assembleInit() {
	c.initAt = make([]int32, len(c.Ops)+1)
	for i, op := range c.Ops {
		if op.atInit() {
			c.Init = c.checked(appendInit(c.Init, op), op)
		}
		c.initAt[i+1] = int32(len(c.Init))
	}
	c.Init = append(c.Init, Instr{Do: End})
	for i, in := range c.Init {
		if in.jumps() {
			c.Init[i].D = c.initAt[in.Op.Target]
			c.Init[i].C = steps(c.Init[min(int(c.Init[i].D), i):i], 0)
		}
	}
	fuse(c.Init)
}

var thenJump = map[Do]Do{Add: AddThenJump, Less: LessThenJump, LessEqual: LessEqualThenJump, Equal: EqualThenJump}

// fuse spares the commonest pairs of a finished program one dispatch. The second stays in its place, so a jump may land on it.
func fuse(code []Instr) []Instr {
	for i := len(code) - 2; i >= 0; i-- {
		switch in, next := &code[i], code[i+1]; {
		case in.Do == Mul && next.Do == Add:
			in.Do = MulThenAdd
		case next.jumps():
			in.Do = cmp.Or(thenJump[in.Do], in.Do)
		}
	}
	return code
}

// steps estimates the work in the body of a loop, so that an endless one is stopped in seconds whatever it does.
func steps(body []Instr, ksmps int) int32 {
	total := 1 + len(body)/8
	for _, in := range body {
		if in.Op != nil && in.Op.Site >= 0 {
			total += 1 + int(flag(in.Op.Audio))*ksmps/4
		}
	}
	return int32(min(total, math.MaxInt32))
}

func appendInit(code []Instr, op *Op) []Instr {
	for _, v := range op.Results {
		if v.Global {
			code = append(code, Instr{Do: ClaimObject, D: v.At, Op: op})
		}
	}
	switch {
	case op.is(builtin.Gets) && op.indexesAtInit(op.Args[0]):
		return append(code, indexing(GetSample, GetElement, op, op.Args[0], op.Results[0]))
	case op.is(builtin.Sets) && op.indexesAtInit(op.Results[0]):
		return append(code, indexing(SetSample, SetElement, op, op.Results[0], op.Args[0]))
	case op.is(builtin.GetsPoint) && !op.HasUnit() && op.Given == 2:
		return append(code, Instr{Do: GetPoint, A: op.Args[1].At, B: op.Args[0].At, C: op.Results[0].At, Op: op})
	case op.is(builtin.SetsPoint) && !op.HasUnit() && op.Given == 3:
		return append(code, Instr{Do: SetPoint, A: op.Args[2].At, B: op.Args[1].At, C: op.Args[0].At, Op: op})
	case op.Callee != nil:
		return append(code, Instr{Do: InitCall, Op: op})
	case op.Site >= 0 && op.Kernel == nil:
		return append(code, Instr{Do: InitSite, Op: op})
	case op.Code == FillGlobal:
		return append(code, Instr{Do: FillBus, D: int32(op.Global), A: op.Args[0].At, Op: op})
	case op.loads():
		return append(code, common(op).as(SampleCell))
	case op.stores():
		return append(code, common(op).as(SetCell))
	case op.Code == ir.Reinit || op.Code == ir.TurnOff:
		return code
	case op.Kernel != nil && op.Results[0].audio():
		at := op.Results[0].At
		return append(code, scalar(op), Instr{Do: FillAll, D: at, A: at, Op: op})
	}
	return append(code, common(op))
}

func (c *Code) checked(code []Instr, op *Op) []Instr {
	if c.traced && !op.jumps() {
		return append(code, Instr{Do: Check, Op: op})
	}
	return code
}

// perfInstr returns the instruction that does op for one period of ksmps frames.
func (c *Code) perfInstr(op *Op, ksmps int) Instr {
	switch {
	case op.Code == ir.Reinit:
		return Instr{Do: Reinit, D: c.initAt[op.Target], Op: op}
	case op.is(builtin.Gets) && op.indexesOnce(op.Args[0]):
		return indexing(GetSample, GetElement, op, op.Args[0], op.Results[0])
	case op.is(builtin.Sets) && op.indexesOnce(op.Results[0]):
		return indexing(SetSample, SetElement, op, op.Results[0], op.Args[0])
	case op.Callee != nil:
		return Instr{Do: Call, D: int32(op.Site), Op: op}
	case op.HasUnit():
		return Instr{Do: Process, D: int32(op.Site), Op: op}
	case op.Code == Receive && op.Results[0].spectrum():
		return common(op).as(LoadSpectrum)
	case op.Code == Pass && op.Args[0].spectrum():
		return common(op).as(StoreSpectrum)
	case op.Audio && ksmps > 1 && op.loads():
		return common(op).as(LoadFrames)
	case op.Audio && ksmps > 1 && op.stores():
		return common(op).as(StoreFrames)
	case op.Kernel == nil || !op.Audio || ksmps == 1:
		return common(op)
	}
	in := scalar(op)
	x, y := op.Args[0].audio(), len(op.Args) > 1 && op.Args[1].audio()
	if (in.Do == Add || in.Do == Mul) && !x && y {
		in.A, in.B, x, y = in.B, in.A, y, x
	}
	switch {
	case in.Do == Copy && !op.Results[0].audio():
		in.Do = FirstFrame
	case in.Do == Copy && x:
		in.Do = VecCopy
	case in.Do == Copy:
		in.Do = VecFill
	case in.Do == Add && x && y:
		in.Do = VecAdd
	case in.Do == Add && x:
		in.Do = VecAddScalar
	case in.Do == Sub && x && y:
		in.Do = VecSub
	case in.Do == Mul && x && y:
		in.Do = VecMul
	case in.Do == Mul && x:
		in.Do = VecMulScalar
	default:
		return Instr{Do: Process, D: int32(op.Site), Op: op}
	}
	return in
}

// indexesOnce reports whether op selects one number of v, a signal or an array of numbers, by one index.
func (o *Op) indexesOnce(v *Var) bool {
	return o.HasUnit() && len(o.Args) == 2 && (v.audio() || v.Type.Kind == wire.K || v.Type.Kind == wire.I)
}

// indexesAtInit is indexesOnce for an array of i-values and an operation without a unit.
func (o *Op) indexesAtInit(v *Var) bool {
	return o.Site >= 0 && !o.HasUnit() && len(o.Args) == 2 && v.Type == wire.Type{Kind: wire.I, Array: true}
}

func indexing(sample, element Do, op *Op, whole, value *Var) Instr {
	in := Instr{Do: element, D: int32(op.Site), A: whole.At, B: op.Args[1].At, C: value.At, Op: op}
	if whole.audio() {
		in.Do = sample
	} else if whole.Global {
		in.A = ^in.A
	}
	return in
}

func (in Instr) jumps() bool { return in.Do >= Jump && in.Do <= JumpUnless }

// CallsUnit reports whether the instruction is the work of a unit or a callee as the note plays.
func (in Instr) CallsUnit() bool { return in.Do >= GetSample && in.Do <= Process || in.Do == Call }

// assemble returns one period of the whole path.
func (p *Path) assemble() []Instr {
	return fuse(append(p.appendRange(nil, 0, len(p.Ops)), Instr{Do: End}))
}

// appendRange assembles Ops[lo:hi], whose jumps stay within it or go to its end.
func (p *Path) appendRange(code []Instr, lo, hi int) []Instr {
	starts := make([]int32, hi-lo+1)
	for i := lo; i < hi; i++ {
		starts[i-lo] = int32(len(code))
		in := p.code.perfInstr(p.Ops[i], p.Ksmps)
		if p.always[i] {
			in.Do = Jump
		}
		code = p.code.checked(append(code, in), p.Ops[i])
	}
	starts[hi-lo] = int32(len(code))
	for i := lo; i < hi; i++ {
		if p.Ops[i].jumps() {
			at, to := starts[i-lo], starts[p.target(i)-lo]
			code[at].D, code[at].C = to, steps(code[min(to, at):at], p.Ksmps)
		}
	}
	return code
}
