package voice

import (
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
)

// minWayPeriods is the shortest mean run of periods with the same branches for which a split pays.
const minWayPeriods = 4

// playSplit plays a tile of a split path: the control runs ahead to the end or to a halt, and the rest
// catches up way by way. From a halt on, that period is played whole.
func (in *instance) playSplit(split *plan.Split, t tile) error {
	v, ksmps, end := in.voice, in.clock.Ksmps, t.frames.Hi
	w := v.worker
	play := func(way plan.Way, from, to int) error {
		wide := split.Wide(way)
		part := tile{origin: t.origin, frames: wire.Range{Lo: max(from*ksmps, t.frames.Lo), Hi: min(to*ksmps, end)}, buffers: w.borrow(wide.Buffers)}
		defer w.giveBack(wide.Buffers)
		v.waysPlayed, v.wayPeriods = v.waysPlayed+1, v.wayPeriods+to-from
		return in.playTile(wide, &part)
	}
	for t.frames.Lo < end && t.origin+int64(t.frames.Lo) < v.stoppedAt {
		end = int(min(int64(end), v.stoppedAt-t.origin))
		t.frames.Hi = end
		t.buffers = w.borrow(split.Feeds)
		w.giveBack(split.Feeds) // each way's plan begins with the same buffers
		s := in.beginSweep(&t)
		s.trace, s.haltedAt = w.trace, -1
		from := s.period
		if err := in.exec(split.Control, 0, &s); err != nil {
			return err
		}
		whole := s.period
		if s.haltedAt < 0 {
			whole++
		}
		for to := from + 1; from < whole; to++ {
			if to < whole && s.trace[to] == s.trace[from] {
				continue
			}
			if err := play(plan.Way{Marks: s.trace[from], End: len(in.path.Ops)}, from, to); err != nil {
				return err
			}
			from = to
		}
		if s.haltedAt < 0 {
			return nil
		}
		if err := play(plan.Way{Marks: s.marks, End: s.haltedAt}, whole, whole+1); err != nil {
			return err
		}
		t.frames.Lo = max(t.frames.Lo, whole*ksmps)
		in.beginSweep(&t)
		if err := in.exec(in.path.Period, s.haltedAt, nil); err != nil {
			return err
		}
		t.frames.Lo, v.releasedBy = (whole+1)*ksmps, 0
	}
	return nil
}

// branching counts how often a voice's branches have changed.
type branching struct{ waysPlayed, wayPeriods int }

// split returns the split of the voice's path, unless its branches change too often for one.
func (v *Voice) split() *plan.Split {
	const trial = 64
	if v.waysPlayed > trial && v.wayPeriods < minWayPeriods*v.waysPlayed || len(v.watches) > 0 || v.Echoes {
		return nil
	}
	return v.root.path.Split()
}
