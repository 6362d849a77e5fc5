package filter

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

// saw starts most examples: a bright tone in asaw.
const saw = "asaw = phasor:a(110) - .5\n"

// sharedParams explains the names that mean the same in every filter.
const sharedParams = `
	ares, kres: the filtered signal
	xsig: the signal to filter
	inumlayer: how many filters are in series, from 1 to 1000
	iskip: if not 0, it goes on from the state that the last note or init pass left`

// declare adds a filter with one form.
func declare(name, doc, params, example string, form builtin.Form, aliases ...string) {
	builtin.Declare(builtin.Opcode{
		Name: name, Aliases: aliases, Family: family, Doc: doc, Params: params + sharedParams, Example: example,
		Resumes: reuse.Skip(form), Forms: []builtin.Form{form},
	})
}
