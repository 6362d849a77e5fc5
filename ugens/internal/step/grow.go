package step

import (
	"cmp"
	"math"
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
	if err := host.Reserve((room-float64(cap(s)))*float64(unsafe.Sizeof(element)), "the array"); err != nil {
		return s, err
	}
	grown := make([]T, int(n), int(room))
	copy(grown, s)
	return grown, nil
}

// Keeps counts text against the memory limit, in place of what the statement has counted so far.
func (c *Call) Keeps(bytes int, what string) error {
	const uncounted = 4096
	if bytes <= uncounted {
		return nil
	}
	return cmp.Or(c.Reserve(math.Inf(-1), what), c.Reserve(float64(bytes), what))
}

// ShapeLike gives the first result, an array of numbers, the dimensions of model.
func (c *Call) ShapeLike(model *wire.Array) (err error) {
	a := &c.Result().Array
	if a.Numbers, err = Resized(c.Host, a.Numbers, float64(len(model.Numbers))); err == nil && !slices.Equal(a.Dims, model.Dims) {
		a.Dims = append(a.Dims[:0], model.Dims...)
	}
	return err
}
