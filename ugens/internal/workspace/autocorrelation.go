package workspace

import (
	"cmp"
	"math/bits"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// Autocorrelation finds the sums of x[n] x[n + lag] as the inverse transform of the power spectrum.
type Autocorrelation struct {
	transform Packed
	padded    []float64
}

// Init prepares for n samples.
func (a *Autocorrelation) Init(c *ugens.Init, n int) error {
	size := 2 << bits.Len(uint(n-1))
	return cmp.Or(a.transform.Init(c, size), Zeros(c, size, &a.padded))
}

// Of returns the sums for as many lags as x has samples. They last until the next call.
func (a *Autocorrelation) Of(x []float64) []float64 {
	t := &a.transform
	clear(a.padded[copy(a.padded, x):])
	t.Forward(t.Re, t.Im, a.padded)
	simd.Mul(t.Re, t.Re, t.Re)
	simd.AddMul(t.Re, t.Im, t.Im)
	clear(t.Im)
	t.Inverse(a.padded, t.Re, t.Im)
	return a.padded[:len(x)]
}
