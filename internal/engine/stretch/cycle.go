package stretch

import (
	"math"

	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/voice"
)

// cycle is voices that need each other within a period. They play a stretch together, period by period,
// once all that feeds them has played it.
type cycle struct {
	batch   // for their shares, their messages and their failure
	number  int
	frame   int64    // of the period being played
	taps    mix.Taps // of its cells, for readers outside
	sources []*batch // that hold its members, or add to its buses
}

// turnTaker is a member of the cycle, or a share that another voice has added to one of its buses.
type turnTaker struct {
	member *Job
	share  *mix.Share
}

func (c *cycle) gather(w *voice.Worker) (takers []turnTaker) {
	for _, b := range c.sources {
		for i := range b.jobs {
			j := &b.jobs[i]
			if j.Cast.Cycle == c.number {
				c.connect(w, j, false)
				takers = append(takers, turnTaker{member: j})
				continue
			}
			for _, sh := range j.Shares {
				if sh.track.Mode == order.Looped && sh.track.Cycle == c.number {
					takers = append(takers, turnTaker{share: &sh.Share})
				}
			}
		}
	}
	return takers
}

func (c *cycle) play(w *voice.Worker) {
	takers, ksmps := c.gather(w), c.world.Ksmps
	w.Messages = &c.messages
	for period, start := 0, 0; start < c.length && c.failure == nil && !c.world.Halted.Load(); period, start = period+1, start+ksmps {
		taps := c.taps
		c.frame = c.Start + int64(start)
		for _, taker := range takers {
			j := taker.member
			if j == nil {
				taker.share.AddPeriod(start, ksmps)
				continue
			}
			if len(taps) > 0 {
				taps = taps.Sample(period, j.Cast.Instrument)
			}
			if lo, hi := max(j.From, c.frame), min(j.To, c.frame+int64(ksmps)); lo < hi {
				if err := j.Voice.PlayPeriod(c.frame, lo, hi, j.ReleaseAt); err != nil {
					c.failure = voice.Earlier(c.failure, err)
				}
			}
		}
		taps.Sample(period, math.MaxInt)
	}
	for _, taker := range takers {
		if taker.share != nil {
			taker.share.Release()
		}
	}
}
