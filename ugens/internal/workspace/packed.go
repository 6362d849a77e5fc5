package workspace

import (
	"cmp"

	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// Packed transforms an even number of real samples to as many numbers, in the order of Csound's
// arrays: the real parts at 0 Hz and at half the rate, and then each other bin as a real and an imaginary part.
type Packed struct {
	*fft.Real
	Re, Im []float64
}

// Init prepares for size samples.
func (p *Packed) Init(c *ugens.Init, size int) error {
	return cmp.Or(FFT(c, size, &p.Real), Zeros(c, size/2+1, &p.Re, &p.Im))
}

// Pack transforms x to y, which may be x.
func (p *Packed) Pack(y, x []float64) {
	p.Forward(p.Re, p.Im, x)
	last := len(p.Re) - 1
	simd.Interleave(y, p.Re[:last], p.Im[:last])
	y[1] = p.Re[last]
}

// Unpack undoes Pack. x may be y.
func (p *Packed) Unpack(x, y []float64) {
	last := len(p.Re) - 1
	simd.Deinterleave(p.Re[:last], p.Im[:last], y)
	p.Re[last] = y[1]
	p.Inverse(x, p.Re, p.Im)
}

// Cepstrum packs the transform of the logarithm of Size amplitudes into y. Both slices have one more
// element, which is passed on. If terms is 1 or more, only so many complex values are kept.
func (p *Packed) Cepstrum(y, amp []float64, terms float64) {
	n := p.Size()
	simd.LogAbove(y[:n], amp, 1e-20)
	p.Pack(y, y)
	if y[n] = amp[n]; terms >= 1 {
		clear(y[2*int(min(terms, float64(n/2))):])
	}
}
