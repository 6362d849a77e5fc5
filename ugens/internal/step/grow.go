package step

import (
	"slices"
	"unsafe"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
)

// Resized returns s with n elements: those that it has, and then zeros. Its room grows in doublings,
// and counts against the memory limit.
func Resized[T float64 | string | wire.Spectrum](host builtin.Host, s []T, n float64) ([]T, error) {
	const uncounted = 512 // elements; so few weigh no more than the note's other variables
	switch {
	case n <= float64(len(s)):
		return s[:int(n)], nil
	case n <= float64(max(cap(s), uncounted)):
		return append(s, make([]T, int(n)-len(s))...), nil
	}
	var element T
	room := max(n, 2*float64(cap(s)))
	numbers, err := host.Alloc(room*float64(unsafe.Sizeof(element)/8), "the array")
	if err != nil {
		return s, err
	}
	grown, ok := any(numbers).([]T)
	if !ok {
		grown = make([]T, int(room))
	}
	copy(grown, s)
	return grown[:int(n)], nil
}

// ShapeLike gives the first result, an array of numbers, the dimensions of model.
func (c *Call) ShapeLike(model *wire.Array) (err error) {
	a := &c.Result().Array
	if a.Numbers, err = Resized(c.Host, a.Numbers, float64(len(model.Numbers))); err == nil && !slices.Equal(a.Dims, model.Dims) {
		a.Dims = append(a.Dims[:0], model.Dims...)
	}
	return err
}
