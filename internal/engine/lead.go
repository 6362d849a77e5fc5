package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
)

func (e *engine) giveLeader(p *part) {
	s, n := e.open, p.note
	e.runner.WaitFor(p.deferredIn)
	n.acceptStop()
	at, _ := slices.BinarySearchFunc(s.leaders, p, func(a, b *part) int { return cmp.Or(a.note.rank.Compare(b.note.rank), -1) })
	s.leaders = slices.Insert(s.leaders, at, p)
	p.voice.Use(e.worker)
	p.shares = s.ConnectLeader(p.voice, p.cast, n.pipes)
	p.mayRunAhead = !e.inLockstep() && e.foreseeable(p) && p.voice.CanRunAhead()
}

// advance moves on to the next event or the end of the stretch, playing the leaders on the way.
func (e *engine) advance() error {
	s := e.open
	e.worker.Scheduler = e.leading
	defer func() { e.worker.Scheduler = e.starting }()
	for {
		until := min(s.limit, (e.last+e.ksmps-1)/e.ksmps, max(e.due/e.ksmps, e.now+1))
		if len(s.leaders) == 0 {
			s.Taps.Hold(int(e.now-s.first), int(until-s.first))
			e.now, e.frame = until, until*e.ksmps
			return nil
		}
		for e.interrupt = false; e.now < until && !e.interrupt; {
			if err := e.playLeaders(s); err != nil {
				return err
			}
			e.now++
			e.frame += e.ksmps
		}
		if e.now >= s.limit || e.frame >= e.last || e.due < e.frame+e.ksmps || e.world.Halted.Load() {
			return nil
		}
	}
}

// playLeaders plays the current period of each leader, and samples the taps between them.
func (e *engine) playLeaders(s *openStretch) error {
	taps, period, next, ended := s.Taps, int(e.now-s.first), e.frame+e.ksmps, false
	for _, p := range s.leaders {
		n := p.note
		if len(taps) > 0 {
			taps = taps.Sample(period, n.instrument.number)
		}
		if lo, hi := max(n.start, e.frame), min(n.end, next, e.last); lo < hi {
			var err error
			if e.leading.note = n; p.mayRunAhead {
				err = e.playAhead(p, lo, hi)
			} else {
				err = p.voice.PlayPeriod(e.frame, lo, hi, n.releaseAt())
			}
			if err != nil {
				if err = e.drop(n, err); err != nil {
					return err
				}
			}
		}
		ended = ended || n.end <= next
	}
	if len(taps) > 0 {
		taps.Sample(period, math.MaxInt)
	}
	if ended {
		s.leaders = slices.DeleteFunc(s.leaders, func(p *part) bool { return p.note.end <= next })
		e.interrupt = true
	}
	return nil
}

// foreseeable reports whether nothing but the score can change the tables that a voice reads, or the start of its release.
func (e *engine) foreseeable(p *part) bool {
	v, t := p.voice, e.traits
	return !t.altersTables && !v.Exclusive && (!v.AnyTable || !t.makesTables) && (p.note.extra == 0 || !t.watches && !v.TurnsOff)
}

// isAhead reports whether a voice has a head start. It leads until that is used up.
func (p *part) isAhead(frame int64) bool { return p.mayRunAhead && p.voice.IsAhead(frame) }

// playAhead plays frames lo to hi of the current period. What depends on no shared state runs wide, up to a tile ahead.
func (e *engine) playAhead(p *part, lo, hi int64) error {
	n, v := p.note, p.voice
	if !v.IsAhead(e.frame) {
		lastPeriod := n.end - n.end%e.ksmps // the next section may start in that, with new tables
		until := min(lastPeriod, e.last, e.open.limit*e.ksmps, e.frame+int64(e.world.Tile), e.nextTableEvent())
		if until-lo < voice.MinAheadPeriods*e.ksmps {
			return v.PlayPeriod(e.frame, lo, hi, n.releaseAt())
		}
		if err := v.RunAhead(e.frame, lo, until, n.releaseAt()); err != nil {
			return err
		}
	}
	return v.PlayBehind(e.frame, lo, hi, n.releaseAt())
}

// nextTableEvent returns the first frame of a period before which the score makes no table and skips no time.
func (e *engine) nextTableEvent() int64 {
	if e.quietUntil > e.frame {
		return e.quietUntil
	}
	const farthest = 1024 // events
	e.quietUntil = e.frame + stretchFrames
	if e.section < len(e.score.Sections) {
		for i, event := range e.score.Sections[e.section].Events[e.next:] {
			if event.Kind == ir.Table || event.Kind == ir.Advance || i == farthest {
				e.quietUntil = e.after(e.offset, event.P[1])
				break
			}
		}
	}
	e.quietUntil -= e.quietUntil % e.ksmps
	return e.quietUntil
}
