// Package mix holds what notes share, and lays it out over a stretch of time: buses as streams with
// their ordered sums, control values as records and taps, and tables with a journal of their changes.
// It knows no scheduler and no notes.
package mix

import (
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Shared is part of everything that more than one note can reach.
type Shared struct {
	// Ledger is the scheduler's account of it, in a type that no other package can open.
	Ledger any
}

// Table is a function table.
type Table struct {
	ugens.Table
	Shared
	Temporary bool // it ends with a note
}

// Object is a global string, array or f-signal.
type Object struct {
	wire.Object
	Shared
}

// Board holds the buses and cells of a render. Any thread may ask for one.
type Board struct {
	ksmps  int
	now    *int64
	mu     sync.Mutex
	buses  map[builtin.Address]*Bus
	cells  map[builtin.Address]*Cell
	points map[point]*Cell
}

// NewBoard returns an empty board. *now is the first frame of the period that the leaders play.
func NewBoard(ksmps int, now *int64) *Board {
	return &Board{ksmps: ksmps, now: now, buses: map[builtin.Address]*Bus{}, cells: map[builtin.Address]*Cell{}, points: map[point]*Cell{}}
}

// Bus returns the bus at an address, and whether it had to be made.
func (b *Board) Bus(address builtin.Address) (*Bus, bool) {
	return find(b, b.buses, address, func() *Bus {
		bus := &Bus{Address: address, Home: make([]float64, b.ksmps)}
		bus.Live = View{Data: bus.Home, Origin: b.now}
		return bus
	})
}

// Cell returns the cell at an address, and whether it had to be made.
func (b *Board) Cell(address builtin.Address) (*Cell, bool) {
	return find(b, b.cells, address, func() *Cell { return &Cell{Address: address} })
}

// Point returns the cell that shows one number of a table or else of an object, and whether it had to be made.
func (b *Board) Point(table *Table, object *Object, index int) (*Cell, bool) {
	p := point{table, object, index}
	return find(b, b.points, p, func() *Cell { return &Cell{point: &p} })
}

func find[K comparable, T any](b *Board, all map[K]*T, key K, build func() *T) (_ *T, made bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	x := all[key]
	if made = x == nil; made {
		x = build()
		all[key] = x
	}
	return x, made
}
