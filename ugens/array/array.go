// Package array holds the opcodes on arrays, and the hidden ones behind indexing and arithmetic.
//
// Most opcodes with a k-array result give it its size when the note starts, so that the statements
// below can rely on it, and its values only as the note plays. An audio array keeps one period of the
// orchestra for each element; frame f of the piece lies at f mod ksmps.
package array

import (
	"errors"
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const family = "arrays"

var errEmpty = errors.New("the array is empty: give it a size with init, or values with fillarray")

func hidden(name string, forms ...builtin.Form) builtin.Opcode {
	return builtin.Opcode{Name: name, Family: family, Forms: forms}
}

// bothRates returns the i-form and the k-form of a function. The k-form runs at init time too; see sizing.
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

// sizing reports whether a step may only size its result: "kA = kA * 2" must not double at init time.
func sizing(c *step.Call) bool { return !c.Playing && c.Results[0].Type.Kind != wire.I }

// resize makes the first result an array of one dimension, keeping its first elements.
func resize(c *step.Call, n int) (*wire.Array, error) {
	a := &c.Result().Array
	return a, reshape(c, a, c.Results[0].Type.Kind, n)
}

// reshape gives an array of that kind its dimensions, keeping its first elements.
func reshape(c *step.Call, a *wire.Array, kind wire.Kind, dims ...int) (err error) {
	n := 1.0
	for _, size := range dims {
		if size < 0 {
			return fmt.Errorf("an array cannot have %d elements", size)
		}
		n *= float64(size)
	}
	switch kind {
	case wire.S:
		a.Strings, err = step.Resized(c.Host, a.Strings, n)
	case wire.F:
		a.Spectra, err = step.Resized(c.Host, a.Spectra, n)
	case wire.A:
		a.Numbers, err = step.Resized(c.Host, a.Numbers, n*float64(c.Orchestra().Ksmps))
	default:
		a.Numbers, err = step.Resized(c.Host, a.Numbers, n)
	}
	if err == nil {
		a.Dims = append(a.Dims[:0], dims...)
	}
	return err
}

// shaped gives the first result the dimensions of model. It returns the numbers to fill in: none when sizing.
func shaped(c *step.Call, model *wire.Array) ([]float64, error) {
	if err := c.ShapeLike(model); err != nil || sizing(c) {
		return nil, err
	}
	return c.Result().Array.Numbers, nil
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
	err := c.ShapeLike(c.Array(0))
	copy(c.Result().Array.Numbers, c.Array(0).Numbers)
	return err
}

func init() {
	builtin.Declare(
		hidden("#init", step.Once("Uarr[] <- isize...", 0, allocate), step.Once("farr[] <- isize...", 0, allocate)),
		hidden("#convert", step.Once("iarr[] <- karr[]", 0, convert), step.Always("karr[] <- iarr[]", 0, convert)),
	)
}
