package note

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// The opcodes that reach events which have been sent, or which the score still holds.
func init() {
	const (
		conducts = builtin.Conducts
		watches  = conducts | builtin.Watches
		which    = "Tinstrument: the number or the name of an instrument"
	)
	builtin.Declare(builtin.Opcode{
		Name: "nstance", Family: family, Doc: "Starts a note as schedule does, and gives a handle by which turnoff can end it.",
		Params: `
			xhandle: stands for the note once it has started
			Tinstrument, Uinstrument: the number or the name of an instrument
			xwhen: seconds from now, 0 or more
			xduration: seconds; negative for a held note
			Ufields: p4 and on`,
		Example: playing("gihandle nstance 2, 0, 1, 0\nschedule 3, .1, .01") + "\ninstr 3\nturnoff gihandle\nendin",
		Forms: []builtin.Form{
			{Signature: "ihandle <- Tinstrument, iwhen, iduration, Ufields...", Effects: conducts, Once: func(c *ugens.Init) error {
				err := new(sender).send(builtin.HostOf(c), 'i', builtin.Setup(c).Args)
				c.Set(0, float64(builtin.HostOf(c).Sent()))
				return err
			}},
			{Signature: "khandle <- Uinstrument, kwhen, kduration, Ufields...", Effects: conducts, New: ugens.New[handleSender]},
		},
	}, builtin.Opcode{
		Name: "#turnoff",
		Forms: []builtin.Form{
			{Signature: "<- ihandle", Effects: watches, Once: func(c *ugens.Init) error {
				builtin.HostOf(c).StopSent(handle(c.Float(0)))
				return nil
			}},
			{Signature: "<- khandle", Effects: watches, New: ugens.New[handleStopper]},
		},
	}, builtin.Opcode{
		Name: "turnoff3", Family: family, Doc: "Drops the notes of an instrument that other notes have sent, and that have not started yet.",
		Params:  "Uinstrument: the number or the name of an instrument; with a fraction, only notes with exactly that p1; 0 or less for none",
		Example: playing("schedule 2, 0, .1, 0\nschedule 2, .2, .1, 220\nif timeinsts() > .1 then\n  turnoff3 2\nendif"),
		Forms:   []builtin.Form{{Signature: "<- Uinstrument", Effects: conducts, New: ugens.New[unscheduler]}},
	}, builtin.Opcode{
		Name: "mute", Family: family, Doc: "Keeps the later notes of an instrument from starting, as the score's q statement does, or lets them start again.",
		Params:  which + "\niplays: 0 mutes it; anything else lets it play",
		Example: playing("mute 3\nschedule 2, 0, .1, 0\nschedule 3, 0, .1") + "\ninstr 3\nout oscili:a(.2, 110)\nendin",
		Forms:   []builtin.Form{{Signature: "<- Tinstrument, iplays=0", Effects: conducts, Once: func(c *ugens.Init) error { return mute(c, c.Float(1) == 0) }}},
	}, builtin.Opcode{
		Name: "remove", Family: family, Doc: "Retires an instrument, so that its later notes are left out.",
		Params:  which,
		Example: playing("remove 3\nschedule 2, 0, .1, 0"),
		Forms:   []builtin.Form{{Signature: "<- Tinstrument", Effects: conducts, Once: func(c *ugens.Init) error { return mute(c, true) }}},
	}, builtin.Opcode{
		Name: "readscore", Facts: builtin.SendsStatements, Family: family, Doc: "Sends a section of score at init time, with its macros, loops, carried fields and tempo.",
		Params:  "istatus: always 0, since a fault in the text is an error\nSscore: the score, with its times counted from now",
		Example: playing("istatus readscore {{\ni 2 0 .05 0\ni 2 + . 220\n}}"),
		Forms: []builtin.Form{{Signature: "istatus <- Sscore", Effects: conducts, Once: func(c *ugens.Init) error {
			c.Set(0, 0)
			return builtin.HostOf(c).ScheduleScore(c.Text(0))
		}}},
	}, builtin.Opcode{
		Name: "setscorepos", Facts: builtin.SendsStatements, Family: family, Doc: "Moves the score forward, and passes over the notes in between.",
		Params:  "iposition: seconds from the start of the section, not before this note",
		Example: "setscorepos .1\n" + tone,
		Forms: []builtin.Form{{Signature: "<- iposition", Effects: conducts, Once: func(c *ugens.Init) error {
			now, _ := builtin.HostOf(c).P(2)
			if !(c.Float(0) >= now) {
				return fmt.Errorf("the score cannot move back from %g s to %g s; repeat the section with r, or with m and n", now, c.Float(0))
			}
			return builtin.HostOf(c).Schedule('a', builtin.Fields{P: []float64{0, 0, c.Float(0) - now}})
		}}},
	})
}

func mute(c *ugens.Init, muted bool) error {
	number, err := instrumentNumber(builtin.HostOf(c), &builtin.Setup(c).Args[0])
	builtin.HostOf(c).Mute(int(handle(number)), muted)
	return err
}

// handle returns the whole number that x stands for, or 0.
func handle(x float64) int64 {
	if !(x > 0 && x < 1<<53) {
		return 0
	}
	return int64(x)
}

type handleSender struct{ sender }

func (s *handleSender) Process(b *ugens.Block) {
	report(b, s.send(s.host, 'i', builtin.Wires(b).Args))
	b.Out(0)[0] = float64(s.host.Sent())
}

type handleStopper struct{ sender }

func (s *handleStopper) Process(b *ugens.Block) { s.host.StopSent(handle(b.At(0, 0))) }

type unscheduler struct{ sender }

func (u *unscheduler) Process(b *ugens.Block) {
	p1, err := instrumentNumber(u.host, &builtin.Wires(b).Args[0])
	if report(b, err); p1 > 0 {
		u.host.Unschedule(p1)
	}
}
