package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/stretch"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/source"
)

// openStretch is the scheduler's side of the stretch that it is walking through.
type openStretch struct {
	*stretch.Stretch
	first, limit int64 // periods; it is sealed at limit at the latest
	leaders      []*part
	anchors      []anchor
	joined       int
}

// anchor is the note that clears a bus at the end of every period.
type anchor struct {
	bus  *resource
	note *note
}

// template is how the latest note of a shape was cast. A like note that starts within that stretch follows it.
type template struct {
	serial    int64
	path      *plan.Path
	divisions []division
	shapes    []*shape
	casts     []*stretch.Cast
}

// openStretch begins a stretch at the current period.
func (e *engine) openStretch() error {
	if float64(e.frame) > e.Limits.Seconds*e.world.SR {
		return source.Errorf(source.Pos{}, "%v", tooLong(float64(e.frame)/e.world.SR, e.Limits))
	}
	e.makeRoom()
	e.purge()
	e.halve()
	schedule, everyone := e.schedule()
	if everyone {
		e.runner.WaitFor(e.serial)
	}
	e.serial++
	s := &openStretch{Stretch: e.runner.Open(e.serial, e.frame, schedule), first: e.now, limit: e.now - e.now%e.span + e.span}
	if e.stepsFrom > e.frame {
		s.limit = min(s.limit, max(e.stepsFrom/e.ksmps, e.now+1))
	}
	e.open, e.worker.Lockstep = s, e.inLockstep()
	tracks := make([]*stretch.Track, len(e.resources))
	for i, r := range e.resources {
		tracks[i] = e.track(r, schedule.Passages[i])
	}
	for i, p := range e.parts {
		p.cast = e.castOf(i, schedule, tracks)
		e.restrict(p, schedule.Backward)
	}
	for _, n := range e.notes {
		e.give(n)
		n.leaveTemplate(e.serial)
	}
	for i, r := range e.resources {
		if r.Kind == order.Input && (everyone || e.planner.Used(i)) {
			if err := e.readInput(r.Bus.Address.Index, s.Expose(tracks[i])[:(e.span-e.now%e.span)*e.ksmps]); err != nil {
				return err
			}
		}
	}
	return nil
}

// track readies a resource for its passage, and ends the stretch before an anchor misses a frame.
func (e *engine) track(r *resource, passage order.Passage) *stretch.Track {
	s, mode, all := e.open, passage.Mode, &e.tables.all
	silent := !r.sounds || r.Kind == order.Output
	switch {
	case r.Kind == order.Output, r.Kind == order.Input:
	case mode == order.Live:
		if e.runner.WaitFor(r.deferredIn); r.Kind == order.Table {
			e.runner.WaitFor(all.deferredIn)
		}
		r.sounds = true
	case r.Kind == order.Bus:
		r.deferredIn = s.Serial
	case mode == order.Constant:
		e.runner.WaitFor(r.writtenIn)
	case r.Kind == order.Table:
		if e.runner.WaitFor(all.deferredIn); r.deferredIn > r.writtenIn { // some of its readers followed no journal
			e.runner.WaitFor(r.deferredIn)
		}
		r.deferredIn, r.writtenIn, all.writtenIn = s.Serial, s.Serial, s.Serial
	default:
		if r.deferredIn = s.Serial; e.planner.Changed(r.index) {
			r.writtenIn = s.Serial
		}
	}
	if r.Kind == order.Bus && mode != order.Idle && mode != order.Constant {
		s.anchors = append(s.anchors, anchor{bus: r})
	}
	if passage.Anchor != order.None {
		n := e.parts[passage.Anchor].note
		if s.limit = min(s.limit, max(n.end/e.ksmps, s.first+1)); n.start > s.Start {
			s.limit = s.first + 1
		}
		if mode == order.Cleared {
			s.anchors[len(s.anchors)-1].note = n
		}
	}
	return s.Track(&r.Resource, passage, silent)
}

// castOf returns the cast of a voice, which it shares with an earlier one of its shape where it can.
func (e *engine) castOf(index int, schedule *order.Schedule, tracks []*stretch.Track) *stretch.Cast {
	p, role := e.parts[index], schedule.Parts[index]
	s := p.shape
	moved := func(b stretch.Binding) bool { return b.Track != nil && b.Track.SeenBy(index) != b.Track }
	if role.Why = (order.Cause{}); s.castIn == e.serial && s.cast.Part == role && (!schedule.Backward || !slices.ContainsFunc(s.cast.Uses, moved)) {
		return s.cast
	}
	c := &stretch.Cast{Part: role, Instrument: p.note.instrument.number, Direct: s.direct, OwnBuses: s.ownBuses, Uses: make([]stretch.Binding, len(s.slots))}
	seen := 0
	for i, slot := range s.slots {
		if slot != order.None {
			c.Uses[i] = stretch.Binding{Track: tracks[s.uses[slot].index].SeenBy(index), Access: s.uses[slot].Access, First: slot == seen}
			seen = max(seen, slot+1)
		}
	}
	e.open.Admit(c, p.voice)
	s.cast, s.castIn = c, e.serial
	return c
}

// restrict closes an instrument to further notes in this stretch, if one more could change the schedule:
// by getting between an anchor and its bus, or by closing a cycle with an unlike note through a bus.
func (e *engine) restrict(p *part, backward bool) {
	j := &p.note.instrument.joining
	if j.serial != e.serial {
		*j = joining{serial: e.serial, first: p.shape}
	}
	j.direct, j.mixed = j.direct || p.shape.direct, j.mixed || p.shape != j.first
	j.closed = j.closed || p.shape.storesOnBus || p.shape.writesMemory || p.shape.exclusive || backward && j.direct && j.mixed
}

// joining is what the voices of an instrument in one stretch mean for a further note.
type joining struct {
	serial                int64
	first                 *shape
	direct, mixed, closed bool
}

func (n *note) leaveTemplate(serial int64) {
	if n.shape == nil {
		return
	}
	t := &n.shape.template
	*t = template{serial: serial, path: n.voice.Path(), divisions: n.divisions, shapes: t.shapes[:0], casts: t.casts[:0]}
	for i := range n.parts {
		t.shapes, t.casts = append(t.shapes, n.parts[i].shape), append(t.casts, n.parts[i].cast)
	}
}

// join gives a note that starts within the stretch the roles of another of its shape, if that is safe.
func (e *engine) join(n *note) bool {
	s, t := e.open, &n.shape.template
	if s.joined++; t.serial != s.Serial || s.joined > maxJoined || n.instrument.joining.closed ||
		t.divisions != nil && (t.path != n.voice.Path() || !n.voice.Divisible()) {
		return false
	}
	for _, d := range t.divisions {
		e.apply(n, d)
	}
	for i := range n.parts {
		if n.parts[i].shape != t.shapes[i] {
			return false
		}
		n.parts[i].cast = t.casts[i]
	}
	e.give(n)
	return true
}

// give puts the voices of a note in the stretch, as they are cast.
func (e *engine) give(n *note) {
	s := e.open
	if n.pipes = nil; n.halved {
		e.halvedIn = s.Serial
	}
	for i := range n.parts {
		p := &n.parts[i]
		if p.shares = nil; len(n.parts) > 1 {
			n.pipes = s.Pipes(n.pipes, p.voice)
		}
		if p.shape.anyTable {
			e.runner.WaitFor(min(e.tables.all.writtenIn, s.Serial-1))
		}
		if p.cast.Role == order.Leading {
			e.giveLeader(p)
			continue
		}
		if p.deferredIn, n.deferredIn = s.Serial, s.Serial; n.start <= s.Start-3*stretchFrames {
			e.longIn = s.Serial
		}
		for k := range p.voice.Uses {
			if use := &p.voice.Uses[k]; use.Table != nil {
				e.ledger(&use.Table.Shared).deferredIn = s.Serial
			} else if use.Object != nil {
				e.ledger(&use.Object.Shared).deferredIn = s.Serial
			}
		}
		if p.shape.anyTable {
			e.tables.all.deferredIn = s.Serial
		}
	}
}

// seal ends the open stretch before the current period, and hands it to the pool.
func (e *engine) seal() {
	s := e.open
	if s == nil {
		return
	}
	e.open = nil
	end := max(min(e.frame, e.last), s.Start)
	jobs := e.jobs[:0]
	for _, n := range e.notes {
		frames := voice.Job{From: max(n.start, s.Start), To: min(n.end, end), ReleaseAt: n.releaseAt()}
		for i := range n.parts {
			p := &n.parts[i]
			if p.cast == nil || p.cast.Role == order.Leading && p.shares == nil || p.cast.Role != order.Leading && frames.From >= frames.To {
				continue
			}
			frames.Voice = p.voice
			jobs = append(jobs, stretch.Job{Job: frames, Cast: p.cast, Seat: &p.seat, Pipes: n.pipes, Shares: p.shares, GoesOn: n.end > end})
		}
	}
	if last := end - 1 - (end-1)%e.ksmps; end > s.Start {
		for _, a := range s.anchors {
			a.bus.sounds = a.note == nil || a.note.start > last || a.note.end < last+e.ksmps
		}
	}
	e.jobs = jobs
	e.runner.Seal(s.Stretch, int(end-s.Start), jobs, slices.Clip(e.messages))
	e.messages = nil
}

// await waits until the deferred voices have played stretch serial, which it seals now if that is the open one.
func (e *engine) await(serial int64) {
	if e.open != nil && serial == e.serial {
		e.seal()
	}
	e.runner.WaitFor(serial)
}

// finished returns the serial up to which every stretch is finished.
func (e *engine) finished() int64 {
	switch oldest, unfinished := e.runner.Oldest(); {
	case unfinished:
		return oldest - 1
	case e.open != nil:
		return e.serial - 1
	}
	return e.serial
}
