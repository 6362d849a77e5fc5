package filter

import "github.com/fmrender/fmrender/internal/ugens"

// saw starts most examples: a bright tone in asaw.
const saw = "asaw = phasor:a(110) - .5\n"

// declare adds a filter with one form.
func declare(name, doc, example string, form ugens.Form, aliases ...string) {
	ugens.Declare(ugens.Opcode{
		Name: name, Aliases: aliases, Family: family, Doc: doc, Example: example, Forms: []ugens.Form{form},
	})
}
