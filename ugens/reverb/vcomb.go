package reverb

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

const movingLoopParams = `
	xlpt: the time round the loop in seconds, from one sample to imaxlpt
	imaxlpt: the longest loop time in seconds
	insmps: if not 0, the times count samples`

func init() {
	form := func(kernel loopKernel) builtin.Form {
		return builtin.Form{
			Signature: "ares <- asig, krvt, xlpt, imaxlpt, iskip=0, insmps=0",
			New:       func() ugens.Unit { return &movingLoop{kernel: kernel} },
		}
	}
	declare("vcomb", "A comb whose loop time can move, in whole samples, up to imaxlpt.", movingLoopParams,
		ping+"out vcomb(aping, 1, line:k(.01, p3, .03), .05) / 2", form(comb))
	declare("valpass", "An alpass whose loop time can move, in whole samples, up to imaxlpt.", movingLoopParams,
		ping+"out valpass(aping, 1, line:k(.01, p3, .03), .05)", form(simd.LoopAllpass))
}

// movingLoop is a loop whose length follows an argument. A length outside the line is the line's.
type movingLoop struct {
	kernel loopKernel
	line   delayline.Line
	scale  float64 // samples to a unit of the loop time
}

func (u *movingLoop) Init(c *ugens.Init) (err error) {
	if u.scale = c.SR; c.Float(5) != 0 {
		u.scale = 1
	}
	samples := math.Floor(c.Float(3) * u.scale)
	if !(samples >= 1) {
		return fmt.Errorf("the longest loop time is %g, but must be at least one sample", c.Float(3))
	}
	u.line, err = reuse.Line(c, u.line, samples, c.Float(4) != 0)
	return err
}

func (u *movingLoop) Process(b *ugens.Block) {
	out, in, gains := b.Out(0), b.In(0), b.Temp(1)
	swept := builtin.Wires(b).Args[2].Type.Kind == wire.A
	if swept {
		simd.MulConst(gains, b.In(2), -ln1000)
		simd.Div(gains, gains, b.In(1))
		simd.Exp(gains, gains)
	}
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		length, age := b.At(2, lo), u.line.Len()
		if samples := length * u.scale; samples >= 1 && samples < float64(age) {
			age = int(samples)
		}
		if hi = lo + 1; swept && hi < len(out) && b.At(2, hi) != length {
			cell := gains[lo:hi]
			gain := cell[0]
			cell[0] = u.line.At(age)
			u.kernel(out[lo:hi], in[lo:hi], cell, gain)
			u.line.Push(cell[0])
			continue
		}
		hi = b.Steady(lo, 1, 2)
		gain := simd.ExpOf(-ln1000 * length / b.At(1, lo))
		for from := lo; from < hi; from += age {
			to := min(from+age, hi)
			cells := b.Temp(0)[from:to]
			u.line.Read(cells, age)
			u.kernel(out[from:to], in[from:to], cells, gain)
			u.line.Write(cells)
		}
	}
}
