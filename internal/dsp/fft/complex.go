package fft

import (
	"math"
	"math/bits"

	"github.com/fmrender/fmrender/internal/simd"
)

// transformer is a forward transform of complex values, in buffers of bufferSize: the real parts from
// the start, and the imaginary parts from the middle.
type transformer interface {
	// transform overwrites z, and returns the result in z or in memory of its own.
	transform(z []float64) []float64
	// fromPairs transforms the pairs in x, with z to work in.
	fromPairs(z, x []float64) []float64
	// toPairs overwrites z, and writes the result to x, each imaginary part before its real part.
	toPairs(x, z []float64)
}

// bufferSize leaves room after n values, which keeps the parts out of each other's lines in the cache.
func bufferSize(n int) int { return 2 * (n&^7 + 8*min(n/64+1, 17)) }

func halves(z []float64) (re, im []float64) { return z[:len(z)/2], z[len(z)/2:] }

func split(z, pairs []float64, n int) []float64 {
	re, im := halves(z)
	simd.Deinterleave(re[:n], im[:n], pairs)
	return z
}

func joinExchanged(pairs, z []float64, n int) {
	re, im := halves(z)
	simd.Interleave(pairs, im[:n], re[:n])
}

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
		return stockhamMemory(n)
	}
	size := paddedSize(n)
	return 2*n + 2*bufferSize(size) + stockhamMemory(size)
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
	size  int
	parts []float64
	plan  transformer
}

// ComplexMemory returns how many numbers ComplexOver needs.
func ComplexMemory(size int) int { return bufferSize(size) + planMemory(size) }

// ComplexOver returns the transform of size complex values, which works in the given zeros. size is at least 1.
func ComplexOver(zeros []float64, size int) *Complex {
	memory := arena(zeros)
	return &Complex{size: size, parts: memory.take(bufferSize(size)), plan: newPlan(size, &memory)}
}

// Forward sets y[k] to the sum of x[n] exp(-2 pi i k n / size). y may be x.
func (t *Complex) Forward(y, x []float64) {
	re, im := halves(t.plan.fromPairs(t.parts, x))
	simd.Interleave(y, re[:t.size], im[:t.size])
}

// Inverse undoes Forward, the factor 1 / size included. x may be y.
func (t *Complex) Inverse(x, y []float64) {
	im, re := halves(t.parts)
	simd.Deinterleave(re[:t.size], im[:t.size], y)
	t.plan.toPairs(x, t.parts)
	simd.DivConst(x[:2*t.size], x, float64(t.size))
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
		padded: memory.take(bufferSize(size)), plan: newStockham(size, memory), filter: memory.take(bufferSize(size))[:2*size], chirp: memory.take(2 * n),
	}
	re, im := halves(b.padded)
	for k := range n {
		b.chirp[k], b.chirp[n+k] = root(k*k, 2*n)
		mirror := (size - k) % size
		re[k], im[k] = b.chirp[k], -b.chirp[n+k]
		re[mirror], im[mirror] = re[k], im[k]
	}
	re, im = halves(b.plan.transform(b.padded))
	simd.DivConst(b.filter[:size], re, float64(size))
	simd.DivConst(b.filter[size:], im, float64(size))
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

func (b *bluestein) fromPairs(z, x []float64) []float64 {
	return b.transform(split(z, x, len(b.chirp)/2))
}

func (b *bluestein) toPairs(x, z []float64) { joinExchanged(x, b.transform(z), len(b.chirp)/2) }

// multiply sets y = x w, for as many values as w has. y may be x, with its parts in either order.
func multiply(yr, yi, xr, xi, w []float64) {
	wr, wi := halves(w)
	simd.Products(yr[:len(wr)], yi, xr, xi, wr, wi, 1)
}
