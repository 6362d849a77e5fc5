package engine

import (
	"container/heap"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/midi"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

// timeline is the scheduler's place in the score, and the events that instruments have sent. Times are frames.
type timeline struct {
	score       *ir.Score
	section     int
	next        int     // the section's next event
	offset      int64   // where the section starts
	skipUntil   float64 // notes before this time of the section are passed over
	wake        int64   // the section lasts until here at least
	last        int64   // the end of the piece, once known
	due         int64   // nothing starts or ends the section before this
	quietUntil  int64   // no table is made and no time is skipped before this
	interrupt   bool    // a leader has changed due, last or the stretch's limit
	queue       queue
	spareEvents spares[event]
	fieldRoom   slab[float64]
	sent        int64
	header      *note
}

// event is a score statement at its place in the piece. Its fields count seconds from origin.
type event struct {
	kind   ir.Kind
	fields builtin.Fields
	pos    source.Pos
	origin int64
	at     int64
	serial int64
	key    midi.Key // of a MIDI note
	delay  float64  // from origin to the start, in seconds
}

type queue []*event

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return q[i].at < q[j].at || q[i].at == q[j].at && q[i].serial < q[j].serial
}
func (q *queue) Push(x any) { *q = append(*q, x.(*event)) }
func (q *queue) Pop() any {
	last := len(*q) - 1
	top := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return top
}

// frames rounds a time to a frame, or with block timing to a control period.
func (e *engine) frames(seconds float64) int64 {
	return roundTime(seconds, e.world.SR, e.ksmps, e.BlockTiming)
}

func roundTime(seconds, sr float64, ksmps int64, toPeriods bool) int64 {
	if toPeriods {
		return nearest(seconds*sr/float64(ksmps), ksmps)
	}
	return nearest(seconds*sr, 1)
}

// frameOf is frames for other threads.
func frameOf(sr float64, ksmps int64, toPeriods bool) func(float64) int64 {
	return func(seconds float64) int64 { return roundTime(seconds, sr, ksmps, toPeriods) }
}

// after returns the frame that lies some seconds after origin. Csound adds before it rounds, which decides times on half a period.
func (e *engine) after(origin int64, seconds float64) int64 {
	if e.BlockTiming {
		return e.frames(float64(origin)/e.world.SR + seconds)
	}
	return origin + e.frames(seconds)
}

// endOf is after for the end of a note, where Csound multiplies in another order.
func (e *engine) endOf(ev *event, duration float64) int64 {
	if e.BlockTiming {
		return nearest((float64(ev.origin)/e.world.SR+ev.delay+duration)*(e.world.SR/float64(e.ksmps)), e.ksmps)
	}
	return ev.origin + e.frames(ev.delay+duration)
}

func nearest(steps float64, size int64) int64 {
	const far = voice.Never / 4
	return int64(min(max(math.Floor(float64(steps)+0.5)*float64(size), -far), far))
}

// startEvents carries out every event that falls in the current period.
func (e *engine) startEvents() error {
	horizon := e.frame + e.ksmps
	if err := e.followScore(horizon); err != nil {
		return err
	}
	for count := 0; len(e.queue) > 0 && e.queue[0].at < min(horizon, e.last) && !e.world.Halted.Load(); count++ {
		ev := heap.Pop(&e.queue).(*event)
		if count > e.Limits.Events {
			return source.Errorf(ev.pos, "too many events without time advancing: the limit is %d", e.Limits.Events)
		}
		if err := e.carryOut(ev); err != nil {
			return err
		}
		e.spareEvents.put(ev)
	}
	if len(e.queue) > 0 {
		e.due = min(e.due, e.queue[0].at)
	}
	if e.MIDI.Song != nil {
		return e.followSong(horizon)
	}
	return nil
}

// followScore carries out the score up to horizon. A section ends as in Csound: after its last
// event, it waits for the earliest end of a note, and looks again, until only held notes are left.
func (e *engine) followScore(horizon int64) error {
	for e.due = voice.Never; e.section < max(len(e.score.Sections), 1) && !e.world.Halted.Load(); {
		var section ir.Section
		if e.section < len(e.score.Sections) {
			section = e.score.Sections[e.section]
		}
		for ; e.next < len(section.Events); e.next++ {
			from := section.Events[e.next]
			ev := event{kind: from.Kind, fields: fieldsOf(from), pos: from.Pos, origin: e.offset, delay: from.P[1]}
			if ev.at = e.after(e.offset, ev.delay); ev.at >= min(horizon, e.last) {
				e.due = ev.at
				return nil
			}
			e.wake = max(e.wake, ev.at)
			if ev.kind == ir.Note && ev.delay < e.skipUntil {
				continue
			}
			if err := e.carryOut(&ev); err != nil {
				return err
			}
		}
		if e.wake = max(e.wake, e.after(e.offset, section.Length)); e.wake >= horizon {
			e.due = e.wake
			return nil
		}
		if end := e.nextEnding(); end < voice.Never {
			e.wake = end
			continue
		}
		if e.lacksScore() && len(e.queue) > 0 {
			e.wake = max(e.queue[0].at, e.frame) + e.ksmps // without a score, the piece lasts while instruments send events
			if seconds := float64(e.wake) / e.world.SR; seconds > e.Limits.Seconds && !e.traits.mayExit {
				return voice.Placed(e.queue[0].pos, voice.Fatal(tooLong(seconds, e.Limits)))
			}
			continue
		}
		e.section, e.next, e.offset, e.skipUntil = e.section+1, 0, e.wake, 0
		e.queue = slices.DeleteFunc(e.queue, func(ev *event) bool { return ev.at >= e.wake }) // sent events end with their section
		heap.Init(&e.queue)
		e.quietUntil = 0
		e.forgetEnded()
	}
	e.last = min(e.last, e.wake)
	return nil
}

func (e *engine) hasEventsLeft() bool {
	rest := e.score.Sections[min(e.section, len(e.score.Sections)):]
	return len(e.queue) > 0 || len(rest) > 1 || len(rest) == 1 && e.next < len(rest[0].Events)
}

func (e *engine) lacksScore() bool {
	sections := e.score.Sections
	return len(sections) == 0 || len(sections) == 1 && len(sections[0].Events) == 0 && sections[0].Length == 0
}

// nextEnding returns the first frame after wake at which a note ends or begins its release.
func (e *engine) nextEnding() int64 {
	e.settle()
	first := int64(voice.Never)
	for _, n := range e.notes {
		if n.end > e.wake && n.off > e.wake {
			first = min(first, n.off)
		} else if n.end > e.wake {
			first = min(first, n.end)
		}
	}
	return first
}

func (e *engine) carryOut(ev *event) error {
	ev.at = max(ev.at, e.frame)
	var err error
	switch ev.kind {
	case ir.Note, ir.Stop:
		_, err = e.startNote(ev)
	case ir.Table:
		err = e.tableEvent(ev)
	case ir.Mute:
		var p1 float64
		if p1, err = instrumentOf(e.program, ev.fields); err == nil {
			e.instruments[int(math.Abs(p1))].muted = ev.fields.P[2] == 0
		}
	case ir.Advance:
		e.skip(ev)
	case ir.End:
		e.last = min(e.last, ev.at)
	}
	if err == nil {
		return nil
	}
	return e.drop(nil, voice.Placed(ev.pos, err))
}

// skip moves the score on without sound, as the a statement does.
func (e *engine) skip(ev *event) {
	e.seal()
	e.settle()
	by := e.frames(max(ev.fields.P[2], 0))
	e.offset, e.skipUntil = e.offset-by, ev.fields.P[1]+ev.fields.P[2]
	if ev.serial > 0 { // an instrument sent it, after the score had been looked at
		e.wake, e.due = ev.at, ev.at
	}
	for _, n := range e.notes {
		if n.off < voice.Never && n.off > ev.at {
			e.setOff(n, max(n.off-by, ev.at))
		}
	}
}

// send queues an event from an instrument, whose p2 counts from origin.
func (e *engine) send(kind ir.Kind, fields builtin.Fields, origin int64, pos source.Pos) error {
	if len(e.queue) >= e.Limits.Events {
		return fmt.Errorf("too many events are waiting: the limit is %d", e.Limits.Events)
	}
	if math.IsNaN(fields.P[1]) || kind == ir.Note && math.IsNaN(fields.P[2]) {
		return fmt.Errorf("the start and the duration of an event must be numbers")
	}
	e.sent++
	ev := e.spareEvents.take()
	*ev = event{kind: kind, fields: fields, pos: pos, origin: origin, delay: fields.P[1], serial: e.sent}
	if ev.at = e.after(origin, ev.delay); e.BlockTiming { // here Csound rounds half a period to even
		ev.at = nearest(math.RoundToEven((float64(origin)/e.world.SR+ev.delay)*(e.world.SR/float64(e.ksmps))), e.ksmps)
	}
	fields.P[1] += float64(origin-e.offset) / e.world.SR
	heap.Push(&e.queue, ev)
	if ev.at < e.due {
		e.due, e.interrupt = ev.at, true
	}
	return nil
}
