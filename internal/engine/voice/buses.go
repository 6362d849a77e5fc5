package voice

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func (s *site) bus(address builtin.Address) *mix.Bus {
	w := s.in.voice.world
	bus, made := w.Board.Bus(address)
	if made {
		s.keep(w.BusBytes()+float64(len(address.Name)), "the bus")
	}
	return bus
}

func (s *site) Port(address builtin.Address, access builtin.Access) builtin.Port {
	v := s.in.voice
	address = s.in.nested(address)
	if solo := v.world.Solo; address.Space == builtin.Output && access&^builtin.Sometimes == builtin.Adds && solo != nil && !slices.Contains(solo, v.note.Instrument) {
		return muted{}
	}
	var p *mix.Port
	if v.pass == playing { // only an exclusive voice may ask now, and then every bus is live
		p = new(mix.Port)
	} else if p = reopen(&s.open().ports, &s.nextPort); v.pass == reiniting && p.Bus != nil && p.Bus.Address == address {
		return p // a reinit finds its ports as they were
	}
	s.connect(p, address, access)
	if stem := slices.Index(v.world.Stems, v.note.Instrument); stem < 0 || address.Space != builtin.Output || access&builtin.Adds == 0 {
		p.Stem = nil
	} else {
		address.Index += (1 + stem) * v.world.Channels
		p.Stem = new(mix.Port)
		s.connect(p.Stem, address, access)
	}
	return p
}

func (s *site) connect(p *mix.Port, address builtin.Address, access builtin.Access) {
	v := s.in.voice
	if p.Bus == nil || p.Bus.Address != address {
		p.Bus = s.bus(address)
	}
	p.Access, p.Guarded = access, v.world.Guarded
	if p.Show(&p.Bus.Live); v.pass != starting && s.scheduler() != nil {
		s.scheduler().Claim(&p.Bus.Shared)
	}
}

// reopen returns the next entry of a list, which an earlier Init or an earlier note may have left there.
func reopen[T any](list *[]*T, next *int) *T {
	if *next == len(*list) {
		*list = slices.Grow(*list, 1)[:*next+1]
	}
	entry := &(*list)[*next]
	if *next++; *entry == nil {
		*entry = new(T)
	}
	return *entry
}

func (s *site) Between(address builtin.Address) []float64 {
	bus := s.bus(address)
	if s.scheduler() != nil {
		s.scheduler().Claim(&bus.Shared)
	}
	return bus.Home
}

func (s *site) Exclusive() {
	if v := s.in.voice; v.pass == starting {
		v.Exclusive = true
	}
}

// muted stands in for the output of an instrument that is not among the solo ones.
type muted struct{ builtin.Port }

func (muted) Add(*ugens.Block, []float64) {}

// cellLink is a unit's way to a cell.
type cellLink struct {
	mix.Link
	site   *site
	access builtin.Access
}

func (s *site) Cell(address builtin.Address, access builtin.Access) builtin.Cell {
	cell, made := s.in.voice.world.Board.Cell(address)
	if made {
		s.keep(float64(Overhead+len(address.Name)), "the channel")
	}
	return s.link(cell, access)
}

func (s *site) link(cell *mix.Cell, access builtin.Access) *cellLink {
	if s.in.voice.pass == playing || !s.op.HasUnit() {
		return &cellLink{Link: mix.Link{Cell: cell}, site: s}
	}
	l := reopen(&s.open().cells, &s.nextCell)
	if s.in.voice.pass == starting || l.Cell != cell {
		*l = cellLink{Link: mix.Link{Cell: cell}, site: s, access: access}
	}
	return l
}

func (s *site) point(table *mix.Table, object *mix.Object, index int) builtin.Cell {
	cell, made := s.in.voice.world.Board.Point(table, object, index)
	if made {
		s.keep(Overhead, "the shared value")
	}
	return s.link(cell, builtin.Reads)
}

func (s *site) ArrayPoint(array *wire.Object, index float64) builtin.Cell {
	globals := s.in.voice.world.Globals
	at := slices.IndexFunc(globals, func(g Global) bool { return g.Object != nil && &g.Object.Object == array })
	if !(index > -1 && index < 1<<31) {
		index = -1
	}
	return s.point(nil, globals[at].Object, int(index))
}

func (l *cellLink) Read(b *ugens.Block, dst []float64) { l.site.in.voice.read(&l.Link, b, dst) }
func (l *cellLink) Write(b *ugens.Block, x []float64)  { l.site.in.voice.write(&l.Link, b, x) }
func (l *cellLink) Value() float64                     { return l.site.in.sample(&l.Link) }
func (l *cellLink) Set(x float64)                      { l.site.in.set(&l.Link, x) }

// period returns where the period that the instance is playing lies in a link.
func (in *instance) period(l *mix.Link) int {
	return int(uint32(in.clock.Origin-l.Start) / uint32(in.voice.world.Ksmps))
}

// load returns the value of a link in the period that the instance is playing.
func (in *instance) load(l *mix.Link) float64 {
	if l.Tap == nil {
		return l.Cell.Now()
	}
	return l.Tap[in.period(l)]
}

func (in *instance) store(l *mix.Link, x float64) {
	switch {
	case l.Record == nil && !wire.IsUnset(x):
		l.Cell.Value = x
	case l.Record != nil && (l.Cell == nil || !wire.IsUnset(x)):
		l.Record[in.period(l)] = x
	}
}

// sample and set are load and store for init code. An init pass first waits for the voices that are behind it.
func (in *instance) sample(l *mix.Link) float64 {
	if v := in.voice; v.pass == starting {
		v.worker.Scheduler.Sample(&l.Cell.Shared)
		return l.Cell.Now()
	}
	return in.load(l)
}

func (in *instance) set(l *mix.Link, x float64) {
	if v := in.voice; v.pass != starting {
		in.store(l, x)
	} else if !wire.IsUnset(x) {
		v.worker.Scheduler.Claim(&l.Cell.Shared)
		l.Cell.Value = x
	}
}

// read gives the value of a link in each period of b.
func (v *Voice) read(l *mix.Link, b *ugens.Block, dst []float64) {
	if l.Tap == nil {
		simd.Fill(dst, l.Cell.Now())
		return
	}
	clock, ksmps := builtin.Wires(b).Clock, v.world.Ksmps
	from := int(clock.Origin-l.Start) + clock.Periods.Lo*clock.Ksmps
	if clock.Ksmps == ksmps {
		copy(dst, l.Tap[uint32(from)/uint32(ksmps):])
		return
	}
	for k := range dst {
		dst[k] = l.Tap[(from+k*clock.Ksmps)/ksmps]
	}
}

// write gives a link a value in each period of b.
func (v *Voice) write(l *mix.Link, b *ugens.Block, x []float64) {
	if l.Record == nil {
		l.Cell.Value = x[len(x)-1]
		return
	}
	clock, ksmps := builtin.Wires(b).Clock, v.world.Ksmps
	from := int(clock.Origin-l.Start) + clock.Periods.Lo*clock.Ksmps
	if clock.Ksmps == ksmps {
		copy(l.Record[uint32(from)/uint32(ksmps):], x)
		return
	}
	for k := range x {
		l.Record[(from+k*clock.Ksmps)/ksmps] = x[k]
	}
}

// piped returns the frames of an audio pipe that the clock describes.
func (in *instance) piped(pipe []float64, start int64) []float64 {
	c := &in.clock
	return pipe[c.Origin-start:][c.Frames.Lo:c.Frames.Hi]
}
