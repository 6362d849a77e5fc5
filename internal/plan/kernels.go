package plan

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

var operatorNames = map[ir.Code]string{
	ir.Copy: "=", ir.Add: "+", ir.Sub: "-", ir.Mul: "*", ir.Div: "/",
	ir.Mod: "%", ir.Pow: "^", ir.BitAnd: "&", ir.BitOr: "|", ir.BitXor: "#",
	ir.ShiftLeft: "<<", ir.ShiftRight: ">>", ir.Less: "<", ir.LessEqual: "<=",
	ir.Equal: "==", ir.NotEqual: "!=", ir.And: "&&", ir.Or: "||", ir.Select: "? :",
	ir.Jump: "goto", ir.JumpIf: "if", ir.JumpUnless: "if", ir.Reinit: "reinit",
	ir.TurnOff: "turnoff",
}

// kernelFor returns the unit that does op on whole signals, if op is arithmetic on numbers.
func kernelFor(op *Op) ugens.Unit {
	switch {
	case op.Code == ir.Call && op.Form.Func != nil:
		return function{form: op.Form}
	case op.Code > ir.Select || !op.Results[0].Type.Numeric():
		return nil
	case op.Code == ir.Select:
		return choice{}
	case op.Code != ir.Copy:
		return operator{code: op.Code}
	case op.Args[0].audio() && !op.Results[0].audio():
		return firstFrame{}
	}
	return assignment{}
}

type stateless struct{}

func (stateless) Init(*ugens.Init) error { return nil }

type assignment struct{ stateless }

func (assignment) Process(b *ugens.Block) { copy(b.Out(0), b.In(0)) }

type firstFrame struct{ stateless }

func (firstFrame) Process(b *ugens.Block) {
	in, out := b.In(0), b.Out(0)
	for k := range out {
		lo, _ := b.Period(k)
		out[k] = in[lo]
	}
}

type choice struct{ stateless }

func (choice) Process(b *ugens.Block) {
	condition, yes, no, out := b.In(0), b.In(1), b.In(2), b.Out(0)
	for i := range out {
		if condition[i] != 0 {
			out[i] = yes[i]
		} else {
			out[i] = no[i]
		}
	}
}

type function struct {
	stateless
	form *builtin.Form
}

func (f function) Process(b *ugens.Block) {
	out := b.Out(0)
	if x, constant := b.Const(0); constant {
		simd.Fill(out, f.form.Func(x))
		return
	}
	in := b.In(0)
	if f.form.Vector != nil {
		f.form.Vector(out, in)
		return
	}
	for i := range out {
		out[i] = f.form.Func(in[i])
	}
}

type operator struct {
	stateless
	code ir.Code
}

// vectorForms holds x op y, x op constant and constant op y for the four common operators.
var vectorForms = [...]struct {
	both        func(dst, x, y []float64)
	right, left func(dst, x []float64, c float64)
}{
	ir.Add: {simd.Add, simd.AddConst, simd.AddConst},
	ir.Sub: {simd.Sub, simd.SubConst, simd.ConstSub},
	ir.Mul: {simd.Mul, simd.MulConst, simd.MulConst},
	ir.Div: {simd.Div, simd.DivConst, simd.ConstDiv},
}

func (o operator) Process(b *ugens.Block) {
	out := b.Out(0)
	if o.code > ir.Div {
		x, y := b.In(0), b.In(1)
		for i := range out {
			out[i] = o.code.Apply(x[i], y[i])
		}
		return
	}
	forms := &vectorForms[o.code]
	if y, constant := b.Const(1); constant {
		forms.right(out, b.In(0), y)
	} else if x, constant := b.Const(0); constant {
		forms.left(out, b.In(1), x)
	} else {
		forms.both(out, b.In(0), b.In(1))
	}
}

// globalBus is one access to a global audio variable.
type globalBus struct {
	address builtin.Address
	access  builtin.Access
	port    builtin.Port
}

func (g *globalBus) Init(c *ugens.Init) error {
	g.port = builtin.HostOf(c).Port(g.address, g.access)
	return nil
}

func (g *globalBus) Process(b *ugens.Block) {
	switch g.access {
	case builtin.Reads:
		g.port.Read(b, b.Out(0))
	case builtin.Clears:
		g.port.Clear(b)
	case builtin.Adds:
		g.port.Add(b, b.In(0))
	default:
		g.port.Write(b, b.In(0))
	}
}
