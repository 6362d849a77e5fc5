// Package text holds the opcodes that print and those that work on strings.
package text

import (
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const family = "text"

// textOf returns a string argument, or the numbered string that a number stands for.
func textOf(c *step.Call, i int) string {
	if c.Args[i].Type.Kind == wire.S {
		return c.Text(i)
	}
	text, _ := c.Strget(c.Int(i))
	return text
}
