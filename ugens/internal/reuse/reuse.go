// Package reuse gives a unit its memory, or lets it keep what it has.
package reuse

import (
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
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

// Skip returns the Opcode.Resumes of a form: "iskip" if it has that argument.
func Skip(form builtin.Form) string {
	if strings.Contains(form.Signature, " iskip=") {
		return "iskip"
	}
	return ""
}
