// Package voice runs one note: its init pass, and then its plan over a span of time, in tiles, regions
// and lanes or period by period.
//
// A Voice belongs to one thread at a time, which lends it a Worker. It reaches the World, and whatever
// its ports and links have been connected to. It reaches the Scheduler only through the scheduler's own
// worker.
package voice

import (
	"cmp"
	"errors"
	"math"
	"sync/atomic"

	"github.com/fmrender/fmrender/internal/audio/midi"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
)

const (
	// TileFrames is the most frames in one call of a unit, unless a single period has more.
	TileFrames = simd.MaxPeriods
	// Never is a frame beyond the end of every piece.
	Never = math.MaxInt64 / 2
)

// Note is what the score, or a tie, says of a note.
type Note struct {
	Instrument int
	Body       *ir.Body
	Fields     builtin.Fields
	Pos        source.Pos
	Rank       Rank
	Struck     int64 // the frame of its start, or of the latest tie
	Tied       bool
	Key        midi.Key
}

// Length is what the init pass has made of a note's duration.
type Length struct {
	P3    float64
	Extra int // the release, in periods
	Holds bool
}

// Voice is a note as it plays, or a part of one. Times are frames of the piece.
type Voice struct {
	world *World
	note  Note
	Length
	root *instance
	Needs

	tileTime atomic.Int64 // the nanoseconds that TileFrames took in its latest long job

	worker    *Worker
	pass      pass
	late      bool // a unit that the init pass skipped is being initialised
	stepsOnly bool // its calls may not run ahead within a period
	loops     int64
	watches   []watch
	headStart *headStart
	timing    *stopwatch
	branching
	ending

	random  *chance.Random
	blame   *source.Diagnostic
	copied  int64   // bytes, in its own strings and arrays
	holders []*site // those with memory or cleanups
}

// pass is the code that a voice is running.
type pass uint8

const (
	playing   pass = iota
	starting       // the init pass, at its start or a tie
	reiniting      // init code as it plays
)

// ending is how a voice that plays without the scheduler has turned itself off.
type ending struct {
	stoppedAt int64 // the period in which it is over, or Never
	stoppedBy int   // the operations before this one still play that period
	// Where a turnoff has begun the release:
	releasedAt int64 // the period, or Never
	releasedBy int
	releaseAt  int64 // as the scheduler knew it when the job was made
}

// Rank is a note's place in the order of a period.
type Rank struct {
	P1     float64
	Serial int64
}

// Compare orders ranks.
func (r Rank) Compare(other Rank) int {
	if r.P1 != other.P1 {
		return cmp.Compare(r.P1, other.P1)
	}
	return cmp.Compare(r.Serial, other.Serial)
}

// Message is printed text, a warning or data for a file, with its place in the order of a period-by-period render.
type Message struct {
	Period   int64
	Rank     Rank // the lowest in an init pass
	Text     string
	Warning  *source.Diagnostic
	Addition *Addition
}

// Strike runs the init pass on the scheduler's worker, in the period that begins at origin.
func (v *Voice) Strike(w *Worker, note Note, origin int64) error {
	v.note, v.P3, v.Holds = note, note.Fields.P[2], note.Fields.P[2] < 0
	v.Use(w)
	v.loops, v.pass, v.root.clock.Origin = 0, starting, origin
	if len(v.root.code.Leftovers) > 0 && !note.Tied {
		v.root.inherit(w.Scheduler.Predecessor(v.root.code.LeavesSignals()))
	}
	err := v.root.runInit()
	if err == nil {
		v.root.choosePath()
	}
	w.closeTables()
	v.pass, v.Holds = playing, v.Holds || v.P3 < 0
	if err == nil && math.IsNaN(v.P3) {
		return v.failure(nil, note.Struck, errors.New("p3 was set to something that is not a number"))
	}
	return err
}

// Use lends the voice a worker. On that of the scheduler it touches shared state one period at a time.
func (v *Voice) Use(w *Worker) {
	v.worker, v.stepsOnly, v.watches = w, w.Scheduler != nil, v.watches[:0]
	v.root.clock.Scratch, v.root.clock.Periods = &w.scratch, wire.Range{Hi: 1}
}

// StepOnly makes the voice touch shared state one period at a time, until the next Use.
func (v *Voice) StepOnly() { v.stepsOnly = true }

// Path returns what the voice does in each period.
func (v *Voice) Path() *plan.Path { return v.root.path }

// TileCost estimates the nanoseconds of TileFrames: as last measured, or from the voice's size. A job may have the voice meanwhile.
func (v *Voice) TileCost() int64 { return cmp.Or(v.tileTime.Load(), int64(v.Weight)*TileFrames/2) }

// Rank returns the place of the voice's note in a period.
func (v *Voice) Rank() Rank { return v.note.Rank }

// Outlives reports whether a later note may take over some of the voice's state.
func (v *Voice) Outlives() bool { return len(v.root.code.Leftovers) > 0 || v.root.code.Resumes }

// Stopped returns where the duration and the release end, if the voice has turned itself off without the scheduler; else Never.
func (v *Voice) Stopped() (off, end int64) { return min(v.releasedAt, v.stoppedAt), v.stoppedAt }

// PlayPeriod plays frames lo to hi, which lie in the period that begins at origin.
func (v *Voice) PlayPeriod(origin, lo, hi, releaseAt int64) error {
	if origin >= v.stoppedAt {
		return nil
	}
	v.beginPeriod(origin, lo, hi, releaseAt)
	return v.root.exec(v.root.path.Period, 0, nil)
}

func (v *Voice) beginPeriod(origin, lo, hi, releaseAt int64) {
	c := &v.root.clock
	c.Origin, c.ReleaseAt = origin, min(releaseAt, v.releasedAt)
	c.Frames = wire.Range{Lo: int(lo - origin), Hi: int(hi - origin)}
	v.loops, v.releaseAt, v.root.dirty = 0, releaseAt, true
}

// turnOff carries out turnoff, and reports whether the rest of the period is skipped. As in Csound, the
// period in which a release begins does not count toward it.
func (v *Voice) turnOff(in *instance, op *plan.Op) bool {
	now, releaseAt := in.clock.Origin, int64(Never)
	switch {
	case v.worker.Scheduler != nil:
		releaseAt = v.worker.Scheduler.TurnOff()
	case v.Extra == 0:
		v.stoppedAt, v.stoppedBy = now, op.Index
	case v.releasing(now):
		return false
	default:
		v.releasedAt, v.releasedBy, releaseAt = now, op.Index, now
		v.stoppedAt, v.stoppedBy = now+int64(v.Extra+1)*int64(v.world.Ksmps), -1
	}
	for ; in != nil && releaseAt < Never; in = in.caller {
		in.clock.ReleaseAt = releaseAt
	}
	return releaseAt == Never
}

func (v *Voice) releasing(period int64) bool {
	return v.Extra > 0 && min(v.releaseAt, v.releasedAt) <= period
}

// releaseSeenBy returns the start of the release for an operation. What comes before a turnoff in the
// text has played its period by then.
func (v *Voice) releaseSeenBy(index int) int64 {
	if index < v.releasedBy {
		return min(v.releaseAt, v.releasedAt+int64(v.world.Ksmps))
	}
	return min(v.releaseAt, v.releasedAt)
}

// End lets go of what the voice holds. With keep, the units that a later note may resume keep theirs until Recycle.
func (v *Voice) End(keep bool) {
	kept := v.holders[:0]
	for _, s := range v.holders {
		switch {
		case s.holder != v: // it has moved on
		case keep && s.op.Resumes != nil:
			kept = append(kept, s)
		default:
			s.letGo()
		}
	}
	v.world.Memory.Release(v.copied)
	if v.holders, v.copied = kept, 0; v.headStart != nil {
		v.headStart.giveBack()
		v.headStart = nil
	}
}
