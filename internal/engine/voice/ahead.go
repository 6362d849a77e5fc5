package voice

import (
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
)

// headStart is what a leader has computed ahead of the scheduler. It leads until that is used up.
type headStart struct {
	plan          *plan.Ahead
	origin, until int64         // frames
	signals       [][]float64   // by the plan's buffers
	buffers       []*mix.Buffer // that hold them
}

// MinAheadPeriods is the shortest head start that is worth its copies.
const MinAheadPeriods = 4

// CanRunAhead reports whether some of the voice depends on no shared state, and enough to run it wide.
func (v *Voice) CanRunAhead() bool {
	return v.world.Tile >= MinAheadPeriods*v.world.Ksmps && v.root.path.Ahead() != nil
}

// IsAhead reports whether the voice has a head start on the period that begins at origin.
func (v *Voice) IsAhead(origin int64) bool { return v.headStart != nil && v.headStart.until > origin }

// RunAhead computes frames lo to until, which lie in the tile that begins at origin.
func (v *Voice) RunAhead(origin, lo, until, releaseAt int64) error {
	in, w, ahead := v.root, v.worker, v.root.path.Ahead()
	if v.headStart == nil {
		v.headStart = &headStart{plan: ahead, signals: make([][]float64, ahead.Early.Buffers)}
		for _, feed := range ahead.Feeds {
			b := w.short.Take()
			v.headStart.signals[feed], v.headStart.buffers = b.Data, append(v.headStart.buffers, b)
		}
	}
	h := v.headStart
	h.origin, h.until, in.clock.ReleaseAt = origin, until, releaseAt
	t := tile{origin: origin, frames: wire.Range{Lo: int(lo - origin), Hi: int(until - origin)}, buffers: w.borrow(ahead.Early.Buffers)}
	defer w.giveBack(ahead.Early.Buffers)
	err := in.playTile(ahead.Early, &t)
	for _, feed := range ahead.Feeds {
		copy(h.signals[feed], t.buffers[feed][:t.frames.Hi])
	}
	in.clock.Periods = wire.Range{Hi: 1}
	return err
}

// PlayBehind is PlayPeriod for what a head start has left to do.
func (v *Voice) PlayBehind(origin, lo, hi, releaseAt int64) error {
	in, h := v.root, v.headStart
	v.beginPeriod(origin, lo, hi, releaseAt)
	period := int(uint32(origin-h.origin) / uint32(in.clock.Ksmps))
	in.save(h.plan.Late.Borrowed)
	err := in.exec(h.plan.Late.Period, 0, &sweep{buffers: h.signals, period: period, periods: period + 1})
	in.restore(h.plan.Late.Borrowed)
	return err
}

func (h *headStart) giveBack() {
	for _, b := range h.buffers {
		b.GiveBack()
	}
}
