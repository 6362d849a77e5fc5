package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin/written"
)

// openFiles gives the playing its own files, so that another try doubles nothing.
func (e *engine) openFiles() {
	limit := e.Limits.Written
	if e.Place == nil {
		limit = min(limit, e.Limits.Memory)
	}
	w := e.world
	w.Files, w.UsesFiles, w.Format, w.List = written.NewStore(e.Place, limit), e.traits.usesFiles, e.Format, e.List
}

// deliver hands on the scheduler's own messages. Nothing that precedes them may be left to play.
func (e *engine) deliver() {
	if e.output.Err == nil {
		e.output.Tell(e.messages)
		e.messages = nil
	}
}

func (s *starting) Deliver() {
	s.e.await(s.e.serial)
	s.e.deliver()
}

// Deliver serves an exclusive note, so every note leads and all earlier stretches are finished.
func (l *leading) Deliver() { l.e.deliver() }

func (s *starting) Sounds(serial, frame int64) bool { return s.e.sounds(serial, frame, s.e.settleNote) }
func (l *leading) Sounds(serial, frame int64) bool  { return l.e.sounds(serial, frame, func(*note) {}) }

func (e *engine) sounds(serial, frame int64, settle func(*note)) bool {
	i := slices.IndexFunc(e.notes, func(n *note) bool { return n.rank.Serial == serial })
	if i < 0 {
		return e.header != nil && e.header.rank.Serial == serial
	}
	settle(e.notes[i])
	return e.notes[i].end > frame
}
