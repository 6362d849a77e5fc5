package workspace

import (
	"cmp"
	"math/bits"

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
	for k, re := range t.Re {
		t.Re[k], t.Im[k] = float64(re*re)+float64(t.Im[k]*t.Im[k]), 0
	}
	t.Inverse(a.padded, t.Re, t.Im)
	return a.padded[:len(x)]
}
