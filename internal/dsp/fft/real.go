// Package fft computes discrete Fourier transforms of any size, without allocating.
//
// An even number of real samples is packed in pairs into a complex signal of half the size. Powers of
// two are the fastest; other sizes take four to eight times as long.
package fft

import "github.com/fmrender/fmrender/internal/simd"

// Real transforms signals of one size. It holds work space, so it serves one goroutine at a time.
type Real struct {
	size    int
	packed  []float64 // the complex signal: real parts, then imaginary parts
	plan    transformer
	weights []float64 // (1 - i exp(-2 pi i k / size)) / 2 for k below size / 4: real parts, then imaginary parts
}

// NewReal returns the transform of size samples. size is at least 1.
func NewReal(size int) *Real { return RealOver(make([]float64, RealMemory(size)), size) }

// RealMemory returns how many numbers RealOver needs.
func RealMemory(size int) int {
	if size%2 != 0 {
		return ComplexMemory(size)
	}
	if isShared(size) {
		return ComplexMemory(size / 2)
	}
	return ComplexMemory(size/2) + weightsLength(size)
}

var sharedWeights tables

func weightsLength(size int) int { return (size + 2) / 4 * 2 }

func fillWeights(table []float64, size int) {
	wr, wi := halves(table)
	roots(wr, wi, 0, 1, size)
	for k, re := range wr {
		wr[k], wi[k] = (1+wi[k])/2, -re/2
	}
}

// RealOver is NewReal in the given zeros, for a caller that counts its memory.
func RealOver(zeros []float64, size int) *Real {
	t, n, memory := &Real{size: size}, size, arena(zeros)
	if size%2 == 0 {
		n /= 2
	}
	if t.packed, t.plan = memory.take(bufferSize(n)), newPlan(n, &memory); n < size {
		t.weights = sharedWeights.of(size, weightsLength(size), &memory, fillWeights)
	}
	return t
}

// Size returns the number of samples.
func (t *Real) Size() int { return t.size }

// Bins returns the number of bins from 0 Hz to the Nyquist frequency: Size/2 + 1.
func (t *Real) Bins() int { return t.size/2 + 1 }

// Forward sets re[k] + i im[k] to the sum of x[n] exp(-2 pi i k n / Size), for Bins values of k.
// It leaves x as it is.
func (t *Real) Forward(re, im, x []float64) {
	if t.size%2 != 0 {
		zr, zi := halves(t.packed)
		copy(zr, x[:t.size])
		clear(zi)
		zr, zi = halves(t.plan.transform(t.packed))
		copy(re, zr[:t.Bins()])
		copy(im, zi[:t.Bins()])
		return
	}
	n := t.size / 2
	wr, wi := halves(t.weights)
	zr, zi := halves(t.plan.fromPairs(t.packed, x))
	zr[n], zi[n] = zr[0], zi[0]
	simd.Untangle(re[:n+1], im, zr, zi, wr, wi, 1, 1)
	re[0], im[0], re[n], im[n] = zr[0]+zi[0], 0, zr[0]-zi[0], 0
}

// Inverse undoes Forward, the factor 1 / Size included. It leaves re and im as they are, and
// ignores the imaginary parts at 0 Hz and at the Nyquist frequency.
func (t *Real) Inverse(x, re, im []float64) {
	// Exchanging the real and imaginary parts, before and after, reverses a transform.
	zi, zr := halves(t.packed)
	if n := t.size; n%2 != 0 {
		zr[0], zi[0] = re[0], 0
		for k := 1; k < t.Bins(); k++ {
			zr[k], zi[k], zr[n-k], zi[n-k] = re[k], im[k], re[k], -im[k]
		}
		_, zr = halves(t.plan.transform(t.packed))
		simd.MulConst(x[:n], zr, 1/float64(n))
		return
	}
	n, scale := t.size/2, 2/float64(t.size)
	wr, wi := halves(t.weights)
	simd.Untangle(zr[:n+1], zi, re, im, wr, wi, -1, scale)
	zr[0], zi[0] = (re[0]+re[n])/2*scale, (re[0]-re[n])/2*scale
	t.plan.toPairs(x, t.packed)
}
