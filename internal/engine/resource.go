package engine

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/stretch"
)

// resource is the scheduler's account of a bus, a cell, a table or a global object.
type resource struct {
	stretch.Resource
	id   uint32
	name string // of an object

	deferredIn int64 // the latest stretch in which tasks use it
	writtenIn  int64 // the latest in which they write a cell or a table
	sounds     bool  // the bus may hold something other than zeros, once those tasks are done
	changes    bool  // some voice has written the table as it plays
	owner      *note // the table ends with this note

	demand    order.Demand
	waits     int // of init passes, since the frame firstWait
	firstWait int64

	mark  int64 // scratch space, with index
	index int
}

func (e *engine) ledger(s *mix.Shared) *resource {
	r, known := s.Ledger.(*resource)
	if !known {
		e.resourceCount++
		r = &resource{id: e.resourceCount}
		s.Ledger = r
	}
	return r
}

func (e *engine) busResource(b *mix.Bus) *resource {
	r := e.ledger(&b.Shared)
	if r.Bus == nil {
		r.Bus, r.Kind = b, map[builtin.Space]order.Kind{builtin.Output: order.Output, builtin.Input: order.Input}[b.Address.Space]
	}
	return r
}

func (e *engine) cellResource(c *mix.Cell) *resource {
	r := e.ledger(&c.Shared)
	r.Cell, r.Kind = c, order.Cell
	return r
}

func (e *engine) tableResource(t *mix.Table) *resource {
	r := e.ledger(&t.Shared)
	r.Table, r.Kind = t, order.Table
	return r
}

func (e *engine) objectResource(o *mix.Object) *resource {
	r := e.ledger(&o.Shared)
	r.Kind = order.Object
	return r
}

// describe names a resource for a message.
func (e *engine) describe(r *resource) string {
	var a builtin.Address
	switch r.Kind {
	case order.Table:
		return fmt.Sprint("table ", r.Table.Number)
	case order.Object:
		return r.name
	case order.Cell:
		a = r.Cell.Address
	default:
		a = r.Bus.Address
	}
	switch a.Space {
	case builtin.Global:
		return e.program.Globals[a.Index].Name
	case builtin.Zak:
		return fmt.Sprint("zak location ", a.Index)
	case builtin.Nested:
		return "the output of subinstr"
	case builtin.Output:
		return fmt.Sprint("output channel ", a.Index+1)
	}
	return fmt.Sprintf("channel %q", a.Name)
}

// An init pass that waits for a resource empties the pipeline. When waits come this close together,
// its writers had better lead.
const (
	oftenWaits  = 16
	oftenFrames = 1024
)

// ask notes that an init pass needs what deferred voices write.
func (e *engine) ask(r *resource) {
	if r.writtenIn <= e.finished() {
		return
	}
	r.demand = max(r.demand, order.Asked)
	if r.waits++; r.waits == oftenWaits {
		if e.frame-r.firstWait < oftenWaits*oftenFrames {
			r.demand = order.AskedOften
		}
		r.waits, r.firstWait = 0, e.frame
	}
}
