package language

import (
	"cmp"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// nameForms returns the forms of nstrstr. The compiler adds the names of the instruments, one a line, as a last argument.
func nameForms(names string) []builtin.Form {
	return []builtin.Form{
		{Signature: "Sname <- inumber" + names, Once: func(c *ugens.Init) error {
			u := new(namer)
			return cmp.Or(u.Init(c), u.name(&u.call))
		}},
		{Signature: "Sname <- knumber" + names, New: ugens.New[namer]},
	}
}

type namer struct {
	call  step.Call
	names map[int]string
}

func (u *namer) Init(c *ugens.Init) error {
	call := u.call.Start(c)
	u.names = map[int]string{}
	for name := range strings.FieldsSeq(call.Text(1)) {
		number, err := call.Instrument(name)
		if err != nil {
			return err
		}
		u.names[int(number)] = name
	}
	return nil
}

func (u *namer) name(c *step.Call) error {
	c.Result().Text = u.names[c.Int(0)]
	return nil
}

func (u *namer) Process(b *ugens.Block) { u.call.Play(b, u.name) }
