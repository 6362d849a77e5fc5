package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
)

// startNote starts a note, ties one to a held note, or ends a held note. It returns the note if that sounds.
func (e *engine) startNote(ev *event) (*note, error) {
	p1, err := instrumentOf(e.program, ev.fields)
	if err != nil {
		return nil, err
	}
	instr := e.instruments[int(math.Abs(p1))]
	var n, predecessor *note
	if ev.key.Channel == 0 { // keys do not tie
		n = e.heldNote(instr, math.Abs(p1))
	}
	switch {
	case p1 < 0 || ev.kind == ir.Stop:
		if n != nil {
			e.starting.retime(n, ev.at)
		}
		return nil, nil
	case instr.muted:
		return nil, nil
	case n != nil:
		e.seal()
		e.runner.WaitFor(n.deferredIn)
		n.join()
		n.tied = true
	case instr.limit > 0 && e.count(instr.number, true) >= instr.limit:
		return nil, nil
	default:
		if n, err = e.newNote(instr); err != nil {
			return nil, err
		}
		predecessor, n.rank.P1, n.start, n.sentAs = e.predecessor(instr), p1, ev.at, ev.serial
		instr.played++
		e.started++
	}
	if err = e.strike(n, ev, predecessor); err == nil {
		n.keep()
	}
	switch n.keyed = ev.key.Channel != 0; {
	case err != nil || ev.fields.P[2] == 0:
		n.extra = 0
		e.setOff(n, ev.at)
	case n.holds:
		e.setOff(n, voice.Never)
	default:
		e.setOff(n, max(e.endOf(ev, n.voice.P3), ev.at))
	}
	if n.holds && ev.key.Channel == 0 && !slices.Contains(instr.held, n) {
		instr.held = append(instr.held, n)
	}
	if err == nil && n.end < voice.Never && !e.traits.mayExit && float64(n.end) > e.Limits.Seconds*e.world.SR {
		err = tooLong(float64(n.end)/e.world.SR, e.Limits)
		n.off, n.end = ev.at, ev.at
	}
	if n.end <= ev.at {
		if n.parts, n.end = nil, min(n.end, e.frame); !n.tied {
			e.retiring = append(e.retiring, n)
			e.retire()
		}
		return nil, err
	}
	n.voice.Survey()
	n.room[0], n.mayStop = e.newPart(n, n.voice), n.voice.MayStop
	if n.parts, n.shape = n.room[:], n.room[0].shape; n.tied {
		return n, nil
	}
	return n, e.admit(n)
}

func (e *engine) newNote(instr *instrument) (*note, error) {
	if instr.code == nil {
		instr.code = e.library.Code(instr.body)
	}
	v, err := e.worker.NewVoice(instr.code)
	if err != nil {
		return nil, err
	}
	e.sent++
	n := e.spareNotes.take()
	*n = note{instrument: instr, voice: v, rank: voice.Rank{Serial: e.sent}, off: voice.Never, end: voice.Never}
	return n, nil
}

// strike runs the init pass of a note, which may take over from a predecessor.
func (e *engine) strike(n *note, ev *event, predecessor *note) error {
	n.struck, e.starting.note, e.starting.predecessor = ev.at, n, predecessor
	err := n.voice.Strike(e.worker, voice.Note{
		Instrument: n.instrument.number, Body: n.instrument.body, Fields: ev.fields, Pos: ev.pos, Rank: n.rank, Struck: ev.at, Tied: n.tied, Key: ev.key,
	}, e.frame)
	if n.extra, n.holds = n.voice.Extra, n.voice.Holds; predecessor != nil {
		e.disown(predecessor)
	}
	return err
}

// heldNote returns the held note whose p1 is exactly that, if one still sounds.
func (e *engine) heldNote(instr *instrument, p1 float64) *note {
	for _, n := range instr.held {
		if n.rank.P1 == p1 {
			e.settleNote(n)
		}
	}
	instr.held = slices.DeleteFunc(instr.held, func(n *note) bool { return n.off < voice.Never })
	if i := slices.IndexFunc(instr.held, func(n *note) bool { return n.rank.P1 == p1 }); i >= 0 {
		return instr.held[i]
	}
	return nil
}

// admit adds a note to those that play. The stretch goes on if it already has a note like it.
func (e *engine) admit(n *note) error {
	if e.open != nil && !e.join(n) {
		e.seal()
	}
	if last := len(e.notes) - 1; last < 0 || e.notes[last].rank.Compare(n.rank) < 0 {
		e.notes = append(e.notes, n)
	} else {
		at, _ := slices.BinarySearchFunc(e.notes, n, func(a, b *note) int { return a.rank.Compare(b.rank) })
		e.notes = slices.Insert(e.notes, at, n)
	}
	if len(e.notes) > e.Limits.Notes {
		e.seal()
		e.settle()
		if e.purge(); len(e.notes) > e.Limits.Notes {
			return voice.Fatal(fmt.Errorf("too many notes at once: the limit is %d", e.Limits.Notes))
		}
	}
	return nil
}

// settle learns which deferred notes have turned themselves off.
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
	if n.mayStop && !n.retired {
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
		if n.deferredIn <= finished {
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
	for _, n := range e.retiring {
		if n.deferredIn > finished {
			waiting = append(waiting, n)
			continue
		}
		n.acceptStop()
		n.join()
		e.freeTables(n)
		if n.retired = true; n.kept {
			n.voice.End(true)
		} else {
			e.recycle(n)
		}
	}
	e.retiring = waiting
}

func (e *engine) recycle(n *note) {
	if e.worker.Recycle(n.voice); !n.holds && !n.tied && !n.keyed { // nothing else can still refer to it
		e.spareNotes.put(n)
	}
}
