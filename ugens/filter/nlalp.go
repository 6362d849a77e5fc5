package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("nlalp", "A first-order allpass filter whose coefficient depends on the sign of its state, like a spring that is stiffer one way.", `
			klinear: the mean coefficient, between -1 and 1
			knonlinear: what is added to it for a positive state, and taken from it for a negative one
			iskipdelay: if not 0, the delayed sample in the output is kept, as iskip keeps the feedback`,
		saw+"out nlalp(asaw, line:k(-.6, p3, .6), .3) / 2",
		builtin.Form{Signature: "ares <- asig, klinear, knonlinear, iskip=0, iskipdelay=0", New: ugens.New[lopsidedAllpass]})
}

// lopsidedAllpass is w[n] = x[n] - f(w[n-1]) and y[n] = w[n-1] + f(w[n]), where f(w) = linear w + nonlinear |w|.
type lopsidedAllpass struct{ w, shaped float64 }

func (u *lopsidedAllpass) Init(c *ugens.Init) error {
	if c.Float(3) == 0 {
		u.shaped = 0
	}
	if c.Float(4) == 0 {
		u.w = 0
	}
	return nil
}

func (u *lopsidedAllpass) Process(b *ugens.Block) {
	out, linear, nonlinear, last, shaped := b.Out(0), b.In(1), b.In(2), u.w, u.shaped
	for i, x := range b.In(0) {
		w := x - shaped
		shaped = float64(linear[i]*w) + float64(nonlinear[i]*math.Abs(w))
		out[i], last = last+shaped, w
	}
	u.w, u.shaped = last, shaped
}
