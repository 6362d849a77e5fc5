package engine

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/ugens"
)

// starting is the voice.Scheduler of an init pass. That runs between periods, so it can seal the
// stretch and wait for the voices that are behind it.
type starting struct {
	conductor
	predecessor *note
}

func (s *starting) Conductor(pos source.Pos) builtin.Conductor {
	s.pos = pos
	return s
}

func (s *starting) Schedule(kind byte, fields builtin.Fields) error {
	return s.schedule(ir.Kind(kind), fields, s.note.struck)
}

func (s *starting) ScheduleText(lines string) error { return s.scheduleText(lines, s.note.struck) }

func (s *starting) ScheduleScore(text string) error { return s.scheduleScore(text, s.note.struck) }

// Active counts the starting note too.
func (s *starting) Active(number int, ever, withReleasing bool) int {
	n, count := s.note, s.conductor.Active(number, ever, withReleasing)
	if !ever && !n.tied && n != s.e.header && (number == 0 || number == n.instrument.number) {
		count++
	}
	return count
}

func (s *starting) Stop(p1 float64, mode int, release bool) {
	s.stopAll(s.chosen(p1, mode, release), release)
}
func (s *starting) StopSent(handle int64) { s.stopAll(s.sentAs(handle), true) }

func (s *starting) stopAll(notes []*note, release bool) {
	for _, m := range notes {
		stop(m, s.e.frame, release, s.retime)
	}
}

// retime lets a note's duration end at off.
func (s *starting) retime(n *note, off int64) {
	if s.e.setOff(n, off); n.anchors() {
		s.e.seal()
	}
}

// TurnOff has no effect at init time.
func (s *starting) TurnOff() int64 { return voice.Never }

func (s *starting) Predecessor(atRest bool) *voice.Voice {
	n := s.predecessor
	if n == nil {
		return nil
	}
	if atRest {
		s.e.await(n.deferredIn)
		n.join()
	}
	return n.voice
}

func (s *starting) Sample(shared *mix.Shared) {
	if r, known := shared.Ledger.(*resource); known && r.writtenIn > 0 {
		s.e.ask(r)
		s.e.await(r.writtenIn)
	}
}

func (s *starting) Claim(shared *mix.Shared) { s.claim(s.e.ledger(shared)) }

func (s *starting) claim(r *resource) {
	s.e.ask(r)
	s.e.await(r.deferredIn)
	r.sounds = true
}

func (s *starting) ClaimTables(contents bool) {
	if contents {
		s.e.await(s.e.serial)
	}
	s.e.await(s.e.tables.all.deferredIn)
}

func (s *starting) Reclaim() {
	s.e.await(s.e.serial)
	s.e.purge()
	s.e.worker.EmptyStock()
}

func (s *starting) Table(number float64) (*mix.Table, error) {
	return s.table(number, s.e.settleNote)
}

func (s *starting) PutTable(t *ugens.Table, temporary bool) (int, error) {
	number := s.e.tables.numberFor(t)
	s.ClaimTables(false)
	if old := s.e.tables.byNumber[number]; old != nil {
		s.Claim(&old.Shared)
	}
	return number, s.putTable(number, t, temporary, s.Reclaim)
}

func (s *starting) FreeTable(number int, atEnd bool) error {
	if !atEnd {
		s.ClaimTables(false)
	}
	return s.conductor.FreeTable(number, atEnd)
}
