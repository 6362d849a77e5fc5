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

// stockham transforms a power of two of values. It moves them between two buffers in passes of
// radix 4, which leaves them in order, and ends with one of radix 2 for an odd power.
type stockham struct {
	twiddles [][]float64 // by pass
	spare    []float64
}

func newStockham(n int) *stockham {
	s := &stockham{spare: make([]float64, 2*n)}
	for m := n / 4; m > 0; m /= 4 {
		twiddles := make([]float64, 6*m)
		for k := range 3 {
			for p := range m {
				twiddles[2*k*m+p], twiddles[(2*k+1)*m+p] = root((k+1)*p, 4*m)
			}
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

func newBluestein(n int) *bluestein {
	size := 1 << bits.Len(uint(2*n-2))
	b := &bluestein{
		chirp: make([]float64, 2*n), filter: make([]float64, 2*size), padded: make([]float64, 2*size), plan: newStockham(size),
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
