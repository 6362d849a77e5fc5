package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

// saw starts most examples: a bright tone in asaw.
const saw = "asaw = phasor:a(110) - .5\n"

// declare adds a filter with one form.
func declare(name, doc, example string, form builtin.Form, aliases ...string) {
	builtin.Declare(builtin.Opcode{
		Name: name, Aliases: aliases, Family: family, Doc: doc, Example: example,
		Resumes: reuse.Skip(form), Forms: []builtin.Form{form},
	})
}
