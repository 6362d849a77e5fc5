package stretch

import (
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/voice"
)

// Seat is what the jobs of one voice hand on to each other.
type Seat struct{ latest *task }

// Busy reports whether the voice has a job that is not finished.
func (s *Seat) Busy() bool { return s.latest != nil && !s.latest.Finished() }

// Job is one voice's part in a stretch.
type Job struct {
	voice.Job
	Cast   *Cast
	Seat   *Seat
	Pipes  []*Pipe // of its note
	Shares Shares  // what it adds to the streams; a leader has done so already
	GoesOn bool    // it sounds in the next stretch too

	gang    int // in the first job of a gang, its size; a job alone is a gang of 1
	records []*record
}

// batch is a run of jobs that one worker plays.
type batch struct {
	*Stretch
	jobs     []Job
	runs     *task    // that plays its voices: its own task, or that of their cycle
	turn     *task    // finished once all that precede the batch have added to its streams
	pending  []*share // what waits for that
	shares   []*share // of its voices
	room     []share  // for those
	gang     []voice.Job
	messages []voice.Message
	failure  *voice.Failure
}

func (b *batch) play(w *voice.Worker) {
	w.Messages = &b.messages
	for rest := b.jobs; len(rest) > 0 && !b.world.Halted.Load(); {
		gang := rest[:rest[0].gang]
		rest = rest[len(gang):]
		if gang[0].Cast.Role != order.Following {
			b.pending = append(b.pending, gang[0].Shares...)
			continue
		}
		inTurn := b.turn.Finished()
		if inTurn {
			b.commit(nil)
			b.pending = b.pending[:0]
		}
		b.gang = b.gang[:0]
		for i := range gang {
			b.connect(w, &gang[i], inTurn)
			b.pending, b.gang = append(b.pending, gang[i].Shares...), append(b.gang, gang[i].Job)
		}
		if failed := w.PlayGang(b.gang); failed != nil {
			b.failure = voice.Earlier(b.failure, failed)
		}
	}
}

// commit adds the pending shares of one track, or of all for nil. A cycle adds those of its buses itself.
func (b *batch) commit(only *Track) {
	for _, sh := range b.pending {
		switch t := sh.track; {
		case only != nil && t != only, t.Mode == order.Looped:
		case t.Mode == order.Summed:
			t.shares = append(t.shares, &sh.Share)
		default:
			sh.Commit()
		}
	}
}

const (
	batchWeight      = 75_000 // the work, in nanoseconds, that is worth a task of its own
	batchesPerThread = 4      // in a stretch: enough for one stretch to follow close behind another
	maxJobs          = 64     // in a batch: bounds the shares that wait for their turn
	minGangFrames    = 512    // shorter notes seldom share their frames
)

// cost estimates the nanoseconds that a job has still to take.
func (j *Job) cost() int {
	if j.Cast.Role != order.Following {
		return 0
	}
	return int(j.Voice.TileCost() * (j.To - j.From) / voice.TileFrames)
}

// formBatches divides the jobs into runs of similar work. A voice that plays wide and reads or replaces
// a stream is alone in its batch, and a batch holds one level, so that the tasks form no cycle.
func (r *Runner) formBatches(s *Stretch, jobs []Job) {
	total := 0
	for i := range jobs {
		total += jobs[i].cost()
	}
	few := r.threads > 1 && len(jobs) <= 2*r.threads // then none should wait for the backlog of another
	formGangs(jobs, r.threads, few)
	worth := max(total/(batchesPerThread*r.threads), batchWeight)
	var b *batch
	weight, awaited := 0, false
	for len(jobs) > 0 {
		c, goesOn := jobs[0].Cast, jobs[0].GoesOn // if so, the next stretch waits for it, and should not wait for more
		alone := c.Role == order.Following && (c.Direct || few)
		if b == nil || alone || c.Level != b.jobs[0].Cast.Level || c.Cycle != b.jobs[0].Cast.Cycle ||
			weight >= worth || len(b.jobs) >= maxJobs || goesOn && !awaited && weight >= batchWeight/2 {
			b, weight, awaited = r.newBatch(s), 0, false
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

// formGangs divides each run of like jobs into gangs of nearly equal size: as few as will do, but one
// for each thread if they are still worth having.
func formGangs(jobs []Job, threads int, few bool) {
	for len(jobs) > 0 {
		alike, frames, ownBuses := 1, jobs[0].To-jobs[0].From, jobs[0].Cast.OwnBuses
		for ; alike < len(jobs) && jobs[0].playsLike(&jobs[alike]) && (!few || jobs[alike].GoesOn == jobs[0].GoesOn); alike++ {
			frames += jobs[alike].To - jobs[alike].From
			ownBuses = ownBuses && jobs[alike].Cast == jobs[0].Cast
		}
		gangs := alike
		if alike > 1 && frames >= minGangFrames*int64(alike) {
			most := jobs[0].Voice.LargestGang(ownBuses)
			gangs = max((alike+most-1)/most, min(threads, alike/voice.FilterGang))
		}
		for ; gangs > 0; gangs-- {
			size := (alike + gangs - 1) / gangs
			jobs[0].gang = size
			jobs, alike = jobs[size:], alike-size
		}
	}
}

func (j *Job) playsLike(other *Job) bool {
	a, b := j.Cast, other.Cast
	return a.Role == order.Following && b.Role == order.Following && j.Voice.Path() == other.Voice.Path() &&
		a.Instrument == b.Instrument && a.Level == b.Level && !a.Direct && !b.Direct
}
