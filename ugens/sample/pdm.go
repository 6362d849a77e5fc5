package sample

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pdm", Family: family, Own: true,
		Doc: "Encodes a signal in one bit, by pulse-density modulation: every sample is 0dbfs or its negative, and their average follows " +
			"the input. The error rises toward high frequencies by 6 dB an octave for each of iorder, 1 or 2, so a low-pass filter decodes it.",
		Params: `
			ares: 0dbfs or its negative
			ain: the signal, which is clipped at 0dbfs
			iorder: the order of the noise shaping, 1 or 2`,
		Example: "out 0.5 * butterlp(pdm(poscil:a(0.5, 220), 2), 1000)",
		Forms:   []builtin.Form{{Signature: "ares <- ain, iorder=1", New: ugens.New[pdm]}},
	})
}

// pdm is a delta-sigma modulator. It feeds back its rounding error e, so that y = x + (1 - 1/z)^order e.
type pdm struct {
	second      bool
	fullScale   float64
	last, prior float64 // the last two errors
}

// maxError, in full scales, lets the second order recover at once from an input that overloads it.
const maxError = 8

func (p *pdm) Init(c *ugens.Init) error {
	if order := c.Float(1); order != 1 && order != 2 {
		return fmt.Errorf("iorder is %g, but must be 1 or 2", order)
	}
	*p = pdm{second: c.Float(1) == 2, fullScale: c.ZeroDBFS}
	return nil
}

func (p *pdm) Process(b *ugens.Block) {
	out, top, last, prior := b.Out(0), p.fullScale, p.last, p.prior
	for n, x := range b.In(0) {
		wanted := max(-top, min(x, top)) - last
		if p.second {
			wanted += prior - last
		}
		out[n] = math.Copysign(top, wanted)
		last, prior = max(-maxError*top, min(out[n]-wanted, maxError*top)), last
	}
	p.last, p.prior = last, prior
}
