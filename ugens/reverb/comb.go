// Package reverb holds the reverberators, the recirculating delays that they are made of, and
// convolution.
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

const (
	// ping starts the examples: a short bright note in aping.
	ping = "aping = (phasor:a(330) - .5) * expon:a(1, .1, .01)\n"

	// The natural logarithm of 1000, which is 60 dB. Csound's oldest reverberators round it.
	ln1000        = 3 * math.Ln10
	roundedLn1000 = 6.9078
)

// sharedParams explains the names that mean the same in every reverberator.
const sharedParams = `
	ares: the result, without the dry signal unless the opcode passes it
	asig: the dry signal
	aleft, aright: the two channels of the reverberation
	ainleft, ainright: the two channels of the dry signal
	xrvt: the time in which the sound falls by 60 dB, in seconds; above 0
	iskip: if not 0, it goes on from the state that the last note or init pass left`

const loopParams = `
	ilpt: the time round the loop in seconds, at least one sample
	insmps: if not 0, ilpt and xrvt count samples`

func init() {
	form := func(kernel loopKernel) builtin.Form {
		return builtin.Form{
			Signature: "ares <- asig, xrvt, ilpt, iskip=0, insmps=0",
			New:       func() ugens.Unit { return &recirculator{kernel: kernel} },
		}
	}
	declare("comb", "Echoes every ilpt seconds that fall by 60 dB in xrvt seconds. With insmps, ilpt and xrvt count samples.", loopParams,
		ping+"out comb(aping, 1, .03) / 2", form(comb))
	declare("alpass", "Echoes like those of comb, with a flat frequency response.", loopParams,
		ping+"out alpass(aping, 1, .03)", form(simd.LoopAllpass))
	declare("combinv", "The inverse of comb: notches where that has peaks.", loopParams,
		ping+"out combinv(aping, 1, .002)", form(inverseComb))
}

// declare adds a reverberator with one form.
func declare(name, doc, params, example string, form builtin.Form, aliases ...string) {
	builtin.Declare(builtin.Opcode{
		Name: name, Aliases: aliases, Family: "delays", Doc: doc, Params: params + sharedParams, Example: example, Resumes: reuse.Skip(form), Forms: []builtin.Form{form},
	})
}

// loopKernel passes a run of samples through the oldest cells of a line, which it replaces.
type loopKernel func(out, in, cells []float64, gain float64)

// circulate runs kernel over all of in.
func circulate(kernel loopKernel, line *delayline.Line, out, in []float64, gain float64) {
	for len(in) > 0 {
		cells := line.Advance(len(in))
		kernel(out[:len(cells)], in[:len(cells)], cells, gain)
		out, in = out[len(cells):], in[len(cells):]
	}
}

// comb is y[n] = x[n-L] + g y[n-L].
func comb(out, in, cells []float64, gain float64) {
	clear(out)
	simd.AddComb(out, in, cells, gain)
}

// inverseComb is y[n] = x[n] - g x[n-L].
func inverseComb(out, in, cells []float64, gain float64) {
	simd.MulConst(out, cells, gain)
	simd.Sub(out, in, out)
	copy(cells, in)
}

// loopGain returns the gain of a loop of this length whose echoes fall by 60 dB in decay.
func loopGain(length, decay float64) float64 { return simd.ExpOf(-roundedLn1000 * length / decay) }

// recirculator is one loop of a fixed length.
type recirculator struct {
	kernel      loopKernel
	line        delayline.Line
	length      float64 // as the piece gave it
	decay, gain float64
}

func (u *recirculator) Init(c *ugens.Init) (err error) {
	u.length, u.decay = c.Float(2), math.NaN()
	samples := u.length
	if c.Float(4) == 0 {
		samples *= c.SR
	}
	if samples = math.RoundToEven(samples); !(samples >= 1) {
		return fmt.Errorf("the loop time is %g, but must be at least one sample", u.length)
	}
	u.line, err = reuse.Line(c, u.line, samples, c.Float(3) != 0)
	return err
}

func (u *recirculator) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		if builtin.Wires(b).Args[1].Type.Kind == wire.A { // as in Csound, only the first sample of a period counts
			hi = min(lo+builtin.Wires(b).Clock.Ksmps-(builtin.Wires(b).Clock.Frames.Lo+lo)%builtin.Wires(b).Clock.Ksmps, len(out))
		}
		if decay := b.At(1, lo); decay != u.decay {
			u.decay, u.gain = decay, loopGain(u.length, decay)
		}
		circulate(u.kernel, &u.line, out[lo:hi], in[lo:hi], u.gain)
	}
}
