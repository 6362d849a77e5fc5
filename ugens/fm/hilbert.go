package fm

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "hilbert", Family: family,
		Doc: "Splits a signal into two that lie 90 degrees apart from 15 Hz to 15 kHz, as for shifting its frequencies.",
		Params: `
			ar1, ar2: the two copies, a quarter of a cycle apart at each frequency
			asig: the signal to split`,
		Example: "areal, aimag hilbert oscili:a(.5, 440)\nout areal * oscili:a(1, 100, -1, .25) - aimag * oscili:a(1, 100)",
		Forms:   []builtin.Form{{Signature: "ar1, ar2 <- asig", New: ugens.New[hilbert]}},
	})
}

// hilbertPoles are the poles of Hutchins's analogue phase-difference network, in units of 15 Hz.
var hilbertPoles = [2][6]float64{
	{1.2524, 5.5671, 22.3423, 89.6271, 364.7914, 2770.1114},
	{0.3609, 2.7412, 11.1573, 44.7581, 179.6242, 798.4578},
}

// hilbert is two chains of six allpass stages, y[n] = c (x[n] - y[n-1]) + x[n-1].
type hilbert struct {
	coefficients [2][6]float64
	last         [2][7]float64 // the input, then the output of each stage
}

func (h *hilbert) Init(c *ugens.Init) error {
	*h = hilbert{}
	for chain, poles := range hilbertPoles {
		for stage, pole := range poles {
			w := math.Pi * 15 * pole / c.SR // the bilinear transform, not prewarped
			h.coefficients[chain][stage] = (w - 1) / (w + 1)
		}
	}
	return nil
}

func (h *hilbert) Process(b *ugens.Block) {
	first, second := b.Out(0), b.Out(1)
	for i, x := range b.In(0) {
		p, q := x, x
		for s := range 6 {
			p, h.last[0][s] = float64(h.coefficients[0][s]*(p-h.last[0][s+1]))+h.last[0][s], p
			q, h.last[1][s] = float64(h.coefficients[1][s]*(q-h.last[1][s+1]))+h.last[1][s], q
		}
		h.last[0][6], h.last[1][6], first[i], second[i] = p, q, p, q
	}
}
