// Package language holds the opcodes behind the orchestra language itself: p-fields, conversions
// and the timer of timout. The compiler calls those whose names start with #.
package language

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const family = "language"

func hidden(name string, forms ...builtin.Form) builtin.Opcode {
	return builtin.Opcode{Name: name, Family: family, Forms: forms}
}

// fact is a form that reports a number about the note when it starts.
func fact(read func(*ugens.Init) float64) builtin.Form {
	return builtin.Form{Signature: "ires <-", Once: func(c *ugens.Init) error {
		c.Set(0, read(c))
		return nil
	}}
}

func init() {
	builtin.Declare(
		hidden("#ksmps", fact(func(c *ugens.Init) float64 { return float64(c.Ksmps) })),
		hidden("#kr", fact((*ugens.Init).KR)),
		hidden("#reiniting", fact(func(c *ugens.Init) float64 { return ir.Truth(builtin.HostOf(c).Reiniting()) })),
		hidden("#timout", builtin.Form{Signature: "kinside <- istart, idur", New: ugens.New[timer]}),
		hidden("#fail", step.Once("<- Smessage", 0, func(c *step.Call) error { return errors.New(c.Text(0)) })),
		hidden("#ptext", step.Once("Sres <- ifield", 0, fieldText)),
		builtin.Opcode{
			Name: "tival", Family: family,
			Doc:     "Gives 1 if the note is tied to a held one, and 0 if it starts afresh.",
			Params:  "ires: 1 for a tied note, and otherwise 0",
			Example: "itied tival\nout oscili:a(0.3, itied == 1 ? 660 : 440)",
			Forms:   []builtin.Form{fact(func(c *ugens.Init) float64 { return ir.Truth(builtin.HostOf(c).Tied()) })},
		},
		builtin.Opcode{
			Name: "pcount", Family: family,
			Doc:     "Counts the p-fields of the note.",
			Params:  "ires: the number of p-fields, 3 at least",
			Example: "icount pcount\nout oscili:a(0.3, 110 * icount)",
			Forms:   []builtin.Form{fact(func(c *ugens.Init) float64 { return float64(builtin.HostOf(c).PCount()) })},
		},
		builtin.Opcode{
			Name: "p", Family: family,
			Doc: "Reads a p-field by its number, as the score gave it. Past the last field it gives 0.",
			Params: `
				xres: its value
				xfield: the number of the p-field, from 1`,
			Example: "out oscili:a(0.3, 440 * p(1))",
			Forms: []builtin.Form{
				step.Once("ires <- ifield", 0, fieldNumber),
				{Signature: "kres <- kfield", New: ugens.New[fieldReader]},
			},
		},
		builtin.Opcode{
			Name: "pindex", Family: family,
			Doc:     "Reads a number or a string from a p-field when the note starts. Past the last field it gives 0.",
			Params:  "ires, Sres: its value\nifield: the number of the p-field, from 1",
			Example: "out oscili:a(0.3, 440 * pindex(1))",
			Forms:   []builtin.Form{step.Once("ires <- ifield", 0, fieldNumber), step.Once("Sres <- ifield", 0, fieldText)},
		},
		builtin.Opcode{
			Name: "nstrstr", Family: family,
			Doc:     "Gives the name of an instrument.",
			Params:  "Sname: the name, or an empty string if the number has none\nxnumber: the number of the instrument",
			Example: "instr 1\nputs nstrstr(2), 1\nendin\ninstr Tone\nendin",
			Forms:   nameForms(""),
		},
		hidden("#with instruments nstrstr", nameForms(", Snames")...),
		builtin.Opcode{
			Name: "print_type", Family: family,
			Doc:     "Prints the type of a value when the note starts: its letter, or [ for an array.",
			Params:  "Uvalue, fvalue: any variable",
			Example: "asig init 0\nprint_type asig",
			Forms: []builtin.Form{
				step.Once("<- Uvalue", builtin.Prints, printType), step.Once("<- fvalue", builtin.Prints, printType),
				step.Once("<- Uvalue[]", builtin.Prints, printType), step.Once("<- fvalue[]", builtin.Prints, printType),
			},
		},
		builtin.Opcode{
			Name: "S", Family: family,
			Doc: "Writes a number as a string, with six decimals.",
			Params: `
				Sres: the digits
				xvalue: the number`,
			Example: "puts S(1.25), 1",
			Forms:   []builtin.Form{step.Once("Sres <- ivalue", 0, numberText), step.Always("Sres <- kvalue", 0, numberText)},
		},
	)
}

func fieldNumber(c *step.Call) error {
	c.Set(0, field(c.Host, c.Int(0)))
	return nil
}

func printType(c *step.Call) error {
	letter := rune(c.Args[0].Type.Kind)
	if c.Args[0].Type.Array {
		letter = '['
	}
	c.Print("Variable Type: " + string(letter) + "\n")
	return nil
}

func numberText(c *step.Call) error {
	c.Result().Text = strconv.FormatFloat(c.Float(0), 'f', 6, 64)
	return nil
}

func field(note builtin.NoteHost, n int) float64 {
	if n < 1 || n > note.PCount() {
		return 0
	}
	value, _ := note.P(n)
	return value
}

// fieldText reads a string p-field, or the string that a number there stands for.
func fieldText(c *step.Call) error {
	n := max(c.Int(0), 1)
	value, text := c.P(n)
	if !math.IsNaN(value) {
		var known bool
		if text, known = c.Numbered(value); !known {
			c.Warn("p%d is the number %g, but a string in quotes is needed, so %q is used", n, value, text)
		}
	}
	c.Result().Text = text
	return nil
}

type fieldReader struct{ fields []float64 }

func (u *fieldReader) Init(c *ugens.Init) error {
	u.fields = u.fields[:0]
	for n := range builtin.HostOf(c).PCount() + 1 {
		u.fields = append(u.fields, field(builtin.HostOf(c), n))
	}
	c.Set(0, field(builtin.HostOf(c), step.Whole(c.Float(0))))
	return nil
}

func (u *fieldReader) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, x := range b.In(0) {
		out[i] = 0
		if n := step.Whole(x); n > 0 && n < len(u.fields) {
			out[i] = u.fields[n]
		}
	}
}

// timer is 1 during idur, once istart has passed. Both are rounded to periods, and only the
// periods in which the statement runs count.
type timer struct{ wait, left int }

func (u *timer) Init(c *ugens.Init) error {
	u.wait, u.left = step.Whole(float64(c.Float(0)*c.KR())+0.5), step.Whole(float64(c.Float(1)*c.KR())+0.5)
	if u.left < 0 {
		return fmt.Errorf("the duration of timout is %g, but cannot be negative", c.Float(1))
	}
	return nil
}

func (u *timer) Process(b *ugens.Block) {
	out := b.Out(0)
	for i := range out {
		out[i] = 0
		if u.wait > 0 {
			u.wait--
		} else if u.left > 0 {
			u.left--
			out[i] = 1
		}
	}
}
