package fft

import (
	"math/bits"
	"sync/atomic"

	"github.com/fmrender/fmrender/internal/simd"
)

// sharedBits bounds the tables that all transforms of a process share: those for less than 2^sharedBits values.
const sharedBits = 17

// tables holds one kind of table for each power of two.
type tables [sharedBits]atomic.Pointer[[]float64]

func isShared(n int) bool { return n&(n-1) == 0 && n < 1<<sharedBits }

// of returns the table of that length for n values. One that is not shared is taken from memory.
func (t *tables) of(n, length int, memory *arena, fill func(table []float64, n int)) []float64 {
	if !isShared(n) {
		table := memory.take(length)
		fill(table, n)
		return table
	}
	slot := &t[bits.TrailingZeros(uint(n))]
	if slot.Load() == nil {
		table := make([]float64, length)
		fill(table, n)
		slot.CompareAndSwap(nil, &table)
	}
	return *slot.Load()
}

var sharedTwiddles tables

func fillTwiddles(table []float64, n int) {
	m := n / 4
	for k := range 3 {
		roots(table[2*k*m:][:m], table[(2*k+1)*m:][:m], 0, k+1, n)
	}
}

// stockham transforms a power of two of values. It moves them between two buffers in passes of
// radix 4, which leaves them in order, and ends with one of radix 8 for an odd power.
type stockham struct {
	n, lastRadix int
	twiddles     [][]float64 // by pass
	spare        []float64
}

func stockhamMemory(n int) int {
	if isShared(n) {
		return bufferSize(n)
	}
	return bufferSize(n) + 2*n
}

func newStockham(n int, memory *arena) *stockham {
	s := &stockham{n: n, lastRadix: n, spare: memory.take(bufferSize(n))}
	for ; s.lastRadix > 8; s.lastRadix /= 4 {
		s.twiddles = append(s.twiddles, sharedTwiddles.of(s.lastRadix, 6*s.lastRadix/4, memory, fillTwiddles))
	}
	return s
}

// passes takes z through the passes from first up to the last, which it leaves out. It returns the result and the other buffer.
func (s *stockham) passes(z []float64, first int) (result, other []float64) {
	other = s.spare
	for pass := first; pass < len(s.twiddles); pass++ {
		simd.Radix4(other, z, s.twiddles[pass], s.n, 1<<(2*pass), false)
		z, other = other, z
	}
	return z, other
}

func (s *stockham) from(z []float64, first int) []float64 {
	if s.n >= 4 {
		z, other := s.passes(z, first)
		simd.LastPass(other, z, s.n, s.lastRadix, false)
		return other
	}
	if re, im := halves(z); s.n == 2 {
		re[0], re[1], im[0], im[1] = re[0]+re[1], re[0]-re[1], im[0]+im[1], im[0]-im[1]
	}
	return z
}

func (s *stockham) transform(z []float64) []float64 { return s.from(z, 0) }

func (s *stockham) fromPairs(z, x []float64) []float64 {
	if len(s.twiddles) == 0 {
		return s.transform(split(z, x, s.n))
	}
	simd.Radix4(z, x, s.twiddles[0], s.n, 1, true)
	return s.from(z, 1)
}

func (s *stockham) toPairs(x, z []float64) {
	if s.n < 4 {
		joinExchanged(x, s.transform(z), s.n)
		return
	}
	z, _ = s.passes(z, 0)
	simd.LastPass(x, z, s.n, s.lastRadix, true)
}
