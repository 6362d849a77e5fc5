// Package step makes opcode forms from plain functions. Opcodes on arrays and strings do the same
// work when the note starts as in a control period, so one function serves their i- and k-forms.
package step

import "github.com/fmrender/fmrender/internal/ugens"

// Call holds the operands of one step.
type Call struct {
	ugens.Host
	Args, Results []ugens.Arg
	Given         int
	Playing       bool // a control period, not init time
	period, frame int
}

// Func does one step.
type Func func(*Call) error

// Float returns argument i. Of an audio signal that is the first frame of the period.
func (c *Call) Float(i int) float64 {
	switch a := &c.Args[i]; a.Type.Kind {
	case ugens.K:
		return a.Data[c.period]
	case ugens.A:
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

// Array returns the array argument i.
func (c *Call) Array(i int) *ugens.Array { return &c.Args[i].Object.Array }

// Result returns the storage of the first result, a string or an array.
func (c *Call) Result() *ugens.Object { return c.Results[0].Object }

// Set gives the i- or k-rate result i its value.
func (c *Call) Set(i int, value float64) { c.Results[i].Data[c.period] = value }

// Start points c at the operands of init time.
func (c *Call) Start(init *ugens.Init) *Call {
	*c = Call{Host: init.Host, Args: init.Args, Results: init.Results, Given: init.Given}
	return c
}

// Play runs f for each period of b.
func (c *Call) Play(b *ugens.Block, f Func) {
	c.Args, c.Results, c.Playing = b.Args, b.Results, true
	clock := b.Clock
	for c.period = clock.Periods.Lo; c.period < clock.Periods.Hi; c.period++ {
		c.frame = max(c.period*clock.Ksmps, clock.Frames.Lo)
		if err := f(c); err != nil {
			b.Fail("%w", err)
			return
		}
	}
}

// Once returns a form that runs f when the note starts.
func Once(signature string, effects ugens.Effects, f Func) ugens.Form {
	return ugens.Form{Signature: signature, Effects: effects, Once: func(init *ugens.Init) error { return f(new(Call).Start(init)) }}
}

// Always returns a form that runs f when the note starts and in every period.
func Always(signature string, effects ugens.Effects, f Func) ugens.Form {
	return ugens.Form{Signature: signature, Effects: effects, New: func() ugens.Unit { return &unit{f: f, atInit: true} }}
}

// Playing returns a form that runs f in every period.
func Playing(signature string, effects ugens.Effects, f Func) ugens.Form {
	return ugens.Form{Signature: signature, Effects: effects, New: func() ugens.Unit { return &unit{f: f} }}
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
