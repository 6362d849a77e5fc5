// Package engine runs a checked orchestra and a score, and hands the frames to a sink.
//
// This package is the scheduler: one goroutine that walks through time, carries out events, runs init
// passes and keeps the tables. It cuts time into stretches, and asks package order what each voice does
// in the next. A leader starts or stops notes, or is needed by one that does; the scheduler plays the
// leaders itself, period by period, in Csound's order. All other voices are put off until the stretch is
// sealed, and then play it on any thread while the scheduler goes on. Where only a part of a note has
// to step, or where one note is most of the work, the note is divided into several voices.
//
// Where an init pass is about to read or change something that deferred voices use, the scheduler seals
// the stretch there and waits for them. In lock-step every note leads. The bytes are the same.
//
// Imports run one way: engine, stretch, voice, mix; order and tasks import none of these.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/stretch"
	"github.com/fmrender/fmrender/internal/engine/tasks"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd/denormal"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
)

const (
	stretchFrames = 16384 // frames that followers play as one job
	maxJoined     = 256   // notes that may start within a stretch, so that their state stays in the cache
)

// engine is the scheduler's state. No other thread can reach it.
type engine struct {
	Options
	program *ir.Program
	library *plan.Library
	traits  traits
	world   *voice.World
	ksmps   int64
	span    int64 // periods in a whole stretch
	// stepsFrom is the frame from which every note leads and every result is checked, or voice.Never.
	stepsFrom int64

	now   int64 // the current period
	frame int64 // its first frame
	timeline
	keyboard keyboard
	input    inputWindow
	tables   *tables
	random   *chance.Random

	instruments map[int]*instrument
	notes       []*note // in the order that they play; ended ones stay until the next stretch opens
	retiring    []*note
	spareNotes  spares[note]
	started     int64

	casting
	open   *openStretch // nil between stretches
	serial int64        // of the latest stretch
	runner *stretch.Runner
	output *stretch.Output

	worker   *voice.Worker // for init passes and leaders
	starting *starting
	leading  *leading
	messages []voice.Message // since the last stretch was sealed
}

// Run renders the piece into sink. A fault of the piece is a *source.Diagnostic or source.Diagnostics.
func Run(ctx context.Context, program *ir.Program, sc *ir.Score, opts Options, sink Sink) (Result, error) {
	opts.Limits = opts.Limits.withDefaults()
	problems := check(program, sc, opts.Limits, opts.MIDI)
	if problems.Failed() && !opts.KeepGoing {
		return Result{}, problems
	}
	if opts.Seed == 0 {
		opts.Seed = 1 + rand.Uint32N(math.MaxInt32-2)
	}
	receive := sink // Halted is set from another goroutine, so frames could go on arriving for a while
	sink = func(channels [][]float64) error { return cmp.Or(receive(channels), ctx.Err()) }
	e := newEngine(program, sc, opts, sink)
	err := e.run(ctx)
	if e.retries(err) { // a note that fails must end in that very period, which only lock-step can do
		done := e.output.Progress
		e = newEngine(program, sc, opts, sink)
		e.stepsFrom, e.output.Skip, e.output.Retries = done.Frames, done, false
		err = e.run(ctx)
	}
	if broken := (*stretch.Broken)(nil); errors.As(err, &broken) {
		err = e.explain(ctx, broken)
	}
	result := Result{Frames: e.output.Frames, Notes: e.started, Peaks: e.output.Peaks[:e.world.Channels]}
	if e.random.UsedClock {
		result.Seed = opts.Seed
	}
	return result, err
}

func newEngine(program *ir.Program, sc *ir.Score, opts Options, sink Sink) *engine {
	h := program.Header
	e := &engine{Options: opts, program: program, traits: traitsOf(program), ksmps: int64(h.Ksmps), stepsFrom: voice.Never}
	if e.Threads = cmp.Or(max(e.Threads, 0), runtime.GOMAXPROCS(0)); e.Lockstep {
		e.Threads = 1
	}
	e.traits.mayExit = e.traits.mayExit || e.MIDI.Song != nil && e.MIDI.Ends
	if e.Lockstep && e.KeepGoing {
		e.stepsFrom = 0
	}
	tile := max(voice.TileFrames/h.Ksmps, 1) * h.Ksmps
	e.span = max(int64(stretchFrames/max(tile, voice.TileFrames)*tile)/e.ksmps, 1)
	e.Frames = cmp.Or(e.Frames, voice.Never)
	e.timeline = timeline{score: sc, last: (e.Frames + e.ksmps - 1) / e.ksmps * e.ksmps} // whole periods, as in a full render
	e.instruments = map[int]*instrument{}
	for number, body := range program.Instruments {
		e.instruments[number] = &instrument{number: number, body: body}
	}
	e.random = chance.NewRandom(opts.Seed)
	e.random.Shares = e.SharedRandom
	e.world = &voice.World{
		Header: h, Program: program, Tile: tile, Board: mix.NewBoard(h.Ksmps, &e.frame), Open: opts.Open,
		MaxLoops: e.Limits.Loops, MaxDepth: e.Limits.Depth, MaxExtra: int(min(e.Limits.Seconds*h.SR/float64(h.Ksmps), math.MaxInt32)),
		Solo: e.Solo, Stems: e.Stems, Guarded: e.KeepGoing, SharedRandom: e.SharedRandom, Ceiling: cmp.Or(e.Ceiling, math.MaxFloat64), TapTables: e.traits.writesTables,
	}
	e.world.Memory.Limit = e.Limits.Memory
	e.openFiles()
	e.tables = newTables(e.world)
	e.world.FindTable = e.tables.find
	for index, text := range e.Strings {
		e.world.SetString(index, text)
	}
	e.output = &stretch.Output{
		Sink: sink, Print: e.Print, Warn: e.Warn, Limit: e.Frames, Peaks: make([]float64, e.world.Outputs()), Retries: e.KeepGoing && !e.Lockstep,
	}
	e.starting, e.leading = &starting{conductor: conductor{e: e}}, &leading{conductor{e: e}}
	return e
}

// retries reports whether err is the failure of a note that was to be dropped, but played outside lock-step.
func (e *engine) retries(err error) bool {
	var f *voice.Failure
	return e.output.Retries && errors.As(err, &f) && !f.Fatal
}

func (e *engine) inLockstep() bool { return e.Lockstep || e.frame >= e.stepsFrom }

func (e *engine) run(ctx context.Context) (failure error) {
	world := e.world
	defer func() { failure = cmp.Or(failure, world.Files.Close(failure == nil)) }()
	defer context.AfterFunc(ctx, func() { world.Halted.Store(true) })()
	var crash struct {
		sync.Once
		err error
	}
	e.runner = stretch.NewRunner(world, e.output, int(e.span), e.Threads, func(err error) {
		crash.Do(func() { crash.err = err })
		world.Halted.Store(true)
	})
	defer e.close()
	var err error
	denormal.Flushed(func() {
		defer tasks.Recover(&err)
		if err = e.play(); err != nil { // a follower may have failed earlier; the broken period itself is left out
			e.last = min(e.last, e.frame)
		}
		if e.retries(err) {
			e.messages = slices.DeleteFunc(e.messages, func(m voice.Message) bool { return m.Period >= e.now })
		}
		e.seal()
		if e.runner.WaitFor(e.serial); !e.retries(e.output.Err) {
			e.output.Tell(e.messages)
		}
	})
	world.Halted.Store(true)
	e.runner.Stop()
	return cmp.Or(ctx.Err(), crash.err, e.output.Err, err)
}

// play is the scheduler's loop.
func (e *engine) play() error {
	if err := e.openInput(); err != nil {
		return err
	}
	if err := e.setUp(); err != nil {
		return err
	}
	for !e.world.Halted.Load() {
		if e.due < e.frame+e.ksmps {
			if err := e.startEvents(); err != nil {
				return err
			}
		}
		if e.frame >= e.last {
			break
		}
		if e.open == nil {
			if err := e.openStretch(); err != nil {
				return err
			}
		}
		if err := e.advance(); err != nil {
			return err
		}
		if e.now >= e.open.limit {
			e.seal()
		}
	}
	return nil
}

// setUp makes the shared state, and runs the statements outside instruments.
func (e *engine) setUp() error {
	if err := e.makeGlobals(); err != nil {
		return source.Errorf(source.Pos{}, "%v", err)
	}
	e.openSong()
	e.worker = e.world.NewWorker()
	e.worker.Scheduler, e.worker.Messages = e.starting, &e.messages
	mode := plan.Mode{Traced: e.stepsFrom < voice.Never, SharedRandom: e.SharedRandom}
	e.library = plan.NewLibrary(e.program, nil, mode)
	if e.program.Setup != nil {
		var err error
		if e.header, err = e.newNote(&instrument{body: e.program.Setup}); err != nil {
			return source.Errorf(source.Pos{}, "%v", err)
		}
		if err = e.strike(e.header, &event{fields: builtin.Fields{P: make([]float64, 3)}}, nil); err != nil {
			return err
		}
	}
	e.library = plan.NewLibrary(e.program, func(global int) float64 { return e.world.Globals[global].Cell.Value }, mode)
	return nil
}

func (e *engine) makeGlobals() error {
	w := e.world
	buses := w.Outputs() + w.InputChannels
	for _, v := range e.program.Globals {
		if v.Type == (wire.Type{Kind: wire.A}) {
			buses++
		}
	}
	if err := w.Memory.Take(float64(buses)*w.BusBytes(), fmt.Sprintf("a period of %d frames on %d channels and buses", w.Ksmps, buses), nil); err != nil {
		return err
	}
	w.Globals = make([]voice.Global, len(e.program.Globals))
	cells := make([]mix.Cell, len(e.program.Globals))
	for i, v := range e.program.Globals {
		switch address := (builtin.Address{Space: builtin.Global, Index: i}); {
		case !v.Type.Numeric():
			w.Globals[i].Object = new(mix.Object)
			e.objectResource(w.Globals[i].Object).name = v.Name
		case v.Type.Kind == wire.A:
			w.Globals[i].Bus, _ = w.Board.Bus(address)
		default:
			cells[i].Address, w.Globals[i].Cell = address, &cells[i]
		}
	}
	for _, side := range []struct {
		space    builtin.Space
		channels int
	}{{builtin.Output, w.Outputs()}, {builtin.Input, w.InputChannels}} {
		for i := range side.channels {
			bus, _ := w.Board.Bus(builtin.Address{Space: side.space, Index: i})
			e.terminals = append(e.terminals, e.busResource(bus))
		}
	}
	return nil
}

// close lets go of what the notes and the render still hold.
func (e *engine) close() {
	notes := slices.Concat(e.retiring, e.notes, []*note{e.header})
	for _, instr := range e.instruments {
		notes = append(notes, instr.kept...)
	}
	for _, n := range notes {
		if n != nil {
			n.join()
			n.voice.End(false)
		}
	}
	if e.input.from != nil {
		e.input.from.Close()
	}
}

// drop ends a note that failed and warns, if the render keeps going. Otherwise it returns err.
func (e *engine) drop(n *note, err error) error {
	var f *voice.Failure
	if !e.KeepGoing || !errors.As(err, &f) || f.Fatal || n != nil && !e.inLockstep() {
		return err
	}
	f.Warning = true
	m := voice.Message{Period: e.now, Warning: f.Diagnostic}
	if n != nil {
		m.Rank, n.extra = n.rank, 0
		e.setOff(n, e.frame)
	}
	e.messages = append(e.messages, m)
	return nil
}
