// Package step makes opcode forms from plain functions. Opcodes on arrays and strings do the same
// work when the note starts as in a control period, so one function serves their i- and k-forms.
package step

import (
	"strconv"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Call holds the operands of one step.
type Call struct {
	builtin.Host
	Args, Results []wire.Arg
	Given         int
	Playing       bool // a control period, not init time
	period, frame int
}

// Func does one step.
type Func func(*Call) error

// Float returns argument i. Of an audio signal that is the first frame of the period.
func (c *Call) Float(i int) float64 {
	switch a := &c.Args[i]; a.Type.Kind {
	case wire.K:
		return a.Data[c.period]
	case wire.A:
		return a.Data[c.frame]
	default:
		return a.Data[0]
	}
}

// Int returns argument i without its fraction, held within 32 bits. NaN counts as the lowest.
func (c *Call) Int(i int) int { return Whole(c.Float(i)) }

// Whole drops the fraction of x and holds it within 32 bits. NaN counts as the lowest.
func Whole(x float64) int {
	const limit = 1<<31 - 1
	if !(x > -limit) {
		return -limit
	}
	return int(min(x, limit))
}

// Text returns the string argument i.
func (c *Call) Text(i int) string { return c.Args[i].Object.Text }

// Numbered returns the string that strset gave a number, or else false and the name of the sound file of that number.
func (c *Call) Numbered(number float64) (text string, known bool) {
	if text, known = c.Strget(Whole(number)); !known {
		text = "soundin." + strconv.Itoa(Whole(number))
	}
	return text, known
}

// Array returns the array argument i.
func (c *Call) Array(i int) *wire.Array { return &c.Args[i].Object.Array }

// Result returns the storage of the first result, a string or an array.
func (c *Call) Result() *wire.Object { return c.Results[0].Object }

// Set gives the i- or k-rate result i its value.
func (c *Call) Set(i int, value float64) { c.Results[i].Data[c.period] = value }

// Start points c at the operands of init time.
func (c *Call) Start(init *ugens.Init) *Call {
	*c = Call{Host: builtin.HostOf(init), Args: builtin.Setup(init).Args, Results: builtin.Setup(init).Results, Given: builtin.Setup(init).Given}
	return c
}

// Play runs f for each period of b.
func (c *Call) Play(b *ugens.Block, f Func) {
	c.Args, c.Results, c.Playing = builtin.Wires(b).Args, builtin.Wires(b).Results, true
	clock := builtin.Wires(b).Clock
	for c.period = clock.Periods.Lo; c.period < clock.Periods.Hi; c.period++ {
		c.frame = max(c.period*clock.Ksmps, clock.Frames.Lo)
		if err := f(c); err != nil {
			b.Fail("%w", err)
			return
		}
	}
}

// Once returns a form that runs f when the note starts.
func Once(signature string, effects builtin.Effects, f Func) builtin.Form {
	return builtin.Form{Signature: signature, Effects: effects, Once: func(init *ugens.Init) error { return f(new(Call).Start(init)) }}
}

// Always returns a form that runs f when the note starts and in every period.
func Always(signature string, effects builtin.Effects, f Func) builtin.Form {
	return builtin.Form{Signature: signature, Effects: effects, New: func() ugens.Unit { return &unit{f: f, atInit: true} }}
}

// Playing returns a form that runs f in every period.
func Playing(signature string, effects builtin.Effects, f Func) builtin.Form {
	return builtin.Form{Signature: signature, Effects: effects, New: func() ugens.Unit { return &unit{f: f} }}
}

type unit struct {
	call   Call
	f      Func
	atInit bool
}

func (u *unit) Init(init *ugens.Init) error {
	if u.call.Start(init); u.atInit {
		return u.f(&u.call)
	}
	return nil
}

func (u *unit) Process(b *ugens.Block) { u.call.Play(b, u.f) }
