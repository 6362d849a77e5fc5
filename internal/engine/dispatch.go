package engine

import (
	"github.com/fmrender/fmrender/internal/builtin"
)

const (
	batchWeight      = 75_000 // the work, in nanoseconds, that is worth a task of its own
	batchesPerThread = 4      // in a stretch: enough for one stretch to follow close behind another
)

// cost estimates the nanoseconds that a job has still to take: as last measured, or from the note's size.
func (j *job) cost() int {
	n, frames := j.note, j.to-j.from
	if !n.follows {
		return 0
	}
	if measured := n.tileTime.Load(); measured > 0 {
		return int(measured * frames / tileFrames)
	}
	return n.weight * int(frames) / 2
}

// cut ends the open stretch before the current period, and turns it into tasks: for each stream one
// that fills it with what its periods inherit, for each batch of notes one that plays them and one
// that adds their shares in order, and one that writes the output.
func (e *engine) cut() {
	s := e.stretch
	if s == nil {
		return
	}
	e.stretch, e.leaders = nil, e.leaders[:0]
	s.length = int(max(min(e.frame, e.last)-s.start, 0))
	s.messages = e.takeMessages()
	tasks := e.pool.begin(s.serial)
	for _, st := range s.streams {
		if s.unrolls(st) {
			st.writer = s.planFill(tasks, st)
		}
	}
	s.formBatches()
	s.planCircle(tasks)
	plays := make([]*task, 0, len(s.batches)+len(s.streams)+1)
	for _, b := range s.batches {
		plays = append(plays, b.plan(tasks))
	}
	for _, st := range s.streams {
		if s.unrolls(st) {
			plays = append(plays, s.planFinish(tasks, st))
		}
	}
	if s.circle != nil {
		plays = append(plays, s.circle.task)
	}
	s.done = tasks.add(s.write, append(plays, e.output.task)...)
	e.output.task = s.done
	e.inFlight = append(e.inFlight, s)
	tasks.submit()
}

func (s *stretch) unrolls(st *stream) bool {
	return st.mode != stepped && st.mode != idle && st.mode != looped && st.bus.space != builtin.Input && s.length > 0
}

func (s *stretch) planFill(tasks *taskGroup, st *stream) *task {
	b := st.bus
	if st.mode == summed {
		return nil
	}
	periods := (s.length + s.Ksmps - 1) / s.Ksmps
	silent := b.silent || b.space == builtin.Output
	fill := func(*worker) {
		st.allocate()
		data := st.data[:periods*s.Ksmps]
		switch {
		case silent:
			clear(data)
		case st.mode == constant:
			repeat(data, b.home)
		default:
			clear(data[copy(data, b.home):])
		}
	}
	if silent {
		return tasks.add(fill)
	}
	return tasks.add(fill, b.finish)
}

// planFinish leaves the last period of a stream in its bus.
func (s *stretch) planFinish(tasks *taskGroup, st *stream) *task {
	b := st.bus
	after := append([]*task{st.writer}, st.readers...)
	if b.space == builtin.Output || st.mode == constant {
		return tasks.add(nil, after...)
	}
	last := (s.length - 1) / s.Ksmps * s.Ksmps
	keeper := st.keeper
	b.silent = st.mode == cleared && keeper.start <= s.start+int64(last) && keeper.end >= s.start+int64(last+s.Ksmps)
	b.finish = tasks.add(func(*worker) {
		if st.mode == summed {
			s.sumIntoHome(st)
		} else {
			copy(b.home, st.data[last:])
		}
	}, append(after, b.finish)...)
	return b.finish
}

// sumIntoHome adds every period of every share to the one period of the bus, in the order that they played.
func (s *stretch) sumIntoHome(st *stream) {
	for start := 0; start < s.length; start += s.Ksmps {
		for _, sh := range st.shares {
			sh.addPeriod(start, s.Ksmps)
		}
	}
	for _, sh := range st.shares {
		sh.buffer.giveBack()
	}
}

// formBatches divides the notes into runs of similar work. A note that reads or replaces a stream is alone in its batch.
func (s *stretch) formBatches() {
	jobs, total := s.jobs[:0], 0
	for _, n := range s.notes {
		j := job{note: n, role: n.role, from: max(n.start, s.start), to: min(n.end, s.start+int64(s.length)), releaseAt: n.releaseAt(), shares: s.shares[n]}
		if n.follows && j.from < j.to || !n.follows && j.shares != nil && s.length > 0 {
			jobs, total = append(jobs, j), total+j.cost()
		}
	}
	s.jobs = jobs
	formGangs(jobs, s.Threads)
	const maxJobs = 64 // bounds the shares that wait for their turn
	worth := max(total/(batchesPerThread*s.Threads), batchWeight)
	var b *batch
	weight, awaited := 0, false
	for len(jobs) > 0 {
		alone := jobs[0].note.follows && jobs[0].note.usesDirectly()
		goesOn := jobs[0].note.end > jobs[0].to // so the next stretch waits for it, and should not wait for more
		if b == nil || alone || weight >= worth || len(b.jobs) >= maxJobs || goesOn && !awaited && weight >= batchWeight/2 {
			b, weight, awaited = s.spareBatches.take(), 0, false
			*b = batch{stretch: s, jobs: b.jobs[:0], pending: b.pending[:0], shares: b.shares[:0], room: b.room[:0]}
			s.batches = append(s.batches, b)
		}
		gang := jobs[:jobs[0].gang]
		awaited = awaited || goesOn
		b.jobs, jobs = append(b.jobs, gang...), jobs[len(gang):]
		for i := range gang {
			weight += gang[i].cost()
		}
		if alone {
			b = nil
		}
	}
}
