package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/engine/stretch"
	"github.com/fmrender/fmrender/internal/ir"
)

// makeRoom waits until another stretch may be opened. Rather than leave a thread idle, the scheduler
// goes far ahead of a heavy note, so that the notes which follow it play at the same time.
func (e *engine) makeRoom() {
	if e.Threads == 1 || e.world.Ksmps > stretchFrames {
		e.runner.WaitFor(e.serial)
	} else {
		e.runner.MakeRoom(e.findsWorkAhead)
	}
}

// findsWorkAhead reports whether the next so many stretches hold work that need not wait for the heaviest voice that is behind.
func (e *engine) findsWorkAhead(reach int) bool {
	if finished := e.finished(); e.longIn <= finished || e.halvedIn > finished { // the pipes of a halved note would take much memory
		return false
	}
	heaviest, end := int64(0), int64(0)
	for _, n := range e.notes {
		for i := range n.parts {
			if p := &n.parts[i]; n.end > e.frame && p.seat.Busy() && p.voice.TileCost() > heaviest {
				heaviest, end = p.voice.TileCost(), n.end
			}
		}
	}
	return heaviest == 0 || end < e.frame+int64(reach)*stretchFrames && e.hasEventsLeft()
}

// isFollowedByItsLike reports whether one of the score's next few events is a note of the same instrument, within reach.
func (e *engine) isFollowedByItsLike(n *note) bool {
	const few = 16
	if e.section >= len(e.score.Sections) {
		return false
	}
	events := e.score.Sections[e.section].Events[e.next:]
	return slices.ContainsFunc(events[:min(len(events), few)], func(ev ir.Event) bool {
		p1, err := instrumentOf(e.program, fieldsOf(ev))
		return ev.Kind == ir.Note && err == nil && int(p1) == n.instrument.number &&
			e.after(e.offset, ev.P[1]) < e.frame+stretch.MaxLookahead*stretchFrames
	})
}
