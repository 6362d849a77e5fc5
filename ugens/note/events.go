// Package note holds the opcodes that start, stop, count and time notes.
package note

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const family = "notes"

// playing returns an example in which instrument 1 does body and instrument 2 plays a tone.
func playing(body string) string {
	return "instr 1\n" + body + "\nendin\ninstr 2\nout oscili:a(.2, 440 + p4)\nendin"
}

func init() {
	const (
		conducts = builtin.Conducts
		newNote  = `
			Tinstrument, Uinstrument: the number or the name of an instrument; a negative number ends its held note
			xwhen: seconds from now, 0 or more
			xduration: seconds; negative for a held note
			Ufields: p4 and on`
		orArray   = newNote + "\nxfields: all the p-fields, from p1"
		statement = "Skind: the letter of the statement\nUfields: its p-fields, from p1; p2 is in seconds from now"
		lines     = "Slines: statements as in a score, with their times in seconds from now"
	)
	forms := func(effects builtin.Effects, unit func() ugens.Unit, signatures ...string) (forms []builtin.Form) {
		for _, signature := range signatures {
			forms = append(forms, builtin.Form{Signature: signature, Effects: effects, New: unit})
		}
		return forms
	}
	once := func(signature string, do func(*ugens.Init) error) []builtin.Form {
		return []builtin.Form{{Signature: signature, Effects: conducts, Once: do}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "schedule", Family: family, Example: playing("schedule 2, .05, .1, 220"),
		Doc:    "Starts a note at init time, iwhen seconds from now. The p-fields may be strings, or all come from one array.",
		Params: orArray,
		Forms: append(once("<- Tinstrument, iwhen, iduration, Ufields...", func(c *ugens.Init) error { return new(sender).send(builtin.HostOf(c), 'i', builtin.Setup(c).Args) }),
			once("<- ifields[]", func(c *ugens.Init) error { return sendArray(builtin.HostOf(c), &builtin.Setup(c).Args[0]) })...),
	}, builtin.Opcode{
		Name: "event_i", Facts: builtin.SendsStatements, Family: family, Example: playing(`event_i "i", 2, .05, .1, 220`),
		Doc:    "Sends a score statement (i, f, q, a, d or e) at init time, with its p2 counted from now.",
		Params: statement,
		Forms:  once("<- Skind, Ufields...", func(c *ugens.Init) error { return new(sender).sendStatement(builtin.HostOf(c), builtin.Setup(c).Args) }),
	}, builtin.Opcode{
		Name: "event", Facts: builtin.SendsStatements, Family: family, Example: playing("if metro(10) == 1 then\n  event \"i\", 2, 0, .05, 220\nendif"),
		Doc:    "Sends a score statement (i, f, q, a, d or e) in each period in which it is reached. Its p2 counts from the next period.",
		Params: statement,
		Forms:  forms(conducts, ugens.New[event], "<- Skind, Ufields..."),
	}, builtin.Opcode{
		Name: "schedulek", Family: family, Example: playing("if metro(10) == 1 then\n  schedulek 2, 0, .05, 220\nendif"),
		Doc:    "Starts a note in each period in which it is reached.",
		Params: orArray,
		Forms:  forms(conducts, ugens.New[everyPeriod], "<- Uinstrument, kwhen, kduration, Ufields...", "<- kfields[]"),
	}, builtin.Opcode{
		Name: "schedwhen", Family: family, Example: playing("schedwhen (timeinsts() > .1 ? 1 : 0), 2, 0, .1, 220"),
		Doc:    "Starts one note, when the trigger is first not 0.",
		Params: "ktrigger: starts the note when it is first not 0" + newNote,
		Forms:  forms(conducts, ugens.New[firstTrigger], "<- ktrigger, Uinstrument, kwhen, kduration, Ufields..."),
	}, builtin.Opcode{
		Name: "schedkwhen", Aliases: []string{"schedkwhennamed"}, Family: family, Example: playing("schedkwhen metro(20), .08, 2, 2, 0, .06, 220"),
		Doc: "Starts a note whenever the trigger is not 0, but no sooner than kmintime after the last and only below kmaxnotes at once; 0 lifts either.",
		Params: `
			ktrigger: starts a note when it is not 0
			kmintime: the least seconds from one note to the next; 0 for no limit
			kmaxnotes: the most notes of the instrument at once; 0 for no limit` + newNote,
		Forms: forms(conducts|builtin.Watches, ugens.New[everyTrigger], "<- ktrigger, kmintime, kmaxnotes, Uinstrument, kwhen, kduration, Ufields..."),
	}, builtin.Opcode{
		Name: "scoreline_i", Facts: builtin.SendsStatements, Family: family, Example: playing(`scoreline_i "i 2 .05 .1 220"`), Doc: "Sends lines of score at init time.",
		Params: lines,
		Forms:  once("<- Slines", func(c *ugens.Init) error { return builtin.HostOf(c).ScheduleText(c.Text(0)) }),
	}, builtin.Opcode{
		Name: "scoreline", Facts: builtin.SendsStatements, Family: family, Example: playing(`scoreline "i 2 0 .05 220", metro(10)`), Doc: "Sends lines of score whenever the trigger is above 0.",
		Params: lines + "\nktrigger: sends them when it is above 0",
		Forms:  forms(conducts, ugens.New[scoreLines], "<- Slines, ktrigger"),
	}, builtin.Opcode{
		Name: "turnon", Family: family, Example: playing("turnon 2, .1"), Doc: "Starts a held note.",
		Params: "Tinstrument: the number or the name of an instrument\niwhen: seconds from now",
		Forms:  once("<- Tinstrument, iwhen=0", func(c *ugens.Init) error { return sendHeld(c, c.Float(1), nil) }),
	}, builtin.Opcode{
		Name: "alwayson", Family: family, Example: playing("") + "\nalwayson 2, 220", Doc: "Starts a held note at once, with p-fields from p4 on.",
		Params: "Tinstrument: the number or the name of an instrument\nTfields: p4 and on",
		Forms:  once("<- Tinstrument, Tfields...", func(c *ugens.Init) error { return sendHeld(c, 0, builtin.Setup(c).Args[1:]) }),
	})
}

// sender turns arguments into the p-fields of an event.
type sender struct {
	host   builtin.Host
	fields builtin.Fields
}

func (s *sender) Init(c *ugens.Init) error {
	s.host = builtin.HostOf(c)
	return nil
}

func (s *sender) gather(args []wire.Arg) {
	f := &s.fields
	f.P, f.Strings = f.P[:0], nil
	for i := range args {
		if args[i].Type.Kind != wire.S {
			f.P = append(f.P, args[i].Data[0])
			continue
		}
		if f.Strings == nil {
			f.Strings = make([]string, len(args))
		}
		f.P, f.Strings[i] = append(f.P, math.NaN()), args[i].Object.Text
	}
}

func (s *sender) send(host builtin.Host, kind byte, args []wire.Arg) error {
	s.gather(args)
	return host.Schedule(kind, s.fields)
}

func (s *sender) sendStatement(host builtin.Host, args []wire.Arg) error {
	kind := args[0].Object.Text
	switch {
	case kind == "":
		return errors.New(`the kind of event is empty; write "i" for a note`)
	case kind[0] == 'i' && len(args) < 4:
		return errors.New("a note needs an instrument, a start and a duration")
	}
	return s.send(host, kind[0], args[1:])
}

func sendArray(host builtin.Host, arg *wire.Arg) error {
	fields := arg.Object.Array.Numbers
	if len(fields) < 3 {
		return fmt.Errorf("a note needs an instrument, a start and a duration, but the array has %d values", len(fields))
	}
	return host.Schedule('i', builtin.Fields{P: fields})
}

func sendHeld(c *ugens.Init, when float64, more []wire.Arg) error {
	number := func(v float64) wire.Arg { return wire.Arg{Type: wire.Type{Kind: wire.I}, Data: []float64{v}} }
	return new(sender).send(builtin.HostOf(c), 'i', append([]wire.Arg{builtin.Setup(c).Args[0], number(when), number(-1)}, more...))
}

func report(b *ugens.Block, err error) {
	if err != nil {
		b.Fail("%w", err)
	}
}

type event struct{ sender }

func (e *event) Process(b *ugens.Block) { report(b, e.sendStatement(e.host, builtin.Wires(b).Args)) }

type everyPeriod struct{ sender }

func (e *everyPeriod) Process(b *ugens.Block) {
	if builtin.Wires(b).Args[0].Type.Array {
		report(b, sendArray(e.host, &builtin.Wires(b).Args[0]))
	} else {
		report(b, e.send(e.host, 'i', builtin.Wires(b).Args))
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
		report(b, f.send(f.host, 'i', builtin.Wires(b).Args[1:]))
	}
}

// everyTrigger looks at its trigger at init time too. As in Csound, its notes count their time from
// the start of the period that triggers them, though they cannot start before the next.
type everyTrigger struct {
	sender
	kr, wait, minimum float64 // wait and minimum are in periods
}

func (e *everyTrigger) Init(c *ugens.Init) error {
	e.host, e.kr, e.wait, e.minimum = builtin.HostOf(c), c.KR(), 0, 0
	return e.look(builtin.Setup(c).Args, 0)
}

func (e *everyTrigger) Process(b *ugens.Block) { report(b, e.look(builtin.Wires(b).Args, 1/e.kr)) }

func (e *everyTrigger) look(args []wire.Arg, late float64) error {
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
		report(b, s.host.ScheduleText(builtin.Wires(b).Args[0].Object.Text))
	}
}
