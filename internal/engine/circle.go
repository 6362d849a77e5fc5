package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
)

// circle is the followers that read or replace a bus which feeds back. They play a stretch together,
// period by period, once the notes that only add to such buses have played it wide.
type circle struct {
	batch       // for their messages and their failure
	frame int64 // of the period being played
	task  *task
}

// gatherCircle returns which followers belong to the circle, and turns every bus that they use
// directly into a looped one. A note joins too if the circle would both wait for it and feed it.
func (e *engine) gatherCircle(leads []bool) []bool {
	members := make([]bool, len(e.notes))
	for more := true; more; {
		more = false
		for i, n := range e.notes {
			if leads[i] || members[i] || !n.usesDirectly() || !slices.ContainsFunc(n.buses, func(u busUse) bool { return u.stream.mode == looped }) {
				continue
			}
			members[i], more = true, true
			for _, u := range n.buses {
				switch {
				case !u.direct() || u.space == builtin.Input || u.stream.mode == stepped || u.stream.mode == idle:
				case u.space == builtin.Output: // it has no single period to loop through
					u.stream.mode = stepped
				default:
					u.stream.mode = looped
				}
			}
		}
	}
	return members
}

// planCircle makes the circle's task, if a bus needs it. The batches add what it has to wait for.
func (s *stretch) planCircle(tasks *taskGroup) {
	for _, st := range s.streams {
		if st.mode != looped || s.length == 0 {
			continue
		}
		if s.circle == nil {
			s.circle = &circle{batch: batch{stretch: s}}
			s.circle.task = tasks.add(s.circle.play)
		}
		b := st.bus
		st.view = view{data: b.home, origin: &s.circle.frame}
		tasks.delay(s.circle.task, b.finish)
		b.finish, b.silent = s.circle.task, false
	}
}

// turnTaker is a member of the circle, or a share that another note added to a looped bus.
type turnTaker struct {
	member *job
	taps   [][]float64
	share  *share
}

func (c *circle) play(w *worker) {
	var takers []turnTaker
	for _, b := range c.batches {
		if !b.circles {
			continue
		}
		for i := range b.jobs {
			j := &b.jobs[i]
			if j.role == inCircle {
				w.taps = nil
				c.connect(w, j, false)
				takers = append(takers, turnTaker{member: j, taps: w.taps})
				continue
			}
			for _, sh := range j.shares {
				if sh.stream.mode == looped && sh.buffer != nil {
					takers = append(takers, turnTaker{share: sh})
					defer sh.buffer.giveBack()
				}
			}
		}
	}
	w.batch, w.stretchStart = &c.batch, c.start
	for start := 0; start < c.length && c.failure == nil && !c.halted.Load(); start += c.Ksmps {
		c.frame = c.start + int64(start)
		for i := range takers {
			if taker := &takers[i]; taker.share != nil {
				taker.share.addPeriod(start, c.Ksmps)
			} else {
				w.taps = taker.taps
				c.playMember(taker.member)
			}
		}
	}
}

func (c *circle) playMember(j *job) {
	n := j.note
	if lo, hi := max(j.from, c.frame), min(j.to, c.frame+c.ksmps); lo < hi && n.stoppedAt == never {
		if err := n.playPeriod(c.frame, lo, hi, j.releaseAt); err != nil {
			c.failure = earlier(c.failure, err)
		}
	}
}

// addPeriod adds the period of the share that begins at start to the one period of its bus.
func (sh *share) addPeriod(start, ksmps int) {
	if lo, hi := max(sh.lo, start), min(sh.hi, start+ksmps); lo < hi {
		sum := sh.stream.bus.home[lo-start : hi-start]
		simd.Add(sum, sum, sh.frames(lo, hi))
	}
}
