package engine

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/ugens"
)

// leading is the voice.Scheduler of a leader within a period. There is nothing to wait for: whatever
// leaders change, only leaders use.
type leading struct{ conductor }

func (l *leading) Conductor(pos source.Pos) builtin.Conductor {
	l.pos = pos
	return l
}

func (l *leading) nextPeriod() int64 { return l.e.frame + l.e.ksmps }

func (l *leading) Schedule(kind byte, fields builtin.Fields) error {
	return l.schedule(ir.Kind(kind), fields, l.nextPeriod())
}

func (l *leading) ScheduleText(lines string) error { return l.scheduleText(lines, l.nextPeriod()) }

func (l *leading) ScheduleScore(text string) error { return l.scheduleScore(text, l.nextPeriod()) }

func (l *leading) Stop(p1 float64, mode int, release bool) {
	l.stopAll(l.chosen(p1, mode, release), release)
}
func (l *leading) StopSent(handle int64) { l.stopAll(l.sentAs(handle), true) }

// stopAll spares this period of the notes that have played it. As in Csound, the period in which a release
// begins does not count toward it.
func (l *leading) stopAll(notes []*note, release bool) {
	for _, m := range notes {
		if m.rank.Compare(l.note.rank) < 0 {
			stop(m, l.nextPeriod(), release, l.retime)
		} else if stop(m, l.e.frame, release, l.retime) {
			m.end += l.e.ksmps
		}
	}
}

func (l *leading) retime(n *note, off int64) {
	if l.e.setOff(n, off); n.anchors() {
		l.e.open.limit, l.e.interrupt = l.e.now+1, true
	}
}

func (l *leading) TurnOff() int64 {
	n, end := l.note, l.note.end
	if n.extra == 0 {
		l.e.setOff(n, l.e.frame)
	} else if stop(n, l.e.frame, true, l.retime) {
		n.end = min(n.end+l.e.ksmps, end)
	}
	return n.releaseAt()
}

func (*leading) Predecessor(bool) *voice.Voice { return nil }
func (*leading) Sample(*mix.Shared)            {}
func (l *leading) Claim(shared *mix.Shared)    { l.e.ledger(shared).sounds = true }
func (*leading) ClaimTables(bool)              {}
func (*leading) Reclaim()                      {}

func (l *leading) Table(number float64) (*mix.Table, error) { return l.table(number, func(*note) {}) }

func (l *leading) PutTable(t *ugens.Table, temporary bool) (int, error) {
	number := l.e.tables.numberFor(t)
	return number, l.putTable(number, t, temporary, nil)
}
