package maths

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// formula is a pure function of two to five numbers, of which it ignores those it does not have.
type formula func(a, b, c, d, e float64) float64

// forms gives f a form for each signature. A signature with an i result is worked out at init time.
func (f formula) forms(signatures ...string) []builtin.Form {
	var forms []builtin.Form
	for _, signature := range signatures {
		form := builtin.Form{Signature: signature}
		if wire.Kind(signature[0]) == wire.I {
			form.Once = f.once
		} else {
			form.New = func() ugens.Unit { return f }
		}
		forms = append(forms, form)
	}
	return forms
}

func (f formula) once(c *ugens.Init) error {
	var x [5]float64
	for i := range builtin.Setup(c).Args {
		x[i] = c.Float(i)
	}
	c.Set(0, f(x[0], x[1], x[2], x[3], x[4]))
	return nil
}

func (formula) Init(*ugens.Init) error { return nil }

func (f formula) Process(b *ugens.Block) {
	out := b.Out(0)
	x := [5][]float64{out, out, out, out, out}
	for i := range builtin.Wires(b).Args {
		x[i] = b.In(i)
	}
	n := len(out)
	x0, x1, x2, x3, x4 := x[0][:n], x[1][:n], x[2][:n], x[3][:n], x[4][:n]
	for i := range out {
		out[i] = f(x0[i], x1[i], x2[i], x3[i], x4[i])
	}
}

// kernel is a unit without state that works on whole blocks.
type kernel func(*ugens.Block)

func (k kernel) form(signature string) builtin.Form {
	return builtin.Form{Signature: signature, New: func() ugens.Unit { return k }}
}

func (kernel) Init(*ugens.Init) error   { return nil }
func (k kernel) Process(b *ugens.Block) { k(b) }
