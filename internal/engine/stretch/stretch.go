// Package stretch plays a run of periods in which the roles of the voices and the modes of the
// resources hold.
//
// The scheduler opens a stretch, casts the voices that sound in it and plays the leaders. Then it seals
// the stretch, which turns it into tasks: fill the streams, play batches of voices and the cycles, add
// their shares in order, replay the records, and write the output. Those tasks reach the stretch, its
// voices and the World, but nothing of the scheduler.
package stretch

import (
	"sync"

	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/tasks"
	"github.com/fmrender/fmrender/internal/engine/voice"
)

type (
	task  = tasks.Task[*voice.Worker]
	group = tasks.Group[*voice.Worker]
)

// supplies is what the stretches of a render share, on any thread.
type supplies struct {
	world                *voice.World
	output               *Output
	long, short, periods mix.Buffers // a stretch of frames, a tile of frames, a stretch of periods
	spectra              sync.Pool   // of *mix.Spectra
}

// Stretch is one run of periods.
type Stretch struct {
	*supplies
	Serial int64
	Start  int64    // its first frame
	Taps   mix.Taps // those that the scheduler has to fill

	length   int // in frames, once it is sealed
	backward bool
	tracks   []*Track
	outputs  []*Track // by channel
	tapped   map[tapKey]*mix.Tap
	pipes    []*Pipe
	winding  sync.Mutex

	cycles   []*cycle
	batches  []*batch
	messages []voice.Message
	near     *task // once that is finished, its streams are worth their memory
	mixed    *task
	done     *task
}

type tapKey struct {
	cell       *mix.Cell
	instrument int
}

// Resource is one shared thing, by its kind, with what one stretch hands to the next.
type Resource struct {
	Kind  order.Kind
	Bus   *mix.Bus
	Cell  *mix.Cell
	Table *mix.Table

	latest  *task // the last to need its resting value
	journal *mix.Journal
}

// Track is a resource during one stretch.
type Track struct {
	order.Passage
	mix.Stream  // of a bus
	kind        order.Kind
	cell        *mix.Cell
	table       *mix.Table
	silent      bool // the bus holds zeros as the stretch begins
	buffer      *mix.Buffer
	shares      []*mix.Share // of a summed bus, in order
	taps        mix.Taps     // of a recorded cell
	journal     *mix.Journal
	recordedBy  voice.Rank
	recorders   []*Job // of a recorded cell, in order
	early, late *Track // of a carried bus: the other side of its turn

	// For planning the tasks:
	resource *Resource
	writer   *task // the latest to change it
	readers  []*task
	level    int   // the highest among the batches that have changed it
	carried  *task // fills the early side
}

// SeenBy returns the track, or the other side of a carried bus, for the voice with that index.
func (t *Track) SeenBy(voice int) *Track {
	switch {
	case t.early != nil && voice < t.Turn:
		return t.early
	case t.late != nil && voice >= t.Turn:
		return t.late
	}
	return t
}

// Track adds a resource to the stretch.
func (s *Stretch) Track(r *Resource, passage order.Passage, silent bool) *Track {
	t := s.newTrack(r, passage, silent)
	switch {
	case t.Mode == order.Carried:
		t.early = s.newTrack(r, passage, false)
		t.early.late, t.silent = t, true
	case r.Kind == order.Output:
		if s.outputs[r.Bus.Address.Index] = t; t.Mode == order.Live {
			clear(s.Expose(t))
		}
	case r.Kind == order.Bus && t.Mode == order.Looped:
		t.View = mix.View{Data: r.Bus.Home, Origin: &s.cycles[t.Cycle].frame}
	case r.Kind == order.Table && t.Mode == order.Recorded:
		if r.journal == nil {
			r.journal = new(mix.Journal)
		}
		t.journal = r.journal
	}
	return t
}

func (s *Stretch) newTrack(r *Resource, passage order.Passage, silent bool) *Track {
	t := &Track{Passage: passage, kind: r.Kind, cell: r.Cell, table: r.Table, silent: silent, resource: r}
	t.Bus, t.Start, t.Origin = r.Bus, s.Start, &t.Start
	s.tracks = append(s.tracks, t)
	return t
}

// Expose gives a bus its stream at once, lets the leaders see that, and returns it.
func (s *Stretch) Expose(t *Track) []float64 {
	s.allocate(t)
	t.Bus.Live = t.View
	return t.Data
}

func (s *Stretch) allocate(t *Track) {
	t.buffer = s.long.Take()
	t.Data = t.buffer.Data
}

// unrolled reports whether tasks lay out a bus in a stream.
func (t *Track) unrolled() bool {
	return t.kind <= order.Output && t.Mode != order.Live && t.Mode != order.Idle && t.Mode != order.Looped
}

// Cast is the place of a voice in a stretch. Voices that use the same things in the same way may share one.
type Cast struct {
	order.Part
	Instrument int
	Uses       []Binding // beside those of the voice
	Direct     bool      // it needs a bus itself, other than the input
	OwnBuses   bool      // no two of its ports open the same bus
}

// Binding is where one use of a voice leads.
type Binding struct {
	Track        *Track // nil for a pipe, or a table that never changes
	order.Access        // all that the voice does with it
	First        bool   // no earlier use has that track
	tap          *mix.Tap
}

// Admit readies the stretch for the voices of a cast, of which v is one.
func (s *Stretch) Admit(c *Cast, v *voice.Voice) {
	for i, use := range v.Uses {
		b := &c.Uses[i]
		switch t := b.Track; {
		case t == nil, c.Role == order.Leading:
		case use.Recorder != nil:
			t.recordedBy = v.Rank()
		case use.Link == nil, t.Mode == order.Looped && t.Cycle == c.Cycle, t.kind == order.Cell && !b.Reads:
		default:
			b.tap = s.tap(t, tapKey{use.Link.Cell, c.Instrument})
		}
	}
}

func (s *Stretch) tap(t *Track, key tapKey) *mix.Tap {
	if tap := s.tapped[key]; tap != nil {
		return tap
	}
	if s.tapped == nil {
		s.tapped = map[tapKey]*mix.Tap{}
	}
	tap, list := &mix.Tap{Cell: key.cell, Instrument: key.instrument, Values: s.periods.Take()}, &s.Taps
	switch t.Mode {
	case order.Recorded:
		list = &t.taps
	case order.Looped:
		list = &s.cycles[t.Cycle].taps
	}
	s.tapped[key], *list = tap, list.With(tap)
	return tap
}

// Finished reports whether the tasks of a sealed stretch have all run.
func (s *Stretch) Finished() bool { return s.done.Finished() }

func (s *Stretch) release() {
	for _, t := range s.tracks {
		t.buffer.GiveBack()
	}
	for _, t := range s.tapped {
		t.Values.GiveBack()
	}
	for _, p := range s.pipes {
		s.releasePipe(p)
	}
}
