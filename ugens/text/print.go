package text

import (
	"fmt"
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/printf"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const (
		shown     = "kvalue: the signal to print\nispace: spaces before it, up to 120\ninamed: if not 0, prints its name too"
		every     = "\nitime: seconds from one print to the next; 0 for every period"
		values    = "\nUvalue: a number or a string for each % in the format"
		formatted = "Sformat: the text, with %d, %f, %s and the like as in C's printf" + values
		numbered  = "Tformat: the text, with %d, %f, %s and the like as in C's printf, or its strset number" + values
	)
	declareNamed(builtin.Opcode{
		Name: "print", Family: family,
		Doc:     "Prints i-values with their names when the note starts.",
		Params:  "ivalue: the values to print",
		Example: "ihz = cpspch(8.09)\nprint ihz",
	}, "ivalue...", func(signature string, first int) builtin.Form {
		return step.Once(signature, builtin.Prints, func(c *step.Call) error { return printValues(c, first) })
	})
	declareNamed(builtin.Opcode{
		Name: "printk", Family: family,
		Doc:     "Prints a control signal and the time every itime seconds, after ispace spaces, and with its name if inamed is set.",
		Params:  shown + every,
		Example: "kramp line 0, p3, 1\nprintk 0.1, kramp",
	}, "itime, kvalue, ispace=0, inamed=0", func(signature string, first int) builtin.Form {
		return printing(signature, func() gate { return &interval{arg: first} }, func(p *printer) (string, error) {
			return fmt.Sprintf(" i%4d time %11.5f: %s\n", p.instrument, p.seconds, p.labelled(first, first+1)), nil
		})
	})
	declareNamed(builtin.Opcode{
		Name: "printk2", Family: family,
		Doc:     "Prints a control signal whenever it changes, after ispace spaces, and with its name if inamed is set.",
		Params:  shown,
		Example: "kramp line 0, p3, 4\nprintk2 int(kramp)",
	}, "kvalue, ispace=0, inamed=0", func(signature string, first int) builtin.Form {
		return printing(signature, func() gate { return &change{arg: first} }, func(p *printer) (string, error) {
			return fmt.Sprintf(" i%d %s\n", p.instrument, p.labelled(first, first)), nil
		})
	})
	everyPeriod := func() gate { return open{} }
	builtin.Declare(
		builtin.Opcode{
			Name: "prints", Family: family,
			Doc:     "Prints a formatted text when the note starts. The format is that of C's printf, with %n for a new line and %t for a tab.",
			Params:  numbered,
			Example: `prints "note %d lasts %.2f seconds\n", p1, p3`,
			Forms: []builtin.Form{step.Once("<- Tformat, Uvalue...", builtin.Prints, func(c *step.Call) error {
				return printFormatted(c, printf.Codes.Replace(textOf(c, 0)), printf.Padded(c, 1))
			})},
		},
		builtin.Opcode{
			Name: "printf_i", Family: family,
			Doc:     "Prints a formatted text when the note starts, if itrigger is above 0.",
			Params:  formatted + "\nitrigger: prints only if this is above 0",
			Example: `printf_i "%s is %d Hz\n", 1, "A4", 440`,
			Forms: []builtin.Form{step.Once("<- Sformat, itrigger, Uvalue...", builtin.Prints, func(c *step.Call) error {
				if c.Float(1) > 0 {
					return printFormatted(c, c.Text(0), printf.Arguments(c, 2))
				}
				return nil
			})},
		},
		builtin.Opcode{
			Name: "printf", Family: family,
			Doc:     "Prints a formatted text whenever ktrigger changes to a value above 0.",
			Params:  formatted + "\nktrigger: prints when this changes to a value above 0",
			Example: "kramp line 0, p3, 4\nprintf \"step %d\\n\", int(kramp), int(kramp)",
			Forms: []builtin.Form{printing("<- Sformat, ktrigger, Uvalue...", func() gate { return &change{arg: 1, positive: true} },
				func(p *printer) (string, error) { return printf.Format(p.Text(0), printf.Arguments(&p.Call, 2)) })},
		},
		builtin.Opcode{
			Name: "printks", Family: family,
			Doc:     "Prints a formatted text every itime seconds, or in every period for 0.",
			Params:  numbered + every,
			Example: "kramp line 0, p3, 1\nprintks \"level %.2f\\n\", 0.1, kramp",
			Forms:   []builtin.Form{printing("<- Tformat, itime, Uvalue...", func() gate { return &interval{arg: 1} }, coded(2, ""))},
		},
		builtin.Opcode{
			Name: "printks2", Family: family,
			Doc: "Prints a formatted control signal whenever it changes.",
			Params: `
				Sformat: the text, with one %d, %f or the like
				kvalue: the signal to print`,
			Example: "kramp line 0, p3, 4\nprintks2 \"step %d\\n\", int(kramp)",
			Forms:   []builtin.Form{printing("<- Sformat, kvalue", func() gate { return &change{arg: 1} }, coded(1, ""))},
		},
		builtin.Opcode{
			Name: "printsk", Family: family,
			Doc:     "Prints a formatted text in every period in which it runs.",
			Params:  formatted,
			Example: "if timeinstk() == 3 then\n  printsk \"period %d\\n\", 3\nendif",
			Forms:   []builtin.Form{printing("<- Sformat, Uvalue...", everyPeriod, coded(1, ""))},
		},
		builtin.Opcode{
			Name: "println", Family: family,
			Doc:     "Prints a formatted line in every period in which it runs.",
			Params:  formatted,
			Example: "if timeinstk() == 3 then\n  println \"period %d\", 3\nendif",
			Forms:   []builtin.Form{printing("<- Sformat, Uvalue...", everyPeriod, coded(1, "\n"))},
		},
		builtin.Opcode{
			Name: "puts", Family: family,
			Doc: "Prints a string when the note starts and whenever ktrigger changes, if it is above 0. A line end follows unless inonl is set.",
			Params: `
				Stext: the string to print
				xtrigger: prints only while this is above 0
				inonl: if not 0, leaves out the line end`,
			Example: `puts "the note begins", 1`,
			Forms: []builtin.Form{
				step.Once("<- Stext, itrigger, inonl=0", builtin.Prints, func(c *step.Call) error {
					if c.Float(1) > 0 {
						c.Print(line(c))
					}
					return nil
				}),
				printing("<- Stext, ktrigger, inonl=0", func() gate { return &change{arg: 1, positive: true, atInit: true} },
					func(p *printer) (string, error) { return line(&p.Call), nil }),
			},
		},
	)
}

// declareNamed declares an opcode that shows the names of its arguments. The compiler calls its
// hidden twin, which takes those names, one a line, as a first argument.
func declareNamed(opcode builtin.Opcode, args string, form func(signature string, first int) builtin.Form) {
	opcode.Forms = []builtin.Form{form("<- "+args, 0)}
	builtin.Declare(opcode, builtin.Opcode{Name: "#named " + opcode.Name, Family: family, Forms: []builtin.Form{form("<- Snames, "+args, 1)}})
}

// namesOf returns a name for each argument of c, where the real ones begin at first.
func namesOf(c *step.Call, first int) []string {
	names := make([]string, len(c.Args))
	if first > 0 {
		copy(names[first:], strings.Split(c.Text(0), "\n"))
	}
	return names
}

func instrumentOf(c *step.Call) int {
	p1, _ := c.P(1)
	return step.Whole(p1)
}

func printValues(c *step.Call, first int) error {
	text, names := fmt.Appendf(nil, "instr %d:", instrumentOf(c)), namesOf(c, first)
	for i := first; i < len(c.Args); i++ {
		text = fmt.Appendf(text, "  %s = %5.3f", names[i], c.Float(i))
	}
	c.Print(string(text) + "\n")
	return nil
}

func printFormatted(c *step.Call, pattern string, next printf.Values) error {
	text, err := printf.Format(pattern, next)
	if err == nil {
		c.Print(text)
	}
	return err
}

func coded(first int, end string) func(*printer) (string, error) {
	return func(p *printer) (string, error) {
		pattern := p.numbered
		if p.Args[0].Type.Kind == wire.S {
			pattern = p.Text(0)
		}
		return printf.Format(printf.Codes.Replace(pattern)+end, printf.Padded(&p.Call, first))
	}
}

func line(c *step.Call) string {
	if c.Float(2) != 0 {
		return c.Text(0)
	}
	return c.Text(0) + "\n"
}

// printer prints in the periods that its gate lets through.
type printer struct {
	step.Call
	gate        gate
	compose     func(*printer) (string, error)
	instrument  int
	numbered    string  // the format, if it is given by its strset number
	sr, seconds float64 // seconds is the time of the period in hand
}

func printing(signature string, newGate func() gate, compose func(*printer) (string, error)) builtin.Form {
	return builtin.Form{Signature: signature, Effects: builtin.Prints, New: func() ugens.Unit { return &printer{gate: newGate(), compose: compose} }}
}

func (p *printer) Init(c *ugens.Init) error {
	p.Start(c)
	p.instrument, p.sr = instrumentOf(&p.Call), c.SR
	if builtin.Setup(c).Args[0].Type == (wire.Type{Kind: wire.I}) {
		p.numbered = textOf(&p.Call, 0)
	}
	if p.gate.start(c) {
		return p.print()
	}
	return nil
}

func (p *printer) Process(b *ugens.Block) {
	p.Play(b, func(c *step.Call) error {
		if p.seconds = float64(b.Frame()) / p.sr; p.gate.opens(c, b.Frame()/int64(builtin.Wires(b).Clock.Ksmps)) {
			return p.print()
		}
		return nil
	})
}

func (p *printer) print() error {
	text, err := p.compose(p)
	if err == nil {
		p.Print(text)
	}
	return err
}

// labelled writes the argument at, which ispace and inamed follow.
func (p *printer) labelled(first, at int) string {
	text := strings.Repeat(" ", min(max(p.Int(at+1), 0), 120))
	if p.Float(at+2) != 0 {
		text += namesOf(&p.Call, first)[at] + " = "
	}
	return fmt.Sprintf("%s%11.5f", text, p.Float(at))
}

// gate decides when a printer prints: at init time, and in a period counted from the start of the piece.
type gate interface {
	start(c *ugens.Init) bool
	opens(c *step.Call, period int64) bool
}

type open struct{}

func (open) start(*ugens.Init) bool       { return false }
func (open) opens(*step.Call, int64) bool { return true }

// interval opens at once, and again when the time in an argument has passed.
type interval struct {
	arg           int
	periods, next int64
}

func (g *interval) start(c *ugens.Init) bool {
	g.periods, g.next = int64(step.Whole(math.Ceil(float64(c.Float(g.arg)*c.KR())-1e-9))), 0
	return false
}

func (g *interval) opens(_ *step.Call, period int64) bool {
	if period < g.next {
		return false
	}
	g.next = period + g.periods
	return true
}

// change opens when an argument takes a new value.
type change struct {
	arg              int
	positive, atInit bool // only for values above 0; at init time too
	last             float64
}

func (g *change) start(c *ugens.Init) bool {
	if g.last = math.NaN(); g.atInit {
		g.last = c.Float(g.arg)
	}
	return g.last > 0
}

func (g *change) opens(c *step.Call, _ int64) bool {
	now, before := c.Float(g.arg), g.last
	g.last = now
	return now != before && (now > 0 || !g.positive)
}
