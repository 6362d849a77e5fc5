package stretch

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/plan"
)

// Seal ends a stretch after so many frames, and submits its tasks. The jobs are in the order of a period.
func (r *Runner) Seal(s *Stretch, length int, jobs []Job, messages []voice.Message) {
	s.length, s.messages = length, messages
	g := r.pool.Begin(s.Serial)
	if behind := len(r.inFlight) - lookahead; behind >= 0 {
		s.near = r.inFlight[behind].done
	}
	var last []*task
	if length > 0 {
		r.formBatches(s, jobs)
		last = s.plan(g)
	}
	s.mixed = g.Add(nil, last...)
	s.done = g.Add(s.write, s.mixed, r.written)
	r.written, r.inFlight = s.done, append(r.inFlight, s)
	g.Submit()
}

// plan makes the tasks that play and mix, and returns those that the output has to wait for.
func (s *Stretch) plan(g *group) (last []*task) {
	for _, c := range s.cycles {
		c.runs = g.Add(c.play)
		last = append(last, c.runs)
	}
	for _, t := range s.tracks {
		s.planOpening(g, t)
	}
	for _, b := range s.batches {
		last = b.plan(g, last)
	}
	for _, t := range s.tracks {
		last = append(last, s.planClosing(g, t))
	}
	return last
}

// planOpening makes the task that readies a track with what its first period inherits.
func (s *Stretch) planOpening(g *group, t *Track) {
	r := t.resource
	switch {
	case t.Mode == order.Looped:
		g.Delay(s.cycles[t.Cycle].runs, r.latest)
		r.latest = s.cycles[t.Cycle].runs
	case t.Mode == order.Recorded && t.kind == order.Cell:
		t.writer = g.Add(func(*voice.Worker) { s.replay(t) }, r.latest)
		r.latest = t.writer
	case t.Mode == order.Recorded:
		r.latest = g.Add(func(*voice.Worker) { t.journal.Begin(t.table) }, r.latest)
		t.writer = g.Add(nil, r.latest)
	case !t.unrolled() || t.Mode == order.Summed:
	case t.late != nil:
		t.writer = g.Add(func(*voice.Worker) { s.carry(t) }, r.latest)
		t.late.carried = t.writer
	case t.silent:
		t.writer = g.Add(func(*voice.Worker) { s.fill(t) }, s.near)
	default:
		t.writer = g.Add(func(*voice.Worker) { s.fill(t) }, r.latest)
	}
}

func (s *Stretch) wholePeriods() int { return (s.length + s.world.Ksmps - 1) / s.world.Ksmps }

func (s *Stretch) fill(t *Track) {
	s.allocate(t)
	switch data := t.Data[:s.wholePeriods()*s.world.Ksmps]; {
	case t.silent:
		clear(data)
	case t.Mode == order.Constant:
		mix.Repeat(data, t.Bus.Home)
	default:
		clear(data[copy(data, t.Bus.Home):])
	}
}

// carry gives the early side of a bus what the late side has left a period before.
func (s *Stretch) carry(early *Track) {
	s.allocate(early)
	home, late := early.Bus.Home, early.late.Data[:s.wholePeriods()*s.world.Ksmps]
	copy(early.Data, home)
	copy(home, late[copy(early.Data[len(home):len(late)], late):])
}

// replay turns the records of a cell into its taps.
func (s *Stretch) replay(t *Track) {
	var records []*mix.Record
	for _, j := range t.recorders {
		for _, r := range j.records {
			if r.track == t {
				records = append(records, &r.Record)
				defer r.Values.GiveBack()
			}
		}
	}
	scratch := s.periods.Take()
	defer scratch.GiveBack()
	t.cell.Replay(records, t.taps, scratch.Data[:s.wholePeriods()])
}

// planClosing makes the task that leaves a resource as the last period has it, and returns what ends the track.
func (s *Stretch) planClosing(g *group, t *Track) *task {
	r, after := t.resource, slices.Concat(t.readers, []*task{t.writer})
	switch {
	case t.journal != nil:
		r.latest = g.Add(func(*voice.Worker) { t.journal.Wind(math.MaxInt) }, after...)
	case !t.unrolled():
		return t.writer
	case t.kind == order.Output, t.late != nil:
		return g.Add(nil, after...)
	case t.Mode == order.Carried:
		g.Delay(t.carried, t.writer)
		r.latest = t.carried
		return g.Add(nil, after...)
	case t.Mode == order.Constant:
		r.latest = g.Add(nil, append(after, r.latest)...)
	default:
		r.latest = g.Add(func(*voice.Worker) { s.leave(t) }, append(after, r.latest)...)
	}
	return r.latest
}

// leave puts the last period of a stream in its bus. For a summed bus that is every period of every
// share, in the order that they played.
func (s *Stretch) leave(t *Track) {
	ksmps := s.world.Ksmps
	if t.Mode != order.Summed {
		copy(t.Bus.Home, t.Data[(s.wholePeriods()-1)*ksmps:])
		return
	}
	for start := 0; start < s.length; start += ksmps {
		for _, sh := range t.shares {
			sh.AddPeriod(start, ksmps)
		}
	}
	for _, sh := range t.shares {
		sh.Release()
	}
}

// plan makes the batch's tasks, and appends those that end it to last.
func (b *batch) plan(g *group, last []*task) []*task {
	b.turn = g.Add(nil)
	play := g.Add(b.play)
	if b.runs = play; b.jobs[0].Cast.Role == order.Cycling {
		b.join(b.cycles[b.jobs[0].Cast.Cycle])
		b.runs = b.cycles[b.jobs[0].Cast.Cycle].runs
		g.Delay(play, b.runs)
	}
	var changed []*Track
	var previous *Cast
	var waited *task
	for i := range b.jobs {
		j := &b.jobs[i]
		if j.Cast.Role != order.Leading {
			if j.Seat.latest != waited {
				waited = j.Seat.latest
				g.Delay(b.runs, waited)
			}
			j.Seat.latest = b.runs
			b.planPipes(g, j)
		}
		for k := range j.Cast.Uses {
			if use := &j.Cast.Uses[k]; use.First {
				if use.Stores && use.Track.kind == order.Cell && use.Track.Mode == order.Recorded {
					use.Track.recorders = append(use.Track.recorders, j)
				}
				if j.Cast != previous {
					changed = b.planUse(g, j.Cast, use, changed)
				}
			}
		}
		previous = j.Cast
	}
	level, awaited := b.jobs[0].Cast.Level, false // by a batch that adds before it, so that its turn cannot come first
	for _, t := range changed {
		awaited, t.level = awaited || level < t.level, max(t.level, level)
	}
	if !awaited {
		play.Prefer(b.turn)
	}
	return b.planCommits(g, play, changed, append(last, play))
}

func (b *batch) join(c *cycle) {
	if len(c.sources) == 0 || c.sources[len(c.sources)-1] != b {
		c.sources = append(c.sources, b)
	}
}

func (b *batch) planPipes(g *group, j *Job) {
	for _, op := range j.Voice.Path().Pipes {
		if p := pipeOf(j.Pipes, op); op.Code == plan.Pass {
			p.filler = b.runs
		} else if p.filler != b.runs {
			g.Delay(b.runs, p.filler)
		}
	}
}

// planUse orders the batch among the other users of a track, and appends the track to changed if it has sums to commit there.
func (b *batch) planUse(g *group, c *Cast, use *Binding, changed []*Track) []*Track {
	switch t := use.Track; {
	case t.Mode == order.Looped && t.Cycle == c.Cycle:
	case t.Mode == order.Looped && use.Adds:
		b.join(b.cycles[t.Cycle])
		g.Delay(b.cycles[t.Cycle].runs, b.runs)
	case t.Mode == order.Looped:
		g.Delay(b.runs, b.cycles[t.Cycle].runs)
	case t.Mode == order.Recorded && use.Stores:
		if g.Delay(t.writer, b.runs); t.journal != nil {
			g.Delay(b.runs, t.resource.latest)
		}
	case t.Mode == order.Recorded, t.unrolled() && !use.Changes():
		g.Delay(b.runs, t.writer)
		t.readers = append(t.readers, b.runs)
	case t.unrolled() && !slices.Contains(changed, t):
		if use.Direct() {
			g.Delay(b.runs, append(t.readers, t.writer)...)
		}
		g.Delay(b.turn, append(t.readers, t.writer)...)
		return append(changed, t)
	}
	return changed
}

// planCommits makes the tasks that add the batch's shares. One does for all streams, unless a voice may
// wait for a later one: a sum must then not wait for another stream's turn.
func (b *batch) planCommits(g *group, play *task, changed []*Track, last []*task) []*task {
	var commit *task
	for _, t := range changed {
		if b.backward {
			commit = g.Add(func(*voice.Worker) { b.commit(t) }, append(t.readers, t.writer, play)...)
		} else if commit == nil {
			commit = g.Add(func(*voice.Worker) { b.commit(nil) }, play, b.turn)
		}
		t.writer, t.readers = commit, nil
	}
	return append(last, b.turn)
}
