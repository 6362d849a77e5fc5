package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
)

// saw starts most examples: a bright tone in asaw.
const saw = "asaw = phasor:a(110) - .5\n"

// declare adds a filter with one form.
func declare(name, doc, example string, form builtin.Form, aliases ...string) {
	builtin.Declare(builtin.Opcode{
		Name: name, Aliases: aliases, Family: family, Doc: doc, Example: example, Forms: []builtin.Form{form},
	})
}
