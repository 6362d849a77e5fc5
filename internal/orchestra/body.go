package orchestra

import (
	"math"

	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/ugens"
)

const always = AtInit | AtPerf

var (
	iType = ugens.Type{Kind: ugens.I}
	kType = ugens.Type{Kind: ugens.K}
	aType = ugens.Type{Kind: ugens.A}
	sType = ugens.Type{Kind: ugens.S}

	iArray = ugens.Type{Kind: ugens.I, Array: true}
	kArray = ugens.Type{Kind: ugens.K, Array: true}
)

// builder grows one Body, inlined opcodes included.
type builder struct {
	*compiler
	body      *Body
	pos       source.Pos // of the statement in hand
	numbers   map[uint64]*Var
	pfields   map[int]*Var
	origins   map[*Var]int  // the p-field that an i-variable was copied from, which may hold a string
	changing  map[*Var]bool // the strings that are written as the note plays
	targets   []int         // where each label stands in the code
	lines     []int         // the open delay lines, oldest first
	selectors map[*Var]*Var // the constant that a delayr gave a variable as its second result
	ownKsmps  bool          // ksmps and kr are known only when the note starts
}

// label is an index into builder.targets. Jumps hold one until the body is finished.
type label int

func (c *compiler) newBody(name string, offset int) *builder {
	pos := c.text.Pos(offset)
	return &builder{
		compiler: c, body: &Body{Name: name, Pos: pos}, pos: pos,
		numbers: map[uint64]*Var{}, pfields: map[int]*Var{}, origins: map[*Var]int{}, changing: map[*Var]bool{},
		selectors: map[*Var]*Var{},
	}
}

func (b *builder) finish() *Body {
	for i := range b.body.Code {
		if op := &b.body.Code[i]; op.jumps() {
			op.Target = b.targets[op.Target]
		}
	}
	return b.body
}

func (b *builder) add(v *Var) *Var {
	v.Index = len(b.body.Vars)
	b.body.Vars = append(b.body.Vars, v)
	return v
}

func (b *builder) temp(t ugens.Type) *Var { return b.add(&Var{Type: t}) }

// into returns dest if it can take a value of type t as it is, and else a temporary.
func (b *builder) into(dest *Var, t ugens.Type) *Var {
	if dest != nil && dest.Type == t {
		return dest
	}
	return b.temp(t)
}

func (b *builder) constant(value float64) *Var {
	bits := math.Float64bits(value)
	if b.numbers[bits] == nil {
		b.numbers[bits] = b.add(&Var{Type: iType, Const: true, Value: value})
	}
	return b.numbers[bits]
}

func (b *builder) literal(text string) *Var {
	return b.add(&Var{Type: sType, Const: true, Text: text})
}

func (b *builder) pfield(n int) *Var {
	if b.pfields[n] == nil {
		b.pfields[n] = b.add(&Var{Name: pfieldName(n), Type: iType, PField: n})
		if n > 3 {
			b.origins[b.pfields[n]] = n
		}
	}
	return b.pfields[n]
}

func (b *builder) emit(op Op) {
	op.Pos = b.pos
	for _, r := range op.Results {
		if r.Type == sType && op.When&AtPerf != 0 {
			b.changing[r] = true
		}
	}
	b.body.Code = append(b.body.Code, op)
}

// passOf returns the pass in which a number of type t is computed.
func passOf(t ugens.Type) Pass {
	if t.Kind == ugens.I {
		return AtInit
	}
	return AtPerf
}

func (b *builder) compute(code Code, result *Var, args ...*Var) *Var {
	b.emit(Op{Code: code, When: passOf(result.Type), Results: []*Var{result}, Args: args})
	return result
}

func (b *builder) copy(when Pass, to, from *Var) *Var {
	if when == 0 || to == from {
		return to
	}
	if n := b.origins[from]; n != 0 && to.Type == iType && !to.Global {
		b.origins[to] = n
	}
	b.emit(Op{Code: Copy, When: when, Results: []*Var{to}, Args: []*Var{from}})
	return to
}

func (b *builder) newLabel() label {
	b.targets = append(b.targets, 0)
	return label(len(b.targets) - 1)
}

func (b *builder) place(l label) { b.targets[l] = len(b.body.Code) }

func (b *builder) jump(when Pass, to label) {
	b.emit(Op{Code: Jump, When: when, Target: int(to)})
}

// branch emits JumpIf or JumpUnless, or settles it now for a constant.
func (b *builder) branch(code Code, when Pass, condition *Var, to label) {
	switch {
	case when == 0:
	case !condition.Const:
		b.emit(Op{Code: code, When: when, Args: []*Var{condition}, Target: int(to)})
	case (condition.Value != 0) == (code == JumpIf):
		b.jump(when, to)
	}
}

// passesOf returns the passes in which a condition steers: the init pass runs through both sides
// of a control-rate branch.
func passesOf(condition *Var) Pass {
	if condition.Type == iType {
		return always
	}
	return AtPerf
}

// speed orders the rates of numbers.
func speed(k ugens.Kind) int {
	switch k {
	case ugens.K:
		return 1
	case ugens.A:
		return 2
	}
	return 0
}

// fastest returns the highest rate among the values, as the type of a number.
func fastest(values ...*Var) ugens.Type {
	t := iType
	for _, v := range values {
		if speed(v.Type.Kind) > speed(t.Kind) {
			t.Kind = v.Type.Kind
		}
	}
	return t
}
