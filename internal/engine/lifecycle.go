package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/score"
)

// instrument is one instrument number and what the piece has done with it.
type instrument struct {
	number int
	body   *ir.Body
	code   *plan.Code // once a note has needed it
	muted  bool
	limit  int // on its notes at once; 0 for none
	played int
	held   []*note
	kept   []*note // whose variables a later note may take over
}

// noteEvent starts a note, ties one to a held note, or ends a held note.
func (e *engine) noteEvent(ev *event) error {
	p1, err := instrumentOf(e.program, ev.fields)
	if err != nil {
		return err
	}
	instr := e.instruments[int(math.Abs(p1))]
	n := e.heldNote(instr, math.Abs(p1))
	switch {
	case p1 < 0 || ev.kind == score.Stop:
		if n != nil {
			e.retime(n, ev.at)
		}
		return nil
	case instr.muted:
		return nil
	case n != nil:
		e.cut()
		e.waitFor(n.deferredIn)
		n.fields, n.pos, n.tied, n.follows = ev.fields, ev.pos, true, false
	case instr.limit > 0 && e.count(instr.number, true) >= instr.limit:
		return nil
	default:
		n = e.newNote(instr, ev.fields, ev.pos)
		n.inherit()
		n.start = ev.at
		instr.played++
		e.started++
	}
	n.p1, n.p3, n.struck, n.holds = p1, ev.fields.P[2], ev.at, ev.fields.P[2] < 0
	if err = n.initialise(); err == nil {
		n.bequeath()
	}
	switch {
	case err != nil || ev.fields.P[2] == 0:
		n.extra = 0
		n.setOff(ev.at)
	case n.holds:
		n.setOff(never)
	default:
		n.setOff(max(e.endOf(ev, n.p3), ev.at))
	}
	if n.holds && !slices.Contains(instr.held, n) {
		instr.held = append(instr.held, n)
	}
	switch {
	case err != nil || n.end <= ev.at:
		if !n.tied {
			e.retiring = append(e.retiring, n)
			e.retire()
		}
		return err
	case n.end < never && !e.traits.mayExit && float64(n.end) > e.Limits.Seconds*e.SR:
		return tooLong(float64(n.end)/e.SR, e.Limits)
	}
	n.survey()
	if n.tied {
		return nil
	}
	return e.admit(n)
}

// heldNote returns the held note whose p1 is exactly that, if one still sounds.
func (e *engine) heldNote(instr *instrument, p1 float64) *note {
	for _, n := range instr.held {
		if n.p1 == p1 {
			e.settleNote(n)
		}
	}
	instr.held = slices.DeleteFunc(instr.held, func(n *note) bool { return n.off < never })
	if i := slices.IndexFunc(instr.held, func(n *note) bool { return n.p1 == p1 }); i >= 0 {
		return instr.held[i]
	}
	return nil
}

func (e *engine) newNote(instr *instrument, fields builtin.Fields, pos source.Pos) *note {
	e.sent++
	n := e.spareNotes.take()
	*n = note{engine: e, instrument: instr, fields: fields, pos: pos, serial: e.sent, off: never, end: never, stoppedAt: never}
	n.tablesRead = n.room.tables[:0]
	if instr.code == nil {
		instr.code = e.library.Code(instr.body)
	}
	n.root = e.newInstance(instr.code, n, nil)
	return n
}

// rank is a note's place in the order of a period.
type rank struct {
	p1     float64
	serial int64
}

func (r rank) compare(other rank) int {
	if r.p1 != other.p1 {
		return cmp.Compare(r.p1, other.p1)
	}
	return cmp.Compare(r.serial, other.serial)
}

func playOrder(a, b *note) int { return a.rank().compare(b.rank()) }

func (n *note) rank() rank { return rank{n.p1, n.serial} }

func inserted(notes []*note, n *note) []*note {
	if len(notes) == 0 || playOrder(notes[len(notes)-1], n) < 0 {
		return append(notes, n)
	}
	i, _ := slices.BinarySearchFunc(notes, n, playOrder)
	return slices.Insert(notes, i, n)
}

// admit adds a note to those that play. The stretch goes on if it already has a note like it.
func (e *engine) admit(n *note) error {
	if s := e.stretch; s != nil && !s.join(n) {
		e.cut()
	}
	e.notes = inserted(e.notes, n)
	if len(e.notes) > e.Limits.Notes {
		e.cut()
		e.settle()
		if e.purge(); len(e.notes) > e.Limits.Notes {
			return fatal{fmt.Errorf("too many notes at once: the limit is %d", e.Limits.Notes)}
		}
	}
	return nil
}

// retime lets a note's duration end at off, between periods or while the leaders play one.
func (e *engine) retime(n *note, off int64) {
	n.setOff(off)
	if !n.stores || e.stretch == nil {
		return
	}
	if e.performing { // the stretch counted on this note to clear a bus
		e.stretch.limit, e.interrupt = e.now+1, true
	} else {
		e.cut()
	}
}

// settle learns which followers have turned themselves off.
func (e *engine) settle() {
	for _, n := range e.notes {
		e.settleNote(n)
	}
}

// settleNote learns whether a note still sounds.
func (e *engine) settleNote(n *note) {
	if n.end > e.frame {
		e.settleEnd(n)
	}
}

// settleEnd also learns when a note ended, which may have been before its time was up.
func (e *engine) settleEnd(n *note) {
	if n.mayStop && n.follows {
		e.await(n.deferredIn)
		n.acceptStop()
	}
}

// count returns how many notes of an instrument, or of all for 0, sound now.
func (e *engine) count(number int, withReleasing bool) (count int) {
	for _, n := range e.notes {
		if number == 0 || n.instrument.number == number {
			e.settleNote(n)
			if n.end > e.frame && (withReleasing || n.off > e.frame) {
				count++
			}
		}
	}
	return count
}

// purge moves the notes that have ended out of the way. No stretch may be open.
func (e *engine) purge() {
	finished := e.finished()
	e.notes = slices.DeleteFunc(e.notes, func(n *note) bool {
		if n.mayStop && n.deferredIn <= finished {
			n.acceptStop()
		}
		if n.end <= e.frame {
			e.retiring = append(e.retiring, n)
		}
		return n.end <= e.frame
	})
	e.retire()
}

// retire frees the ended notes that no worker still plays.
func (e *engine) retire() {
	finished, waiting := e.finished(), e.retiring[:0]
	for i, n := range e.retiring {
		if n.deferredIn > finished {
			waiting = append(waiting, n)
			continue
		}
		if next := e.retiring[i+1:]; len(next) > 3 {
			simd.PrefetchOne(next[3])
			simd.PrefetchOne(next[1].root)
			simd.Prefetch(next[0].root.units)
			simd.Prefetch(next[0].root.links)
		}
		n.cleanUp()
		if n.retired = true; !n.kept {
			e.recycle(n.root)
		}
		if n.follows && !n.kept && !n.holds && !n.tied { // nothing else can still refer to it
			e.spareNotes.put(n)
		}
	}
	e.retiring = waiting
}

func (e *engine) dismissLeaders(frame int64) {
	e.leaders = slices.DeleteFunc(e.leaders, func(n *note) bool { return n.end <= frame })
	e.interrupt = true
}
