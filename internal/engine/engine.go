// Package engine runs a checked orchestra and a score, and hands the frames to a sink.
//
// One goroutine, the scheduler, walks through time. It runs the init pass of each note, and then
// gives the note one of two roles. A leader changes what other notes or the scheduler can see: it
// starts notes, assigns a global control value or writes a table, or it depends on one that does.
// The scheduler plays the leaders itself, period by period, in Csound's order. Every other note is
// a follower. Followers are put off until a stretch of time is complete, and then play it wide, on
// any thread, while the scheduler goes on. They see the control values that the scheduler recorded
// for them, and their sums into buses are applied in Csound's order. Like followers play as a gang.
//
// Where an init pass is about to change something that followers read, the scheduler ends the
// stretch there and waits for them. In lock-step every note leads. The bytes are the same.
package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/simd/denormal"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/score"
	"github.com/fmrender/fmrender/ugens"
)

const (
	tileFrames    = simd.MaxPeriods // frames in one call of a unit
	stretchFrames = 16384           // frames that followers play as one job
	maxJoined     = 256             // notes that may start within a stretch, so that their state stays in the cache
	lookahead     = 4               // stretches that may be unfinished at once
	never         = math.MaxInt64 / 2
)

type engine struct {
	// Every thread reads these. The padding keeps the scheduler's writes out of their cache lines.
	Options
	ugens.Header
	program *ir.Program
	library *plan.Library
	traits  traits
	ksmps   int64
	tile    int   // frames in a tile: whole periods
	span    int64 // periods in a whole stretch
	pool    *pool
	halted  atomic.Bool
	trace   tracer
	sharedState
	_ cpu.CacheLinePad

	// The tasks change these.
	memory                atomic.Int64
	buffers, shortBuffers bufferStack
	output                output
	_                     cpu.CacheLinePad

	// The rest is the scheduler's.
	now        int64 // the current period
	frame      int64 // its first frame
	performing bool  // the leaders are playing it
	timeline

	instruments  map[int]*instrument
	spare        map[*plan.Code]*spares[instance]
	spareNotes   spares[note]
	spareBatches spares[batch]
	notes        []*note // in the order that they play; ended ones stay until the next stretch opens
	leaders      []*note
	retiring     []*note
	started      int64
	surveyed     int64 // counts the surveys of notes and the castings of roles
	random       *chance.Random

	stretch  *stretch // nil between stretches
	serial   int64    // of the latest stretch
	inFlight []*stretch
	jobs     []job   // room for forming batches
	self     *worker // for init passes and leaders
	waiter   *worker // for the tasks that the scheduler runs while it waits, even within an init pass
	input    inputWindow
}

// Run renders the piece into sink. A fault of the piece is a *source.Diagnostic or source.Diagnostics.
func Run(ctx context.Context, program *ir.Program, sc *score.Score, opts Options, sink Sink) (Result, error) {
	opts.Limits = opts.Limits.withDefaults()
	problems := check(program, sc, opts.Limits)
	if problems.Failed() && !opts.KeepGoing {
		return Result{}, problems
	}
	if opts.Seed == 0 {
		opts.Seed = 1 + rand.Uint32N(math.MaxInt32-2)
	}
	e := newEngine(program, sc, opts, sink)
	err := e.run(ctx)
	if broken := (*brokenOutput)(nil); errors.As(err, &broken) {
		err = explain(ctx, e, broken)
	}
	result := Result{Frames: e.output.frames, Notes: e.started, Peaks: e.output.peaks}
	if e.random.UsedClock {
		result.Seed = opts.Seed
	}
	return result, err
}

func newEngine(program *ir.Program, sc *score.Score, opts Options, sink Sink) *engine {
	e := &engine{Options: opts, Header: program.Header, program: program, traits: traitsOf(program)}
	e.Lockstep = e.Lockstep || e.KeepGoing // a failed note must end in the very period of its failure
	e.Threads = cmp.Or(max(e.Threads, 0), runtime.GOMAXPROCS(0))
	if e.Lockstep {
		e.Threads = 1
	}
	e.ksmps = int64(e.Ksmps)
	e.tile = max(tileFrames/e.Ksmps, 1) * e.Ksmps
	e.span = int64(stretchFrames/max(e.tile, tileFrames)*e.tile) / e.ksmps
	e.span = max(e.span, 1)
	e.buffers.frames, e.shortBuffers.frames = int(e.span*e.ksmps), tileFrames
	e.Frames = cmp.Or(e.Frames, never)
	e.timeline = timeline{score: sc, last: (e.Frames + e.ksmps - 1) / e.ksmps * e.ksmps} // whole periods, as in a full render
	e.spare = map[*plan.Code]*spares[instance]{}
	e.instruments = map[int]*instrument{}
	for number, body := range program.Instruments {
		e.instruments[number] = &instrument{number: number, body: body}
	}
	e.random = chance.NewRandom(opts.Seed)
	e.output = output{sink: sink, peaks: make([]float64, e.Channels), warned: map[source.Pos]bool{}}
	e.trace = tracer{on: opts.KeepGoing, from: never}
	e.makeSharedState()
	return e
}

func (e *engine) run(ctx context.Context) error {
	defer context.AfterFunc(ctx, func() { e.halted.Store(true) })()
	e.self, e.waiter = e.newWorker(), e.newWorker()
	e.pool = newPool(e)
	defer e.close()
	var err error
	denormal.Flushed(func() {
		defer recoverInto(&err)
		err = e.play()
		if err != nil { // a follower may have failed earlier; the broken period itself is left out
			e.last = min(e.last, e.frame)
		}
		e.cut()
		e.waitFor(e.serial)
		e.flushMessages(e.takeMessages())
	})
	e.halted.Store(true)
	e.pool.stop()
	return cmp.Or(ctx.Err(), e.pool.panic, e.output.err, err)
}

// play is the scheduler's loop.
func (e *engine) play() error {
	if err := e.openInput(); err != nil {
		return err
	}
	if err := e.setUp(); err != nil {
		return err
	}
	for !e.halted.Load() {
		if e.due < e.frame+e.ksmps {
			if err := e.startEvents(); err != nil {
				return err
			}
		}
		if e.frame >= e.last {
			break
		}
		if e.stretch == nil {
			if err := e.open(); err != nil {
				return err
			}
		}
		if err := e.advance(); err != nil {
			return err
		}
		if e.now >= e.stretch.limit {
			e.cut()
		}
	}
	return nil
}

// setUp runs the statements outside instruments.
func (e *engine) setUp() error {
	e.library = plan.NewLibrary(e.program, nil, e.trace.on)
	if e.program.Setup != nil {
		header := e.newNote(&instrument{body: e.program.Setup}, builtin.Fields{P: make([]float64, 3)}, source.Pos{})
		if err := header.initialise(); err != nil {
			return err
		}
		e.header = header
	}
	e.library = plan.NewLibrary(e.program, func(global int) float64 { return e.globals[global].cell.value }, e.trace.on)
	return nil
}

// advance moves on to the next event or the end of the stretch, playing the leaders on the way.
func (e *engine) advance() error {
	s := e.stretch
	for {
		until := min(s.limit, (e.last+e.ksmps-1)/e.ksmps, max(e.due/e.ksmps, e.now+1))
		if len(e.leaders) == 0 {
			s.record(s.taps, e.now, until)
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
		if e.now >= s.limit || e.frame >= e.last || e.due < e.frame+e.ksmps || e.halted.Load() {
			return nil
		}
	}
}

// playLeaders plays the current period of each leader, and records control values between them.
func (e *engine) playLeaders(s *stretch) error {
	e.performing = true
	taps, next, ended := s.taps, e.frame+e.ksmps, false
	for _, n := range e.leaders {
		for len(taps) > 0 && taps[0].instrument <= n.instrument.number {
			taps[0].values.data[e.now-s.first] = taps[0].cell.value
			taps = taps[1:]
		}
		if lo, hi := max(n.start, e.frame), min(n.end, next, e.last); lo < hi {
			var err error
			if n.mayRunAhead {
				err = n.playAhead(lo, hi)
			} else {
				err = n.playPeriod(e.frame, lo, hi, n.releaseAt())
			}
			if err != nil {
				if err = e.drop(n, err); err != nil {
					e.performing = false
					return err
				}
			}
		}
		ended = ended || n.end <= next
	}
	for _, t := range taps {
		t.values.data[e.now-s.first] = t.cell.value
	}
	e.performing = false
	if ended {
		e.dismissLeaders(next)
	}
	return nil
}

// close lets go of what the notes and the render still hold.
func (e *engine) close() {
	for _, list := range [][]*note{e.retiring, e.notes, {e.header}} {
		for _, n := range list {
			if n != nil {
				n.cleanUp()
			}
		}
	}
	if e.input.from != nil {
		e.input.from.Close()
	}
}
