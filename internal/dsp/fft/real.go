// Package fft computes discrete Fourier transforms of any size, without allocating.
//
// An even number of real samples is packed in pairs into a complex signal of half the size. Powers of
// two are the fastest; other sizes take four to eight times as long.
package fft

import "github.com/fmrender/fmrender/internal/simd"

// Real transforms signals of one size. It holds work space, so it serves one goroutine at a time.
type Real struct {
	size   int
	packed []float64 // the complex signal: real parts, then imaginary parts
	plan   transformer
	// (1 - i exp(-2 pi i k / size)) / 2 for k from 1, and its conjugate's imaginary part.
	weightRe, weightIm, conjugateIm []float64
}

// NewReal returns the transform of size samples. size is at least 1.
func NewReal(size int) *Real { return RealOver(make([]float64, RealMemory(size)), size) }

// RealMemory returns how many numbers RealOver needs.
func RealMemory(size int) int {
	if size%2 != 0 {
		return ComplexMemory(size)
	}
	return 3*size/2 + ComplexMemory(size/2)
}

// RealOver is NewReal in the given zeros, for a caller that counts its memory.
func RealOver(zeros []float64, size int) *Real {
	t, n, memory := &Real{size: size}, size, arena(zeros)
	if size%2 == 0 {
		n /= 2
		t.weightRe, t.weightIm, t.conjugateIm = memory.take(n-1), memory.take(n-1), memory.take(n-1)
		roots(t.weightRe, t.weightIm, 1, 1, size)
		for k, re := range t.weightRe {
			im := t.weightIm[k]
			t.weightRe[k], t.weightIm[k], t.conjugateIm[k] = (1+im)/2, -re/2, re/2
		}
	}
	t.packed, t.plan = memory.take(2*n), newPlan(n, &memory)
	return t
}

// Size returns the number of samples.
func (t *Real) Size() int { return t.size }

// Bins returns the number of bins from 0 Hz to the Nyquist frequency: Size/2 + 1.
func (t *Real) Bins() int { return t.size/2 + 1 }

// Forward sets re[k] + i im[k] to the sum of x[n] exp(-2 pi i k n / Size), for Bins values of k.
// It leaves x as it is.
func (t *Real) Forward(re, im, x []float64) {
	zr, zi := halves(t.packed)
	n := len(zr)
	if n == t.size {
		copy(zr, x[:n])
		clear(zi)
		zr, zi = halves(t.plan.transform(t.packed))
		copy(re, zr[:t.Bins()])
		copy(im, zi[:t.Bins()])
		return
	}
	simd.Deinterleave(zr, zi, x)
	zr, zi = halves(t.plan.transform(t.packed))
	re[0], im[0], re[n], im[n] = zr[0]+zi[0], 0, zr[0]-zi[0], 0
	simd.Untangle(re[1:n], im[1:], zr[1:], zi[1:], t.weightRe, t.weightIm)
}

// Inverse undoes Forward, the factor 1 / Size included. It leaves re and im as they are, and
// ignores the imaginary parts at 0 Hz and at the Nyquist frequency.
func (t *Real) Inverse(x, re, im []float64) {
	// Exchanging the real and imaginary parts, before and after, reverses a transform.
	zi, zr := halves(t.packed)
	n := len(zr)
	scale := 1 / float64(n)
	if n == t.size {
		zr[0], zi[0] = re[0], 0
		for k := 1; k < t.Bins(); k++ {
			zr[k], zi[k], zr[n-k], zi[n-k] = re[k], im[k], re[k], -im[k]
		}
		_, zr = halves(t.plan.transform(t.packed))
		simd.MulConst(x[:n], zr, scale)
		return
	}
	zr[0], zi[0] = (re[0]+re[n])/2, (re[0]-re[n])/2
	simd.Untangle(zr[1:], zi[1:], re[1:], im[1:], t.weightRe, t.conjugateIm)
	zi, zr = halves(t.plan.transform(t.packed))
	simd.Interleave(x, zr, zi)
	simd.MulConst(x[:2*n], x, scale)
}
