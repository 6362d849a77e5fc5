// Package note holds the opcodes that start, stop, count and time notes.
package note

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/ugens"
)

const family = "notes"

// playing returns an example in which instrument 1 does body and instrument 2 plays a tone.
func playing(body string) string {
	return "instr 1\n" + body + "\nendin\ninstr 2\nout oscili:a(.2, 440 + p4)\nendin"
}

func init() {
	const conducts = ugens.Conducts
	forms := func(effects ugens.Effects, unit func() ugens.Unit, signatures ...string) (forms []ugens.Form) {
		for _, signature := range signatures {
			forms = append(forms, ugens.Form{Signature: signature, Effects: effects, New: unit})
		}
		return forms
	}
	once := func(signature string, do func(*ugens.Init) error) []ugens.Form {
		return []ugens.Form{{Signature: signature, Effects: conducts, Once: do}}
	}
	ugens.Declare(ugens.Opcode{
		Name: "schedule", Family: family, Example: playing("schedule 2, .05, .1, 220"),
		Doc: "Starts a note at init time, iwhen seconds from now. The p-fields may be strings, or all come from one array.",
		Forms: append(once("<- Tinstrument, iwhen, iduration, Ufields...", func(c *ugens.Init) error { return new(sender).send(c.Host, 'i', c.Args) }),
			once("<- ifields[]", func(c *ugens.Init) error { return sendArray(c.Host, &c.Args[0]) })...),
	}, ugens.Opcode{
		Name: "event_i", Family: family, Example: playing(`event_i "i", 2, .05, .1, 220`),
		Doc:   "Sends a score statement (i, f, q, a, d or e) at init time, with its p2 counted from now.",
		Forms: once("<- Skind, Ufields...", func(c *ugens.Init) error { return new(sender).sendStatement(c.Host, c.Args) }),
	}, ugens.Opcode{
		Name: "event", Family: family, Example: playing("if metro(10) == 1 then\n  event \"i\", 2, 0, .05, 220\nendif"),
		Doc:   "Sends a score statement (i, f, q, a, d or e) in each period in which it is reached. Its p2 counts from the next period.",
		Forms: forms(conducts, ugens.New[event], "<- Skind, Ufields..."),
	}, ugens.Opcode{
		Name: "schedulek", Family: family, Example: playing("if metro(10) == 1 then\n  schedulek 2, 0, .05, 220\nendif"),
		Doc:   "Starts a note in each period in which it is reached.",
		Forms: forms(conducts, ugens.New[everyPeriod], "<- Uinstrument, kwhen, kduration, Ufields...", "<- kfields[]"),
	}, ugens.Opcode{
		Name: "schedwhen", Family: family, Example: playing("schedwhen (timeinsts() > .1 ? 1 : 0), 2, 0, .1, 220"),
		Doc:   "Starts one note, when the trigger is first not 0.",
		Forms: forms(conducts, ugens.New[firstTrigger], "<- ktrigger, Uinstrument, kwhen, kduration, Ufields..."),
	}, ugens.Opcode{
		Name: "schedkwhen", Aliases: []string{"schedkwhennamed"}, Family: family, Example: playing("schedkwhen metro(20), .08, 2, 2, 0, .06, 220"),
		Doc:   "Starts a note whenever the trigger is not 0, but no sooner than kmintime after the last and only below kmaxnotes at once; 0 lifts either.",
		Forms: forms(conducts|ugens.Watches, ugens.New[everyTrigger], "<- ktrigger, kmintime, kmaxnotes, Uinstrument, kwhen, kduration, Ufields..."),
	}, ugens.Opcode{
		Name: "scoreline_i", Family: family, Example: playing(`scoreline_i "i 2 .05 .1 220"`), Doc: "Sends lines of score at init time.",
		Forms: once("<- Slines", func(c *ugens.Init) error { return c.ScheduleText(c.Text(0)) }),
	}, ugens.Opcode{
		Name: "scoreline", Family: family, Example: playing(`scoreline "i 2 0 .05 220", metro(10)`), Doc: "Sends lines of score whenever the trigger is above 0.",
		Forms: forms(conducts, ugens.New[scoreLines], "<- Slines, ktrigger"),
	}, ugens.Opcode{
		Name: "turnon", Family: family, Example: playing("turnon 2, .1"), Doc: "Starts a held note.",
		Forms: once("<- Tinstrument, iwhen=0", func(c *ugens.Init) error { return sendHeld(c, c.Float(1), nil) }),
	}, ugens.Opcode{
		Name: "alwayson", Family: family, Example: playing("") + "\nalwayson 2, 220", Doc: "Starts a held note at once, with p-fields from p4 on.",
		Forms: once("<- Tinstrument, Tfields...", func(c *ugens.Init) error { return sendHeld(c, 0, c.Args[1:]) }),
	})
}

// sender turns arguments into the p-fields of an event.
type sender struct {
	host   ugens.Host
	fields ugens.Fields
}

func (s *sender) Init(c *ugens.Init) error {
	s.host = c.Host
	return nil
}

func (s *sender) gather(args []ugens.Arg) {
	f := &s.fields
	f.P, f.Strings = f.P[:0], nil
	for i := range args {
		if args[i].Type.Kind != ugens.S {
			f.P = append(f.P, args[i].Data[0])
			continue
		}
		if f.Strings == nil {
			f.Strings = make([]string, len(args))
		}
		f.P, f.Strings[i] = append(f.P, math.NaN()), args[i].Object.Text
	}
}

func (s *sender) send(host ugens.Host, kind byte, args []ugens.Arg) error {
	s.gather(args)
	return host.Schedule(kind, s.fields)
}

func (s *sender) sendStatement(host ugens.Host, args []ugens.Arg) error {
	kind := args[0].Object.Text
	switch {
	case kind == "":
		return errors.New(`the kind of event is empty; write "i" for a note`)
	case kind[0] == 'i' && len(args) < 4:
		return errors.New("a note needs an instrument, a start and a duration")
	}
	return s.send(host, kind[0], args[1:])
}

func sendArray(host ugens.Host, arg *ugens.Arg) error {
	fields := arg.Object.Array.Numbers
	if len(fields) < 3 {
		return fmt.Errorf("a note needs an instrument, a start and a duration, but the array has %d values", len(fields))
	}
	return host.Schedule('i', ugens.Fields{P: fields})
}

func sendHeld(c *ugens.Init, when float64, more []ugens.Arg) error {
	number := func(v float64) ugens.Arg { return ugens.Arg{Type: ugens.Type{Kind: ugens.I}, Data: []float64{v}} }
	return new(sender).send(c.Host, 'i', append([]ugens.Arg{c.Args[0], number(when), number(-1)}, more...))
}

func report(b *ugens.Block, err error) {
	if err != nil {
		b.Fail("%w", err)
	}
}

type event struct{ sender }

func (e *event) Process(b *ugens.Block) { report(b, e.sendStatement(e.host, b.Args)) }

type everyPeriod struct{ sender }

func (e *everyPeriod) Process(b *ugens.Block) {
	if b.Args[0].Type.Array {
		report(b, sendArray(e.host, &b.Args[0]))
	} else {
		report(b, e.send(e.host, 'i', b.Args))
	}
}

type firstTrigger struct {
	sender
	done bool
}

func (f *firstTrigger) Init(c *ugens.Init) error {
	f.done = false
	return f.sender.Init(c)
}

func (f *firstTrigger) Process(b *ugens.Block) {
	if !f.done && b.At(0, 0) != 0 {
		f.done = true
		report(b, f.send(f.host, 'i', b.Args[1:]))
	}
}

// everyTrigger looks at its trigger at init time too. As in Csound, its notes count their time from
// the start of the period that triggers them, though they cannot start before the next.
type everyTrigger struct {
	sender
	kr, wait, minimum float64 // wait and minimum are in periods
}

func (e *everyTrigger) Init(c *ugens.Init) error {
	e.host, e.kr, e.wait, e.minimum = c.Host, c.KR(), 0, 0
	return e.look(c.Args, 0)
}

func (e *everyTrigger) Process(b *ugens.Block) { report(b, e.look(b.Args, 1/e.kr)) }

func (e *everyTrigger) look(args []ugens.Arg, late float64) error {
	e.wait = max(e.wait-1, 0)
	if args[0].Data[0] == 0 {
		return nil
	}
	minimum := math.Floor(float64(args[1].Data[0]*e.kr) + 0.5)
	if e.wait > 0 {
		e.wait += minimum - e.minimum
	}
	e.minimum = minimum
	instrument, err := instrumentNumber(e.host, &args[3])
	if err != nil {
		return err
	}
	if most := args[2].Data[0]; instrument >= 0 && (e.wait > 0 || most >= 1 && e.host.Active(int(instrument), false, true) >= int(most)) {
		return nil
	}
	e.wait = minimum
	e.gather(args[3:])
	e.fields.P[1] -= late
	return e.host.Schedule('i', e.fields)
}

type scoreLines struct{ sender }

func (s *scoreLines) Process(b *ugens.Block) {
	if b.At(1, 0) > 0 {
		report(b, s.host.ScheduleText(b.Args[0].Object.Text))
	}
}
