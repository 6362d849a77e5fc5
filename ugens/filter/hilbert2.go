package filter

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("hilbert2", "Splits a signal into two that are 90 degrees apart at every frequency, by overlapping Fourier transforms. "+
		"Both are late by ifftsize samples.", `
			areal, aimag: the signal, and the same with each partial a quarter of a cycle later
			ifftsize: the samples in a transform, from 2 up; it is lowered to a power of two
			ihopsize: the samples between transforms, lowered likewise; a quarter of ifftsize or less keeps the level even`,
		saw+"areal, aimag hilbert2 asaw, 1024, 256\nout areal * poscil:a(1, 50, -1, .25) - aimag * poscil:a(1, 50)",
		builtin.Form{Signature: "areal, aimag <- asig, ifftsize, ihopsize", New: ugens.New[quadrature]})
}

// quadrature windows each frame by a Hann window before and after its transform.
type quadrature struct {
	transform            *fft.Real
	window, input, frame []float64
	re, im               []float64
	sums                 [2][]float64 // of the frames that overlap, from the hop that is being played
	hop, filled          int
}

func (u *quadrature) Init(c *ugens.Init) error {
	if !(c.Float(1) >= 2 && c.Float(1) <= 1<<24 && c.Float(2) >= 1) {
		return fmt.Errorf("ifftsize is %g and ihopsize %g, but they must be from 2 to %d and from 1 up", c.Float(1), c.Float(2), 1<<24)
	}
	lowered := func(x float64) int { return 1 << (bits.Len(uint(x)) - 1) }
	size := lowered(c.Float(1))
	memory, err := c.Alloc(float64(10*size), "the transform") // with what the FFT takes for itself
	if err != nil {
		return err
	}
	part := func(i int) []float64 { return memory[i*size:][:size] }
	*u = quadrature{
		transform: fft.NewReal(size), hop: lowered(min(c.Float(2), float64(size))),
		window: part(0), input: part(1), frame: part(2), re: part(3)[:size/2+1], im: part(4)[:size/2+1], sums: [2][]float64{part(5), part(6)},
	}
	gain := math.Sqrt(min(8*float64(u.hop)/float64(3*size), 2.0/3))
	if size < 4*u.hop {
		gain = math.Sqrt2 / 2
	}
	for i := range u.window {
		u.window[i] = gain * (0.5 - float64(0.5*simd.CosOf(2*math.Pi*float64(i)/float64(size))))
	}
	return nil
}

func (u *quadrature) Process(b *ugens.Block) {
	in := b.In(0)
	for done := 0; done < len(in); {
		n := copy(u.input[len(u.input)-u.hop+u.filled:], in[done:])
		for ch, sum := range u.sums {
			copy(b.Out(ch)[done:done+n], sum[u.filled:])
		}
		done += n
		if u.filled += n; u.filled == u.hop {
			u.addFrame()
		}
	}
}

func (u *quadrature) addFrame() {
	simd.Mul(u.frame, u.input, u.window)
	copy(u.input, u.input[u.hop:])
	u.filled = 0
	u.transform.Forward(u.re, u.im, u.frame)
	u.re[len(u.re)-1] = 0
	re, im := u.re, u.im
	for ch, sum := range u.sums {
		if ch == 1 { // times -i
			simd.MulConst(re, re, -1)
			re, im = im, re
		}
		u.transform.Inverse(u.frame, re, im)
		simd.Mul(u.frame, u.frame, u.window)
		clear(sum[copy(sum, sum[u.hop:]):])
		simd.Add(sum, sum, u.frame)
	}
}
