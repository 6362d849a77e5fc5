package stretch

import (
	"slices"

	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/tasks"
	"github.com/fmrender/fmrender/internal/engine/voice"
)

// Runner opens stretches and sees them through the pool. It belongs to the scheduler's thread.
type Runner struct {
	supplies *supplies
	threads  int
	pool     *tasks.Pool[*voice.Worker]
	waiter   *voice.Worker // for the tasks that the scheduler runs while it waits, even within an init pass
	inFlight []*Stretch
	spare    []*batch
	written  *task // the output of the latest stretch
}

// NewRunner returns a runner for stretches of up to so many periods. onPanic gets the panic of a task.
func NewRunner(world *voice.World, output *Output, periods, threads int, onPanic func(error)) *Runner {
	s := &supplies{world: world, output: output}
	s.spectra.New = func() any { return new(mix.Spectra) }
	s.long.Size, s.short.Size, s.periods.Size = periods*world.Ksmps, voice.TileFrames, periods
	return &Runner{supplies: s, threads: threads, pool: tasks.NewPool(threads, world.NewWorker, onPanic), waiter: world.NewWorker()}
}

// Open begins a stretch at a frame on the control grid.
func (r *Runner) Open(serial, start int64, schedule *order.Schedule) *Stretch {
	s := &Stretch{supplies: r.supplies, Serial: serial, Start: start, backward: schedule.Backward, outputs: make([]*Track, r.supplies.world.Outputs())}
	for i := range schedule.Cycles {
		s.cycles = append(s.cycles, &cycle{batch: batch{Stretch: s}, number: i})
	}
	return s
}

func (r *Runner) newBatch(s *Stretch) *batch {
	var b *batch
	if last := len(r.spare) - 1; last >= 0 {
		b, r.spare = r.spare[last], r.spare[:last]
	} else {
		b = new(batch)
	}
	*b = batch{Stretch: s, jobs: b.jobs[:0], pending: b.pending[:0], shares: b.shares[:0], room: b.room[:0], gang: b.gang[:0]}
	s.batches = append(s.batches, b)
	return b
}

// WaitFor works on tasks until every sealed stretch up to serial is finished.
func (r *Runner) WaitFor(serial int64) {
	for len(r.inFlight) > 0 && r.inFlight[0].Serial <= serial {
		r.pool.WorkUntil(r.waiter, r.inFlight[0].done)
		r.land()
	}
}

// Bounds on what is in flight.
const (
	lookahead    = 4   // stretches, as a rule
	MaxLookahead = 64  // where a thread would be idle
	maxBuffers   = 128 // of a stretch each; no more is opened ahead
)

// MakeRoom works on tasks until few stretches are unfinished. If a thread has nothing to do meanwhile,
// because voices play one stretch after another, it asks whether to go on, up to so many stretches more.
// Whatever the answer, it waits for no more than one stretch.
func (r *Runner) MakeRoom(goOn func(reach int) bool) {
	if r.Oldest(); len(r.inFlight) < lookahead {
		return
	}
	for len(r.inFlight) >= lookahead && r.pool.WorkWhileNeeded(r.waiter, r.inFlight[0].done) {
		r.land()
	}
	if len(r.inFlight) < lookahead {
		return
	}
	reach, onlyWrites := MaxLookahead-len(r.inFlight), r.inFlight[lookahead-1].mixed.Finished()
	if oldest := r.inFlight[0].Serial; reach <= 0 || onlyWrites || r.supplies.long.InUse() > maxBuffers || !goOn(reach) {
		r.WaitFor(oldest)
	}
}

// land forgets the oldest stretch in flight, which is finished.
func (r *Runner) land() {
	r.spare = append(r.spare, r.inFlight[0].batches...)
	r.inFlight = slices.Delete(r.inFlight, 0, 1)
}

// Oldest returns the serial of the first sealed stretch that is not finished, if there is one.
func (r *Runner) Oldest() (serial int64, unfinished bool) {
	for len(r.inFlight) > 0 && r.inFlight[0].Finished() {
		r.land()
	}
	if len(r.inFlight) == 0 {
		return 0, false
	}
	return r.inFlight[0].Serial, true
}

// Stop ends the pool's threads.
func (r *Runner) Stop() { r.pool.Stop() }
