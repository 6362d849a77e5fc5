package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
)

// stretch is a run of periods in which the roles of the notes and the modes of the buses hold.
type stretch struct {
	*engine
	serial       int64
	first, limit int64 // periods; it is cut at limit at the latest
	start        int64 // its first frame
	length       int   // in frames, once it is cut

	streams      []*stream
	byBus        map[*bus]*stream
	taps         []*tap // by instrument
	tapsByKey    map[tapKey]*tap
	roles        map[uint64]role // by shape
	storing      map[*instrument]bool
	shares       map[*note][]*share // of the leaders
	tablesChange bool
	exclusive    bool
	joined       int

	circle   *circle
	batches  []*batch
	messages []message
	done     *task
}

// stream is a bus during one stretch.
type stream struct {
	usage
	view
	engine *engine
	bus    *bus
	mode   mode
	keeper *note // the note that clears or overwrites it
	start  int64
	buffer *buffer
	shares []*share // of a summed stream, in order

	writer  *task // the latest to change it
	readers []*task
}

// open begins a stretch at the current period.
func (e *engine) open() error {
	if float64(e.frame) > e.Limits.Seconds*e.SR {
		return source.Errorf(source.Pos{}, "%v", tooLong(float64(e.frame)/e.SR, e.Limits))
	}
	if e.Threads == 1 {
		e.waitFor(e.serial)
	} else {
		e.waitFor(e.serial + 1 - lookahead)
	}
	e.purge()
	e.serial++
	s := &stretch{
		engine: e, serial: e.serial, first: e.now, start: e.frame, limit: e.now - e.now%e.span + e.span,
		byBus: map[*bus]*stream{}, roles: map[uint64]role{},
	}
	e.leaders = e.leaders[:0]
	e.cast(s)
	e.stretch = s
	for _, st := range s.streams {
		if err := s.prepare(st); err != nil {
			return err
		}
	}
	return nil
}

func (s *stretch) streamOf(b *bus) *stream {
	st := s.byBus[b]
	if st == nil {
		st = &stream{engine: s.engine, bus: b, start: s.start}
		st.origin = &st.start
		b.stream, s.byBus[b], s.streams = st, st, append(s.streams, st)
	}
	return st
}

// prepare readies a stream for the leaders, and ends the stretch before its keeper misses a frame.
func (s *stretch) prepare(st *stream) error {
	b := st.bus
	room := int((s.limit - s.first) * s.ksmps)
	switch {
	case b.space == builtin.Input:
		if st.first != nil || s.exclusive {
			st.allocate()
			b.live = st.view
			return s.readInput(slices.Index(s.inputs, b), st.data[:room])
		}
	case st.mode == stepped && b.space == builtin.Output:
		st.allocate()
		b.live = st.view
		clear(st.data[:room])
	case st.mode == stepped:
		s.waitFor(b.deferredIn)
		b.silent = false
	default:
		b.deferredIn = s.serial
		if n := st.keeper; n != nil && n.start > s.start {
			s.limit = s.first + 1
		} else if n != nil {
			s.limit = min(s.limit, max(n.end/s.ksmps, s.first+1))
		}
	}
	return nil
}

func (st *stream) allocate() {
	st.buffer = st.engine.buffers.take()
	st.data = st.buffer.data
}

// join gives a note that starts within the stretch the role of another of its shape, if that is safe.
func (s *stretch) join(n *note) bool {
	role, known := s.roles[n.shape]
	if s.joined++; !known || s.joined > maxJoined || n.stores || n.exclusive || s.storing[n.instrument] || s.tablesChange || len(n.tablesWritten)+len(n.objectsWritten) > 0 {
		return false
	}
	s.give(n, role)
	return true
}

// give gives a note its role in the stretch.
func (s *stretch) give(n *note, role role) {
	follows := role != leading
	if n.follows != follows { // a worker may be reading it
		n.follows = follows
	}
	n.role = role
	if n.stores {
		if s.storing == nil {
			s.storing = map[*instrument]bool{}
		}
		s.storing[n.instrument] = true
	}
	if follows {
		s.giveFollower(n)
	} else {
		s.giveLeader(n)
	}
}

func (s *stretch) giveFollower(n *note) {
	n.deferredIn = s.serial
	for _, r := range n.tablesRead {
		r.deferTo(s.serial)
	}
	for _, r := range n.objectsRead {
		r.deferTo(s.serial)
	}
	if n.anyTable {
		s.tables.all.deferTo(s.serial)
	}
	for _, c := range n.cellsRead {
		key := tapKey{c, n.instrument.number}
		if s.tapsByKey[key] != nil {
			continue
		}
		if s.tapsByKey == nil {
			s.tapsByKey = map[tapKey]*tap{}
		}
		t := &tap{tapKey: key, values: s.buffers.take()}
		at, _ := slices.BinarySearchFunc(s.taps, key.instrument, func(t *tap, number int) int { return t.instrument - number })
		s.tapsByKey[key], s.taps = t, slices.Insert(s.taps, at, t)
	}
}

func (s *stretch) giveLeader(n *note) {
	for _, r := range slices.Concat(n.tablesWritten, n.objectsWritten) {
		s.waitFor(min(r.deferredIn, s.serial-1))
	}
	if len(n.tablesWritten) > 0 {
		s.waitFor(min(s.tables.all.deferredIn, s.serial-1))
	}
	s.leaders = inserted(s.leaders, n)
	n.useWorker(s.self)
	for _, p := range n.ports {
		if st := s.byBus[p.bus]; st == nil || st.mode == stepped || p.bus.space == builtin.Input {
			p.view = &p.bus.live
		} else {
			if s.shares == nil {
				s.shares = map[*note][]*share{}
			}
			p.view, p.share = nil, &share{stream: st, source: &s.buffers}
			s.shares[n] = append(s.shares[n], p.share)
		}
	}
}

func (n *note) useWorker(w *worker) {
	n.worker, n.root.clock.Scratch = w, &w.scratch
	n.root.clock.Periods = wire.Range{Hi: 1}
}

// await waits until the followers have played stretch serial, which it ends now if that is the open one.
func (e *engine) await(serial int64) {
	if e.stretch != nil && serial == e.stretch.serial {
		e.cut()
	}
	e.waitFor(serial)
}

// waitFor works on tasks until every stretch up to serial that has been cut is finished.
func (e *engine) waitFor(serial int64) {
	for len(e.inFlight) > 0 && e.inFlight[0].serial <= serial {
		e.pool.workUntil(e.waiter, e.inFlight[0].done)
		e.land()
	}
}

// land forgets the oldest stretch in flight, which is finished.
func (e *engine) land() {
	for _, b := range e.inFlight[0].batches {
		e.spareBatches.put(b)
	}
	e.inFlight = slices.Delete(e.inFlight, 0, 1)
}

// finished returns the serial up to which every stretch is finished.
func (e *engine) finished() int64 {
	for len(e.inFlight) > 0 && e.inFlight[0].done.finished.Load() {
		e.land()
	}
	switch {
	case len(e.inFlight) > 0:
		return e.inFlight[0].serial - 1
	case e.stretch != nil:
		return e.serial - 1
	}
	return e.serial
}
