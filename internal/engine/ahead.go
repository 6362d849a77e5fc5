package engine

import (
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/score"
)

// headStart is what a leader has computed ahead of the scheduler. It leads until that is used up.
type headStart struct {
	plan          *plan.Ahead
	origin, until int64       // frames
	signals       [][]float64 // by the plan's buffers
	buffers       []*buffer   // that hold them
}

// minAheadPeriods is the shortest head start that is worth its copies.
const minAheadPeriods = 4

// playAhead plays frames lo to hi of the current period, for a leader that may run ahead.
func (n *note) playAhead(lo, hi int64) error {
	if !n.isAhead() {
		if err := n.runAhead(lo); err != nil {
			return err
		}
	}
	if !n.isAhead() {
		return n.playPeriod(n.frame, lo, hi, n.releaseAt())
	}
	in, h := n.root, n.headStart
	n.beginPeriod(n.frame, lo, hi, n.releaseAt())
	period := int(uint32(n.frame-h.origin) / uint32(n.ksmps))
	in.save(h.plan.Late.Borrowed)
	err := in.exec(h.plan.Late.Period, 0, &sweep{buffers: h.signals, period: period, periods: period + 1})
	in.restore(h.plan.Late.Borrowed)
	return err
}

func (n *note) isAhead() bool { return n.headStart != nil && n.headStart.until > n.frame }

// foreseeable reports whether nothing but the score can change the tables that the note reads, or the start of its release.
func (n *note) foreseeable() bool {
	tables := !n.traits.surprises && !n.exclusive && (!n.anyTable || !n.traits.makesTables)
	return tables && (n.extra == 0 || !n.traits.watches && !n.turnsOff)
}

// runAhead computes up to a tile from frame lo on, if that is worth while.
func (n *note) runAhead(lo int64) error {
	in, w := n.root, n.self
	ahead := in.path.Ahead()
	if n.mayRunAhead = ahead != nil && !n.inLockstep() && n.tile >= minAheadPeriods*n.Ksmps; !n.mayRunAhead {
		return nil
	}
	lastPeriod := n.end - n.end%n.ksmps // the next section may start in that, with new tables
	until := min(lastPeriod, n.last, n.stretch.limit*n.ksmps, n.frame+int64(n.tile), n.nextSurprise())
	if until-lo < minAheadPeriods*n.ksmps {
		return nil
	}
	if n.headStart == nil {
		n.headStart = &headStart{plan: ahead, signals: make([][]float64, ahead.Early.Buffers)}
		for _, feed := range ahead.Feeds {
			b := n.shortBuffers.take()
			n.headStart.signals[feed], n.headStart.buffers = b.data, append(n.headStart.buffers, b)
		}
	}
	h := n.headStart
	h.origin, h.until, in.clock.ReleaseAt = n.frame, until, n.releaseAt()
	t := tile{origin: h.origin, frames: wire.Range{Lo: int(lo - h.origin), Hi: int(until - h.origin)}, buffers: w.borrow(ahead.Early.Buffers)}
	defer w.giveBack(ahead.Early.Buffers)
	err := in.playTile(ahead.Early, &t)
	for _, feed := range ahead.Feeds {
		copy(h.signals[feed], t.buffers[feed][:t.frames.Hi])
	}
	in.clock.Periods = wire.Range{Hi: 1}
	return err
}

func (h *headStart) giveBack() {
	for _, b := range h.buffers {
		b.giveBack()
	}
}

// nextSurprise returns the first frame of a period before which the score makes no table and skips no time.
func (e *engine) nextSurprise() int64 {
	if e.calmUntil > e.frame {
		return e.calmUntil
	}
	const farthest = 1024 // events
	e.calmUntil = e.frame + stretchFrames
	if e.section < len(e.score.Sections) {
		for i, event := range e.score.Sections[e.section].Events[e.next:] {
			if event.Kind == score.Table || event.Kind == score.Advance || i == farthest {
				e.calmUntil = e.after(e.offset, event.P[1])
				break
			}
		}
	}
	e.calmUntil -= e.calmUntil % e.ksmps
	return e.calmUntil
}
