package orchestra

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
)

const always = ir.AtInit | ir.AtPerf

var (
	iType = wire.Type{Kind: wire.I}
	kType = wire.Type{Kind: wire.K}
	aType = wire.Type{Kind: wire.A}
	sType = wire.Type{Kind: wire.S}

	iArray = wire.Type{Kind: wire.I, Array: true}
	kArray = wire.Type{Kind: wire.K, Array: true}
)

// builder grows one Body, inlined opcodes included.
type builder struct {
	*compiler
	body      *ir.Body
	pos       source.Pos // of the statement in hand
	numbers   map[uint64]*ir.Var
	pfields   map[int]*ir.Var
	origins   map[*ir.Var]int     // the p-field that an i-variable was copied from, which may hold a string
	changing  map[*ir.Var]bool    // the strings that are written as the note plays
	targets   []int               // where each label stands in the code
	lines     []int               // the open delay lines, oldest first
	selectors map[*ir.Var]*ir.Var // the constant that a delayr gave a variable as its second result
	scratch   []*ir.Var           // the values of readscratch, once they are used
	ownKsmps  bool                // ksmps and kr are known only when the note starts
}

// label is an index into builder.targets. Jumps hold one until the body is finished.
type label int

func (c *compiler) newBody(name string, offset int) *builder {
	pos := c.text.Pos(offset)
	return &builder{
		compiler: c, body: &ir.Body{Name: name, Pos: pos}, pos: pos,
		numbers: map[uint64]*ir.Var{}, pfields: map[int]*ir.Var{}, origins: map[*ir.Var]int{}, changing: map[*ir.Var]bool{},
		selectors: map[*ir.Var]*ir.Var{},
	}
}

func (b *builder) finish() *ir.Body {
	for i := range b.body.Code {
		if op := &b.body.Code[i]; op.Jumps() {
			op.Target = b.targets[op.Target]
		}
	}
	return b.body
}

func (b *builder) add(v *ir.Var) *ir.Var {
	v.Index = len(b.body.Vars)
	b.body.Vars = append(b.body.Vars, v)
	return v
}

func (b *builder) temp(t wire.Type) *ir.Var { return b.add(&ir.Var{Type: t}) }

// into returns dest if it can take a value of type t as it is, and else a temporary.
func (b *builder) into(dest *ir.Var, t wire.Type) *ir.Var {
	if dest != nil && dest.Type == t {
		return dest
	}
	return b.temp(t)
}

func (b *builder) constant(value float64) *ir.Var {
	bits := math.Float64bits(value)
	if b.numbers[bits] == nil {
		b.numbers[bits] = b.add(&ir.Var{Type: iType, Const: true, Value: value})
	}
	return b.numbers[bits]
}

func (b *builder) literal(text string) *ir.Var {
	return b.add(&ir.Var{Type: sType, Const: true, Text: text})
}

func (b *builder) pfield(n int) *ir.Var {
	if b.pfields[n] == nil {
		b.pfields[n] = b.add(&ir.Var{Name: pfieldName(n), Type: iType, PField: n})
		if n > 3 {
			b.origins[b.pfields[n]] = n
		}
	}
	return b.pfields[n]
}

func (b *builder) emit(op ir.Op) {
	op.Pos = b.pos
	for _, r := range op.Results {
		if r.Type == sType && op.When&ir.AtPerf != 0 {
			b.changing[r] = true
		}
	}
	if code := b.body.Code; len(code) == cap(code) { // append alone would copy a long body five times over
		b.body.Code = slices.Grow(code, len(code))
	}
	b.body.Code = append(b.body.Code, op)
}

// passOf returns the pass in which a number of type t is computed.
func passOf(t wire.Type) ir.Pass {
	if t.Kind == wire.I {
		return ir.AtInit
	}
	return ir.AtPerf
}

func (b *builder) compute(code ir.Code, result *ir.Var, args ...*ir.Var) *ir.Var {
	b.emit(ir.Op{Code: code, When: passOf(result.Type), Results: []*ir.Var{result}, Args: args})
	return result
}

func (b *builder) copy(when ir.Pass, to, from *ir.Var) *ir.Var {
	if when == 0 || to == from {
		return to
	}
	if n := b.origins[from]; n != 0 && to.Type == iType && !to.Global {
		b.origins[to] = n
	}
	b.emit(ir.Op{Code: ir.Copy, When: when, Results: []*ir.Var{to}, Args: []*ir.Var{from}})
	return to
}

func (b *builder) newLabel() label {
	b.targets = append(b.targets, 0)
	return label(len(b.targets) - 1)
}

func (b *builder) place(l label) { b.targets[l] = len(b.body.Code) }

func (b *builder) jump(when ir.Pass, to label) {
	b.emit(ir.Op{Code: ir.Jump, When: when, Target: int(to)})
}

// branch emits JumpIf or JumpUnless, or settles it now for a constant.
func (b *builder) branch(code ir.Code, when ir.Pass, condition *ir.Var, to label) {
	switch {
	case when == 0:
	case !condition.Const:
		b.emit(ir.Op{Code: code, When: when, Args: []*ir.Var{condition}, Target: int(to)})
	case (condition.Value != 0) == (code == ir.JumpIf):
		b.jump(when, to)
	}
}

// passesOf returns the passes in which a condition steers: the init pass runs through both sides
// of a control-rate branch.
func passesOf(condition *ir.Var) ir.Pass {
	if condition.Type == iType {
		return always
	}
	return ir.AtPerf
}

// speed orders the rates of numbers.
func speed(k wire.Kind) int {
	switch k {
	case wire.K:
		return 1
	case wire.A:
		return 2
	}
	return 0
}

// fastest returns the highest rate among the values, as the type of a number.
func fastest(values ...*ir.Var) wire.Type {
	t := iType
	for _, v := range values {
		if speed(v.Type.Kind) > speed(t.Kind) {
			t.Kind = v.Type.Kind
		}
	}
	return t
}
