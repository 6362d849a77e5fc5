package fft

import (
	"math"
	"math/bits"

	"github.com/fmrender/fmrender/internal/simd"
)

// transformer is a forward transform of complex values: their real parts, then their imaginary parts.
type transformer interface {
	// transform overwrites z, and returns the result in z or in memory of its own.
	transform(z []float64) []float64
}

func halves(z []float64) (re, im []float64) { return z[:len(z)/2], z[len(z)/2:] }

// root returns exp(-2 pi i k / n).
func root(k, n int) (re, im float64) {
	im, re = math.Sincos(-2 * math.Pi * float64(k%n) / float64(n))
	return re, im
}

// roots sets re[p] + i im[p] = root(first + p step, n).
func roots(re, im []float64, first, step, n int) {
	for p := range re {
		re[p], im[p] = 1, float64(first+p*step)
	}
	simd.DivConst(im, im, -float64(n))
	simd.Rectangular(re, im, re, im)
}

// stockham transforms a power of two of values. It moves them between two buffers in passes of
// radix 4, which leaves them in order, and ends with one of radix 2 for an odd power.
type stockham struct {
	twiddles [][]float64 // by pass
	spare    []float64
}

// arena deals out memory that was measured beforehand.
type arena []float64

func (a *arena) take(n int) []float64 {
	part := (*a)[:n:n]
	*a = (*a)[n:]
	return part
}

func paddedSize(n int) int { return 1 << bits.Len(uint(2*n-2)) }

// planMemory returns how many numbers newPlan takes, at most.
func planMemory(n int) int {
	if n&(n-1) == 0 {
		return 4 * n
	}
	return 2*n + 8*paddedSize(n)
}

func newPlan(n int, memory *arena) transformer {
	if n&(n-1) == 0 {
		return newStockham(n, memory)
	}
	return newBluestein(n, memory)
}

// Complex transforms complex signals of one size, held as pairs of a real and an imaginary part.
// It serves one goroutine at a time.
type Complex struct {
	parts []float64
	plan  transformer
}

// ComplexMemory returns how many numbers ComplexOver needs.
func ComplexMemory(size int) int { return 2*size + planMemory(size) }

// ComplexOver returns the transform of size complex values, which works in the given zeros. size is at least 1.
func ComplexOver(zeros []float64, size int) *Complex {
	memory := arena(zeros)
	return &Complex{parts: memory.take(2 * size), plan: newPlan(size, &memory)}
}

// Forward sets y[k] to the sum of x[n] exp(-2 pi i k n / size). y may be x.
func (t *Complex) Forward(y, x []float64) {
	re, im := halves(t.parts)
	simd.Deinterleave(re, im, x)
	re, im = halves(t.plan.transform(t.parts))
	simd.Interleave(y, re, im)
}

// Inverse undoes Forward, the factor 1 / size included. x may be y.
func (t *Complex) Inverse(x, y []float64) {
	im, re := halves(t.parts)
	simd.Deinterleave(re, im, y)
	im, re = halves(t.plan.transform(t.parts))
	simd.Interleave(x, re, im)
	simd.DivConst(x[:len(t.parts)], x, float64(len(re)))
}

func newStockham(n int, memory *arena) *stockham {
	s := &stockham{spare: memory.take(2 * n)}
	for m := n / 4; m > 0; m /= 4 {
		twiddles := memory.take(6 * m)
		for k := range 3 {
			roots(twiddles[2*k*m:][:m], twiddles[(2*k+1)*m:][:m], 0, k+1, 4*m)
		}
		s.twiddles = append(s.twiddles, twiddles)
	}
	return s
}

func (s *stockham) transform(z []float64) []float64 {
	other, stride := s.spare, 1
	for _, twiddles := range s.twiddles {
		simd.Radix4(other, z, twiddles, stride)
		z, other, stride = other, z, 4*stride
	}
	if stride == len(z)/2 {
		return z
	}
	for at := 0; at < len(z); at += 2 * stride {
		simd.Add(other[at:][:stride], z[at:], z[at+stride:])
		simd.Sub(other[at+stride:][:stride], z[at:], z[at+stride:])
	}
	return other
}

// bluestein transforms any number of values as a convolution with a chirp, since
// 2 k n = k^2 + n^2 - (k - n)^2.
type bluestein struct {
	chirp  []float64 // exp(-pi i k^2 / n)
	filter []float64 // the transform of its conjugate, over the padded size
	padded []float64
	plan   *stockham
}

func newBluestein(n int, memory *arena) *bluestein {
	size := paddedSize(n)
	b := &bluestein{
		chirp: memory.take(2 * n), filter: memory.take(2 * size), padded: memory.take(2 * size), plan: newStockham(size, memory),
	}
	re, im := halves(b.padded)
	for k := range n {
		b.chirp[k], b.chirp[n+k] = root(k*k, 2*n)
		mirror := (size - k) % size
		re[k], im[k] = b.chirp[k], -b.chirp[n+k]
		re[mirror], im[mirror] = re[k], im[k]
	}
	simd.DivConst(b.filter, b.plan.transform(b.padded), float64(size))
	return b
}

func (b *bluestein) transform(z []float64) []float64 {
	zr, zi := halves(z)
	re, im := halves(b.padded)
	clear(b.padded)
	multiply(re, im, zr, zi, b.chirp)
	yr, yi := halves(b.plan.transform(b.padded))
	multiply(im, re, yr, yi, b.filter) // the parts change places, for an inverse transform
	yi, yr = halves(b.plan.transform(b.padded))
	multiply(zr, zi, yr, yi, b.chirp)
	return z
}

// multiply sets y = x w, for as many values as w has. y may be x, with its parts in either order.
func multiply(yr, yi, xr, xi, w []float64) {
	wr, wi := halves(w)
	yr, yi, xr, xi, wi = yr[:len(wr)], yi[:len(wr)], xr[:len(wr)], xi[:len(wr)], wi[:len(wr)]
	for k := range wr {
		yr[k], yi[k] = simd.ComplexProduct(xr[k], xi[k], wr[k], wi[k])
	}
}
