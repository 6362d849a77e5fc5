// Package reuse gives a unit its memory, or lets it keep what it has.
package reuse

import (
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
)

// Line returns a silent line of length samples, or old if keep is set and old has that length.
func Line(c *ugens.Init, old delayline.Line, length float64, keep bool) (delayline.Line, error) {
	if keep && float64(old.Len()) == length {
		return old, nil
	}
	memory, err := c.Alloc(length, "the delay line")
	return delayline.Over(memory), err
}
