// Package workspace gives the opcodes that analyse sound their buffers and transforms, all counted
// against the memory limit. Each function sets what its last arguments point to, so that several
// calls can share one check of their errors.
package workspace

import (
	"unsafe"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const what = "the analysis"

// Zeros gives each buffer n zeros.
func Zeros(c *ugens.Init, n int, buffers ...*[]float64) error {
	memory, err := c.Alloc(float64(n)*float64(len(buffers)), what)
	if err != nil {
		return err
	}
	for i, buffer := range buffers {
		*buffer = memory[i*n:][:n:n]
	}
	return nil
}

// Room empties each list, and gives it room for n items.
func Room[T any](c *ugens.Init, n int, lists ...*[]T) error {
	var item T
	if err := builtin.HostOf(c).Reserve(float64(n)*float64(len(lists))*float64(unsafe.Sizeof(item)), what); err != nil {
		return err
	}
	for _, list := range lists {
		*list = make([]T, 0, n)
	}
	return nil
}

// FFT makes the transform of size real samples.
func FFT(c *ugens.Init, size int, transform **fft.Real) error {
	memory, err := c.Alloc(float64(fft.RealMemory(size)), what)
	if err == nil {
		*transform = fft.RealOver(memory, size)
	}
	return err
}

// Size gives an array of numbers one dimension of n elements, and keeps those that it has.
func Size(c *ugens.Init, a *wire.Array, n int) (err error) {
	if a.Numbers, err = step.Resized(builtin.HostOf(c), a.Numbers, float64(n)); err == nil {
		a.Dims = append(a.Dims[:0], n)
	}
	return err
}

// Argument returns the array that is argument i.
func Argument(c *ugens.Init, i int) *wire.Array { return &builtin.Setup(c).Args[i].Object.Array }

// Result returns the array that is result i.
func Result(c *ugens.Init, i int) *wire.Array { return &builtin.Setup(c).Results[i].Object.Array }
