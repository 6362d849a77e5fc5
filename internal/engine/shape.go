package engine

import (
	"encoding/binary"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/stretch"
	"github.com/fmrender/fmrender/internal/engine/voice"
)

// shape is everything about a voice that its role depends on. Voices that agree in all of it share one.
type shape struct {
	key   string
	epoch int64
	uses  []resourceUse
	slots []int // by use of the voice: its place in uses, or order.None

	leads, exclusive, anyTable bool
	direct                     bool // it needs a bus itself, other than the input
	storesOnBus, writesMemory  bool
	ownBuses                   bool

	cast     *stretch.Cast // the latest, made in stretch castIn
	castIn   int64
	template template
}

// resourceUse sums up what a voice does with one resource in a period.
type resourceUse struct {
	*resource
	order.Access
}

const (
	maxShapes = 4096
	// maxStreams is the most buses worth unrolling for one voice. A moving zak index can name thousands.
	maxStreams = 256
)

// How a voice uses a resource, beyond its builtin.Access.
const (
	repeats = uint16(builtin.Sometimes) << (1 + iota)
	tapped
	watched
	recorded
)

// resourceOf returns what a use reaches and how. That is nil for a pipe, and for a table that never changes.
func (e *engine) resourceOf(v *voice.Voice, use *voice.Use) (r *resource, how uint16) {
	how = uint16(use.Access)
	switch {
	case use.Port != nil:
		if use.Repeats {
			how |= repeats
		}
		return e.busResource(use.Port.Bus), how
	case use.Object != nil:
		return e.objectResource(use.Object), how
	case use.Table != nil:
		r = e.tableResource(use.Table)
		switch writes := use.Access == builtin.Writes; {
		case writes && !r.changes:
			r.changes = true
			e.epoch++
		case !r.changes:
			return nil, 0
		}
		if use.Recorder != nil {
			how |= recorded
		} else if use.Own && len(v.Leads) == 0 && v.Path().CallsWide(use.Op) {
			how |= watched
		}
		return r, how
	case use.Op.Pipe != nil:
		return nil, 0
	case use.Echoes:
		how = 0
	}
	switch table, object := use.Link.Cell.Memory(); {
	case table != nil:
		return e.tableResource(table), tapped
	case object != nil:
		return e.objectResource(object), tapped
	}
	return e.cellResource(use.Link.Cell), how
}

// shapeOf returns the shape of a voice. The key spells it out in full, so equal keys mean equal shapes.
func (e *engine) shapeOf(n *note, v *voice.Voice) *shape {
	epoch, leads := e.epoch, e.ownReason(v).Text != ""
	key := binary.LittleEndian.AppendUint32(e.key[:0], uint32(n.instrument.number)<<3|bit(leads)<<2|bit(v.Exclusive)<<1|bit(v.AnyTable))
	for i := range v.Uses {
		use, id := &v.Uses[i], uint32(0)
		r, how := e.resourceOf(v, use)
		if how&tapped != 0 {
			id = e.ledger(&use.Link.Cell.Shared).id
		} else if r != nil {
			id = r.id
		}
		key = binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint32(key, id), how)
	}
	if e.key = key; e.epoch != epoch { // a table has turned out to change
		clear(e.shapes)
		return e.shapeOf(n, v)
	}
	if latest := n.instrument.shape; latest != nil && latest.epoch == epoch && latest.key == string(key) {
		return latest
	}
	s := e.shapes[string(key)]
	if s == nil {
		if e.shapes == nil || len(e.shapes) == maxShapes {
			e.shapes = map[string]*shape{}
		}
		s = e.newShape(v, leads)
		s.key = string(key)
		e.shapes[s.key] = s
	}
	n.instrument.shape = s
	return s
}

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

func (e *engine) newShape(v *voice.Voice, leads bool) *shape {
	s := &shape{epoch: e.epoch, leads: leads, exclusive: v.Exclusive, anyTable: v.AnyTable, ownBuses: true}
	e.marks++
	for i := range v.Uses {
		r, how := e.resourceOf(v, &v.Uses[i])
		if r == nil {
			s.slots = append(s.slots, order.None)
			continue
		}
		first := r.mark != e.marks
		if first {
			r.mark, r.index = e.marks, len(s.uses)
			s.uses = append(s.uses, resourceUse{resource: r})
		}
		s.slots = append(s.slots, r.index)
		s.uses[r.index].include(how, first)
		s.ownBuses = s.ownBuses && (first || r.Bus == nil)
	}
	streams := 0
	for _, u := range s.uses {
		s.direct = s.direct || u.Kind <= order.Output && u.Direct()
		s.storesOnBus = s.storesOnBus || u.Kind <= order.Output && u.Stores
		s.writesMemory = s.writesMemory || u.Kind >= order.Table && u.Stores
		streams += int(bit(u.Kind <= order.Output && u.Used || u.Kind == order.Cell && u.Stores))
	}
	s.leads = s.leads || streams > maxStreams
	return s
}

func (u *resourceUse) include(how uint16, first bool) {
	access, sometimes := builtin.Access(how)&(builtin.Sometimes-1), builtin.Access(how)&builtin.Sometimes != 0
	reads, adds, stores := access&builtin.Reads != 0, access&builtin.Adds != 0, access&(builtin.Writes|builtin.Clears) != 0
	if first {
		u.OpensByStoring, u.Watches = stores && !sometimes && !reads, true
	}
	if adds || stores {
		u.EndsByClearing = access == builtin.Clears && (!sometimes || u.EndsByClearing)
		u.Records = how&recorded != 0 && !u.Stores
	}
	u.Reads, u.Adds, u.Stores = u.Reads || reads, u.Adds || adds, u.Stores || stores
	u.Used = u.Used || access != builtin.Clears
	u.Repeats = u.Repeats || adds && how&repeats != 0
	u.Tapped = u.Tapped || how&tapped != 0
	u.Watches = u.Watches && (!reads || how&watched != 0)
}
