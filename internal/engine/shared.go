package engine

import (
	"maps"
	"sync"

	"golang.org/x/sys/cpu"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
)

// sharedState is everything that more than one note can reach.
type sharedState struct {
	globals  []global
	buses    map[builtin.Address]*bus
	cells    map[builtin.Address]*cell
	outputs  []*bus
	inputs   []*bus
	strings  map[int]string
	values   sync.Map // of *sharedValue
	opening  sync.Mutex
	stringMu sync.Mutex
	_        cpu.CacheLinePad
	tables   tables
}

// global is one global variable: a cell, a bus or an object, by its type.
type global struct {
	resource
	cell   cell
	bus    *bus
	object wire.Object
}

// resource is shared state that followers use some time after the scheduler has passed.
type resource struct {
	deferredIn int64 // the latest stretch in which a follower uses it
	writtenIn  int64 // the latest casting in which a leader writes it
}

// deferTo records a use by a follower. It spares needless writes, since other threads read what lies beside r.
func (r *resource) deferTo(serial int64) {
	if r.deferredIn != serial {
		r.deferredIn = serial
	}
}

type sharedValue struct {
	once  sync.Once
	value any
	err   error
}

func (e *engine) makeSharedState() {
	e.buses, e.cells = map[builtin.Address]*bus{}, map[builtin.Address]*cell{}
	e.strings = map[int]string{}
	maps.Copy(e.strings, e.Strings)
	e.tables.byNumber = map[int]*table{}
	e.tables.sine = sync.OnceValues(e.makeSine)
	e.globals = make([]global, len(e.program.Globals))
	for i, v := range e.program.Globals {
		e.globals[i].cell.id = i
		if v.Type == (wire.Type{Kind: wire.A}) {
			e.globals[i].bus = e.bus(builtin.Address{Space: builtin.Global, Index: i})
		}
	}
	for i := range e.Channels {
		e.outputs = append(e.outputs, e.bus(builtin.Address{Space: builtin.Output, Index: i}))
	}
	for i := range e.InputChannels {
		e.inputs = append(e.inputs, e.bus(builtin.Address{Space: builtin.Input, Index: i}))
	}
}

// claim waits until no follower has still to use r, which an init pass is about to change.
// While the leaders play there is nothing to wait for: whatever they change, only leaders use.
func (n *note) claim(r *resource) {
	if !n.performing {
		n.await(r.deferredIn)
	}
}

func (n *note) Shared(key string, build func() (any, error)) (any, error) {
	entry, ok := n.values.Load(key)
	if !ok {
		entry, _ = n.values.LoadOrStore(key, new(sharedValue))
	}
	shared := entry.(*sharedValue)
	shared.once.Do(func() { shared.value, shared.err = build() })
	return shared.value, shared.err
}

func (n *note) Strset(index int, text string) {
	n.claim(&n.tables.all) // a reinit may read it, as it may any table
	n.stringMu.Lock()
	defer n.stringMu.Unlock()
	n.strings[index] = text
}

func (n *note) Strget(index int) (string, bool) {
	n.stringMu.Lock()
	defer n.stringMu.Unlock()
	text, ok := n.strings[index]
	return text, ok
}
