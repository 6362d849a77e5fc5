package engine

import (
	"container/heap"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	_ "github.com/fmrender/fmrender/score" // for package front
)

// conductor is what the scheduler does for a voice alike in an init pass and in a period.
type conductor struct {
	e    *engine
	note *note      // that is running; nil for an f statement
	pos  source.Pos // of its statement
}

func (c *conductor) Random() *chance.Random { return c.e.random }

// schedule queues an event whose p2 counts from origin.
func (c *conductor) schedule(kind ir.Kind, fields builtin.Fields, origin int64) error {
	switch kind {
	case ir.Note, ir.Table, ir.Mute, ir.Advance, ir.Stop, ir.End:
	default:
		return fmt.Errorf("there is no %q event; an instrument can send i, f, q, a, d and e", byte(kind))
	}
	own := builtin.Fields{P: c.e.fieldRoom.take(max(len(fields.P), 3))}
	copy(own.P, fields.P)
	if fields.Strings != nil {
		own.Strings = make([]string, len(own.P))
		copy(own.Strings, fields.Strings)
	}
	if kind == ir.Note {
		if _, err := instrumentOf(c.e.program, own); err != nil {
			return err
		}
	}
	return c.e.send(kind, own, origin, c.pos)
}

func (c *conductor) scheduleText(lines string, origin int64) error {
	events, err := front.ParseLines(lines)
	if err != nil {
		return fmt.Errorf("in the score text: %s", err.Error())
	}
	return c.scheduleAll(events, origin)
}

func (c *conductor) scheduleScore(text string, origin int64) error {
	score, problems := front.ParseScore(source.Whole("readscore", text), source.Env{}, front.ScoreOptions{MaxEvents: c.e.Limits.Events, Seed: 1})
	switch {
	case problems.Failed():
		return problems
	case len(score.Sections) > 1:
		return errors.New("the score text has several sections, and may have only one")
	case len(score.Sections) == 0:
		return nil
	}
	return c.scheduleAll(score.Sections[0].Events, origin)
}

func (c *conductor) scheduleAll(events []ir.Event, origin int64) error {
	for _, event := range events {
		if err := c.schedule(event.Kind, fieldsOf(event), origin); err != nil {
			return err
		}
	}
	return nil
}

func (c *conductor) Sent() int64 { return c.e.sent }

// sentAs returns the sounding note, if any, of the event with that handle.
func (c *conductor) sentAs(handle int64) []*note {
	if i := slices.IndexFunc(c.e.notes, func(m *note) bool { return m.sentAs == handle && m.end > c.e.frame }); i >= 0 && handle > 0 {
		return c.e.notes[i : i+1]
	}
	return nil
}

func (c *conductor) Unschedule(p1 float64) {
	e := c.e
	e.queue = slices.DeleteFunc(e.queue, func(ev *event) bool {
		queued, err := instrumentOf(e.program, ev.fields)
		return ev.kind == ir.Note && err == nil && (queued == p1 || math.Trunc(queued) == p1)
	})
	heap.Init(&e.queue)
}

func (c *conductor) Mute(number int, muted bool) {
	if instr := c.e.instruments[number]; instr != nil {
		instr.muted = muted
	}
}

func (c *conductor) Active(number int, ever, withReleasing bool) (count int) {
	if !ever {
		return c.e.count(number, withReleasing)
	}
	for _, instr := range c.e.instruments {
		if number == 0 || instr.number == number {
			count += instr.played
		}
	}
	return count
}

// The bits of turnoff2's mode.
const (
	stopOldest = 1 << iota
	stopNewest
	stopExact
	stopHeld
)

// chosen returns the notes that turnoff2 stops.
func (c *conductor) chosen(p1 float64, mode int, release bool) (notes []*note) {
	for _, m := range c.e.notes {
		switch {
		case m.end <= c.e.frame, float64(m.instrument.number) != math.Trunc(p1):
		case mode&stopExact != 0 && m.rank.P1 != p1, mode&stopHeld != 0 && m.off < voice.Never:
		case release && mode&(stopOldest|stopNewest) != 0 && m.off <= c.e.frame:
		default:
			notes = append(notes, m)
		}
	}
	switch {
	case len(notes) > 0 && mode&stopOldest != 0:
		return notes[:1]
	case len(notes) > 0 && mode&stopNewest != 0:
		return notes[len(notes)-1:]
	}
	slices.Reverse(notes)
	return notes
}

// stop ends a note at a frame, or begins its release there, through retime. It reports whether a release began.
func stop(m *note, at int64, release bool, retime func(*note, int64)) bool {
	switch {
	case !release || m.extra == 0:
		end := min(m.end, at)
		retime(m, min(m.off, at))
		m.end = end
	case m.off > at:
		retime(m, at)
		return true
	}
	return false
}

func (c *conductor) Limit(number, notes int) {
	if instr := c.e.instruments[number]; instr != nil {
		instr.limit = notes
	}
}

func (c *conductor) Exit() {
	e := c.e
	e.last, e.interrupt = min(e.last, max(c.note.struck, e.frame)), true
}
