package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
)

// needs is the shared state that a note uses as it plays.
type needs struct {
	ports                     []*port // in the order that they are used
	buses                     []busUse
	cellsRead, cellsWritten   []*cell
	tablesRead, tablesWritten []*resource
	objectsRead               []*resource
	objectsWritten            []*resource

	leads       bool // whatever the other notes do
	exclusive   bool // it may touch anything
	anyTable    bool
	mayRunAhead bool // when it leads
	mayStop     bool // it may turn itself off
	turnsOff    bool // it, or an opcode that it calls
	stores      bool // it replaces what is on a bus
	busesUsed   int  // other than by clearing
	weight      int  // operations in a period
	shape       uint64
}

// busUse sums up what one note does with one bus in a period.
type busUse struct {
	*bus
	reads, adds, stores bool
	used                bool // other than by clearing
	repeats             bool // a loop adds to it
	opensByStoring      bool // what was on the bus before the note does not matter
	endsByClearing      bool
}

// direct reports whether the note needs the bus itself. What it only adds can be kept aside and added later.
func (u *busUse) direct() bool { return u.reads || u.stores }

// usesDirectly reports whether the note needs any bus itself, other than the input.
func (n *needs) usesDirectly() bool {
	return slices.ContainsFunc(n.buses, func(u busUse) bool { return u.direct() && u.space != builtin.Input })
}

// maxStreams is the most buses worth unrolling for one note. A moving zak index can name thousands.
const maxStreams = 256

// survey gathers the note's needs after its init pass.
func (n *note) survey() {
	n.surveyed++
	n.needs = needs{tablesRead: n.tablesRead, tablesWritten: n.tablesWritten, anyTable: n.anyTable, exclusive: n.exclusive}
	n.ports, n.buses = n.room.ports[:0], n.room.buses[:0]
	n.mayStop = n.root.path.TurnsOff
	n.surveyInstance(n.root, n.mayStop, false)
	// A follower computes a little beyond its turnoff, and reports it late. That will not do if the note
	// has a release, if others watch it, or if a later note takes over its signals.
	n.leads = n.leads || n.exclusive || n.mayStop && (n.extra > 0 || n.traits.watches || n.root.code.LeavesSignals())
	n.leads = n.leads || n.busesUsed > maxStreams
	n.mayRunAhead = n.foreseeable()
	n.mix(uint64(n.instrument.number))
	for _, flag := range []bool{n.leads, n.anyTable} {
		n.mix(uint64(truth(flag)))
	}
}

// mix adds x to the hash of everything about the note that its role depends on.
func (n *note) mix(x uint64) {
	n.shape = (n.shape ^ x) * 0x9e3779b97f4a7c15
	n.shape ^= n.shape >> 29
}

func (n *note) surveyInstance(in *instance, sometimes, repeats bool) {
	path := in.path
	n.weight += len(path.Ops)
	n.leads = n.leads || path.Leads != "" || path.TurnsOff && in != n.root
	n.turnsOff = n.turnsOff || path.TurnsOff
	n.exclusive = n.exclusive || path.Exclusive
	n.anyTable = n.anyTable || path.Reinits
	for _, i := range path.CellReads {
		n.useCell(&n.globals[i].cell, builtin.Reads)
	}
	for _, i := range path.CellWrites {
		n.useCell(&n.globals[i].cell, builtin.Writes)
	}
	for _, i := range path.ObjectReads {
		n.objectsRead = append(n.objectsRead, &n.globals[i].resource)
		n.mix(uint64(i))
	}
	for _, i := range path.ObjectWrites {
		n.objectsWritten = append(n.objectsWritten, &n.globals[i].resource)
	}
	for _, use := range path.Units {
		if use.Link == 0 && use.Callee == nil {
			continue
		}
		sometimes, repeats := sometimes || use.Sometimes, repeats || use.Repeats
		if c, ok := in.units[use.Site].(*call); ok {
			n.surveyInstance(c.callee, sometimes, repeats)
		}
		links := &in.links[use.Link]
		for _, p := range links.ports {
			n.usePort(p, sometimes || p.access&builtin.Sometimes != 0, repeats)
		}
		for _, c := range links.cells {
			n.useCell(c.cell, c.access)
			n.leads = n.leads || use.InReinit && c.access&builtin.Reads == 0
		}
	}
}

func (n *note) useCell(c *cell, access builtin.Access) {
	n.mix(uint64(c.id)<<8 | uint64(access))
	if access&builtin.Reads != 0 && !slices.Contains(n.cellsRead, c) {
		n.cellsRead = append(n.cellsRead, c)
	}
	if access&^(builtin.Reads|builtin.Sometimes) != 0 {
		n.cellsWritten, n.leads = append(n.cellsWritten, c), true
	}
}

func (n *note) usePort(p *port, sometimes, repeats bool) {
	n.ports = append(n.ports, p)
	b, access := p.bus, p.access&^builtin.Sometimes
	stores := access&(builtin.Writes|builtin.Clears) != 0
	if b.mark != n.surveyed {
		b.mark, b.use = n.surveyed, len(n.buses)
		n.buses = append(n.buses, busUse{bus: b, opensByStoring: stores && !sometimes && access&builtin.Reads == 0})
	}
	p.use = b.use
	u := &n.buses[b.use]
	u.reads = u.reads || access&builtin.Reads != 0
	if !u.used && access != builtin.Clears {
		u.used = true
		n.busesUsed++
	}
	u.adds = u.adds || access&builtin.Adds != 0
	u.stores = u.stores || stores
	u.repeats = u.repeats || repeats && access&builtin.Adds != 0
	if access != builtin.Reads {
		u.endsByClearing = access == builtin.Clears && (!sometimes || u.endsByClearing)
	}
	n.stores = n.stores || stores
	n.mix(uint64(b.id)<<9 | uint64(truth(repeats))<<8 | uint64(access))
}
