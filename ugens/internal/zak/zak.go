// Package zak knows the size of the zak space, for the families that use its locations.
package zak

import (
	"errors"
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// Space is the number of locations of each kind. zakinit sets it, once.
type Space struct{ Audio, Control int }

// ErrMissing is the failure of an opcode that needs a zak space.
var ErrMissing = errors.New("there is no zak space; put zakinit above the first instrument")

// Of returns the zak space of the piece.
func Of(c *ugens.Init) *Space {
	space, _ := builtin.HostOf(c).Shared("zak", func() (any, error) { return new(Space), nil })
	return space.(*Space)
}

// Outside returns the error for a location that a space of that size lacks.
func Outside(index float64, size int) error {
	return fmt.Errorf("zak location %g is outside 0 to %d; raise the size in zakinit", index, size-1)
}

// Ports opens count audio locations from first on.
func Ports(c *ugens.Init, first float64, count int, access builtin.Access) ([]builtin.Port, error) {
	size := Of(c).Audio
	if size == 0 {
		return nil, ErrMissing
	}
	ports := make([]builtin.Port, count)
	for i := range ports {
		index := first + float64(i)
		if !(index >= 0 && index < float64(size)) {
			return nil, Outside(index, size)
		}
		ports[i] = builtin.HostOf(c).Port(builtin.Address{Space: builtin.Zak, Index: int(index)}, access)
	}
	return ports, nil
}
