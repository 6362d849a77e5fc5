// Package fft computes discrete Fourier transforms of real signals of any size, without allocating.
package fft

import "gonum.org/v1/gonum/dsp/fourier"

// Real transforms signals of one size. It holds work space, so it serves one goroutine at a time.
type Real struct {
	size     int
	plan     *fourier.FFT
	spectrum []complex128
}

// NewReal returns the transform of size samples. size is at least 1.
func NewReal(size int) *Real {
	return &Real{size: size, plan: fourier.NewFFT(size), spectrum: make([]complex128, size/2+1)}
}

// Size returns the number of samples.
func (t *Real) Size() int { return t.size }

// Bins returns the number of bins from 0 Hz to the Nyquist frequency: Size/2 + 1.
func (t *Real) Bins() int { return t.size/2 + 1 }

// Forward sets re[k] + i im[k] to the sum of x[n] exp(-2 pi i k n / Size), for Bins values of k.
// It leaves x as it is.
func (t *Real) Forward(re, im, x []float64) {
	for k, c := range t.plan.Coefficients(t.spectrum, x[:t.size]) {
		re[k], im[k] = real(c), imag(c)
	}
}

// Inverse undoes Forward, the factor 1 / Size included. It leaves re and im as they are, and
// ignores the imaginary parts at 0 Hz and at the Nyquist frequency.
func (t *Real) Inverse(x, re, im []float64) {
	scale := 1 / float64(t.size)
	for k := range t.spectrum {
		t.spectrum[k] = complex(re[k]*scale, im[k]*scale)
	}
	t.plan.Sequence(x[:t.size], t.spectrum)
}
