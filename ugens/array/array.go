// Package array holds the opcodes on arrays, and the hidden ones behind indexing and arithmetic.
//
// An opcode with a k-array result gives it its size when the note starts, so that the statements
// below can rely on it. An audio array keeps one period of the orchestra for each element; frame f
// of the piece lies at f mod ksmps.
package array

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const (
	family = "arrays"
	// maxElements bounds the arrays that opcodes make. Those of init count against the memory limit instead.
	maxElements = 1 << 24
)

var errEmpty = errors.New("the array is empty: give it a size with init, or values with fillarray")

func hidden(name string, forms ...builtin.Form) builtin.Opcode {
	return builtin.Opcode{Name: name, Family: family, Forms: forms}
}

// bothRates returns the i-form and the k-form of a function that also runs at init time.
func bothRates(atInit, playing string, effects builtin.Effects, f step.Func) []builtin.Form {
	return []builtin.Form{step.Once(atInit, effects, f), step.Always(playing, effects, f)}
}

func length(a *wire.Array) int {
	if len(a.Dims) == 0 {
		return 0
	}
	n := 1
	for _, size := range a.Dims {
		n *= size
	}
	return n
}

// resized returns s with n elements, keeping those that it has.
func resized[T any](s []T, n int) []T {
	if n <= len(s) {
		return s[:n]
	}
	return append(s, make([]T, n-len(s))...)
}

// resize makes the first result an array of one dimension, keeping its first elements.
func resize(c *step.Call, n int) (*wire.Array, error) {
	width := 1
	if c.Results[0].Type.Kind == wire.A {
		width = c.Orchestra().Ksmps
	}
	if n < 0 || n > maxElements/width {
		return nil, fmt.Errorf("an array cannot have %d elements: the limit is %d", n, maxElements/width)
	}
	a := &c.Result().Array
	a.Dims = append(a.Dims[:0], n)
	switch c.Results[0].Type.Kind {
	case wire.S:
		a.Strings = resized(a.Strings, n)
	case wire.F:
		a.Spectra = resized(a.Spectra, n)
	default:
		a.Numbers = resized(a.Numbers, n*width)
	}
	return a, nil
}

// shapeLike gives an array of numbers the dimensions of another.
func shapeLike(a, model *wire.Array) {
	if !slices.Equal(a.Dims, model.Dims) {
		a.Dims = append(a.Dims[:0], model.Dims...)
	}
	a.Numbers = resized(a.Numbers, len(model.Numbers))
}

// allocate is init on an array: it sets the dimensions and clears the elements.
func allocate(c *step.Call) error {
	dims, n := make([]int, len(c.Args)), 1.0
	for i := range dims {
		if dims[i] = c.Int(i); dims[i] < 0 {
			return fmt.Errorf("the size of an array cannot be %g", c.Float(i))
		}
		n *= float64(dims[i])
	}
	if len(dims) == 0 {
		return errors.New("init needs the size of the array")
	}
	a, kind := &c.Result().Array, c.Results[0].Type.Kind
	cost := map[wire.Kind]int{wire.I: 1, wire.K: 1, wire.A: c.Orchestra().Ksmps, wire.S: 2, wire.F: 9}[kind]
	memory, err := c.Alloc(n*float64(cost), "the array")
	if err != nil {
		return err
	}
	switch *a = (wire.Array{Dims: dims}); kind {
	case wire.S:
		a.Strings = make([]string, int(n))
	case wire.F:
		a.Spectra = make([]wire.Spectrum, int(n))
	default:
		a.Numbers = memory
	}
	return nil
}

func convert(c *step.Call) error {
	c.Result().CopyFrom(c.Args[0].Object)
	return nil
}

func init() {
	builtin.Declare(
		hidden("#init", step.Once("Uarr[] <- isize...", 0, allocate), step.Once("farr[] <- isize...", 0, allocate)),
		hidden("#convert", step.Once("iarr[] <- karr[]", 0, convert), step.Always("karr[] <- iarr[]", 0, convert)),
	)
}
