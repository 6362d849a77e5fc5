package plan

import (
	"github.com/fmrender/fmrender/internal/orchestra"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/ugens"
)

var operatorNames = map[orchestra.Code]string{
	orchestra.Copy: "=", orchestra.Add: "+", orchestra.Sub: "-", orchestra.Mul: "*", orchestra.Div: "/",
	orchestra.Mod: "%", orchestra.Pow: "^", orchestra.BitAnd: "&", orchestra.BitOr: "|", orchestra.BitXor: "#",
	orchestra.ShiftLeft: "<<", orchestra.ShiftRight: ">>", orchestra.Less: "<", orchestra.LessEqual: "<=",
	orchestra.Equal: "==", orchestra.NotEqual: "!=", orchestra.And: "&&", orchestra.Or: "||", orchestra.Select: "? :",
	orchestra.Jump: "goto", orchestra.JumpIf: "if", orchestra.JumpUnless: "if", orchestra.Reinit: "reinit",
	orchestra.TurnOff: "turnoff",
}

// kernelFor returns the unit that does op on whole signals, if op is arithmetic on numbers.
func kernelFor(op *Op) ugens.Unit {
	switch {
	case op.Code == orchestra.Call && op.Form.Func != nil:
		return function{form: op.Form}
	case op.Code > orchestra.Select || !op.Results[0].Type.Numeric():
		return nil
	case op.Code == orchestra.Select:
		return choice{}
	case op.Code != orchestra.Copy:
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
	form *ugens.Form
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
	code orchestra.Code
}

// vectorForms holds x op y, x op constant and constant op y for the four common operators.
var vectorForms = [...]struct {
	both        func(dst, x, y []float64)
	right, left func(dst, x []float64, c float64)
}{
	orchestra.Add: {simd.Add, simd.AddConst, simd.AddConst},
	orchestra.Sub: {simd.Sub, simd.SubConst, simd.ConstSub},
	orchestra.Mul: {simd.Mul, simd.MulConst, simd.MulConst},
	orchestra.Div: {simd.Div, simd.DivConst, simd.ConstDiv},
}

func (o operator) Process(b *ugens.Block) {
	out := b.Out(0)
	if o.code > orchestra.Div {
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
	address ugens.Address
	access  ugens.Access
	port    ugens.Port
}

func (g *globalBus) Init(c *ugens.Init) error {
	g.port = c.Port(g.address, g.access)
	return nil
}

func (g *globalBus) Process(b *ugens.Block) {
	switch g.access {
	case ugens.Reads:
		g.port.Read(b, b.Out(0))
	case ugens.Clears:
		g.port.Clear(b)
	case ugens.Adds:
		g.port.Add(b, b.In(0))
	default:
		g.port.Write(b, b.In(0))
	}
}
