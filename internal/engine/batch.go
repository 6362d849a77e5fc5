package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

// batch is a run of notes that one worker plays for one stretch.
type batch struct {
	*stretch
	jobs     []job
	turn     *task    // finished once all that precede the batch have added to its streams
	pending  []*share // what waits for that
	shares   []*share // of its followers
	room     []share  // for those
	messages []message
	failure  *failure
	circles  bool // it uses a looped bus
}

// job is one note's part in a batch.
type job struct {
	note      *note
	from, to  int64
	releaseAt int64
	role      role
	gang      int // in the first job of a gang, its size; a job alone is a gang of 1
	err       error
	shares    []*share // what it added to the streams; only a follower outside the circle has still to play
}

// plan makes the batch's tasks and returns the last.
func (b *batch) plan(tasks *taskGroup) *task {
	var before, turn []*task
	var reads, changes []*stream
	for _, j := range b.jobs {
		n := j.note
		if n.follows && !slices.Contains(before, n.task) {
			before = append(before, n.task)
		}
		for i := range n.buses {
			u := &n.buses[i]
			st := u.stream
			b.circles = b.circles || st.mode == looped
			if !b.unrolls(st) {
				continue
			}
			list := &turn
			if u.direct() {
				list = &before
			}
			switch {
			case !u.adds && !u.stores:
				reads, *list = append(reads, st), append(*list, st.writer)
			case !slices.Contains(changes, st):
				changes, *list = append(changes, st), append(append(*list, st.writer), st.readers...)
			}
		}
	}
	b.turn = tasks.add(nil, turn...)
	var play *task
	if b.jobs[0].role == inCircle {
		tasks.delay(b.circle.task, before...)
		play = tasks.add(b.play, b.circle.task)
	} else if play = tasks.add(b.play, before...); b.circles {
		tasks.delay(b.circle.task, play)
	}
	play.turn = b.turn
	commit := tasks.add(b.commit, play, b.turn)
	for _, j := range b.jobs {
		if j.note.follows {
			j.note.task = play
		}
	}
	for _, st := range reads {
		st.readers = append(st.readers, play)
	}
	for _, st := range changes {
		st.writer, st.readers = commit, nil
	}
	return commit
}

func (b *batch) play(w *worker) {
	w.batch, w.stretchStart = b, b.start
	for rest := b.jobs; len(rest) > 0 && !b.halted.Load(); {
		gang := rest[:rest[0].gang]
		rest = rest[len(gang):]
		if gang[0].role != following {
			b.pending = append(b.pending, gang[0].shares...)
			continue
		}
		prefetchJobs(rest)
		inTurn := b.turn.finished.Load()
		if inTurn {
			b.commit(w)
		}
		for i := range gang {
			b.connect(w, &gang[i], inTurn)
			b.pending = append(b.pending, gang[i].shares...)
		}
		w.playGang(gang)
		for _, j := range gang {
			if j.err != nil {
				b.failure = earlier(b.failure, j.err)
			}
		}
	}
}

// prefetchJobs readies the next jobs, whose notes may have been started on another core. Each is taken a
// step further down its pointers than the one after it.
func prefetchJobs(jobs []job) {
	follows := func(i int) bool { return i < len(jobs) && jobs[i].role == following }
	if follows(2) {
		simd.PrefetchOne(jobs[2].note)
	}
	if follows(1) {
		n := jobs[1].note
		simd.PrefetchOne(n.root)
		for _, p := range n.ports {
			simd.PrefetchOne(p)
		}
	}
	if follows(0) {
		jobs[0].note.root.prefetch()
	}
}

// connect points a follower's ports and cells into the stretch. In its turn it adds straight to the streams.
func (b *batch) connect(w *worker, j *job, inTurn bool) {
	n := j.note
	n.useWorker(w)
	from, source := len(b.shares), &b.buffers
	if j.to-j.from <= tileFrames {
		source = &b.shortBuffers
	}
	for _, p := range n.ports {
		st := b.byBus[p.bus]
		if n.buses[p.use].direct() || j.role == inCircle && st.mode == looped || inTurn && st.mode != summed && st.mode != looped {
			p.view = &st.view
		} else {
			b.room = append(b.room, share{stream: st, source: source}) // if that moves, the earlier shares stay where they were
			p.view, p.share = nil, &b.room[len(b.room)-1]
			b.shares = append(b.shares, p.share)
		}
	}
	j.shares = b.shares[from:]
	for _, c := range n.cellsRead {
		if c.id >= len(w.taps) {
			w.taps = slices.Grow(w.taps, c.id+1)[:c.id+1]
		}
		w.taps[c.id] = b.tapsByKey[tapKey{c, n.instrument.number}].values.data
	}
}

func (b *batch) commit(*worker) {
	for _, sh := range b.pending {
		switch st := sh.stream; {
		case sh.buffer == nil, st.mode == looped:
		case st.mode == summed:
			st.shares = append(st.shares, sh)
		default:
			sum := st.data[sh.lo:sh.hi]
			simd.Add(sum, sum, sh.frames(sh.lo, sh.hi))
			sh.buffer.giveBack()
		}
	}
	b.pending = b.pending[:0]
}
