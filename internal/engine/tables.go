package engine

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/ugens"
)

type tables struct {
	mu       sync.RWMutex
	byNumber map[int]*table
	all      resource      // used by notes that pick their tables as they play
	spoiled  map[int]error // why the f statement for a number made no table
	lastAuto int
	sine     func() (*table, error)
}

type table struct {
	ugens.Table
	resource
	owner *note // set if the table ends with that note
}

const (
	firstAutoTable = 101
	sineSize       = 16384
)

func (e *engine) findTable(number float64) (*table, error) {
	if !(math.Abs(number) < math.MaxInt32) {
		return nil, fmt.Errorf("%g is not the number of a table", number)
	}
	whole := int(math.RoundToEven(number))
	if whole == -1 {
		return e.tables.sine()
	}
	e.tables.mu.RLock()
	defer e.tables.mu.RUnlock()
	if t := e.tables.byNumber[whole]; t != nil {
		return t, nil
	}
	if why := e.tables.spoiled[whole]; why != nil {
		return nil, why
	}
	return nil, fmt.Errorf("table %d does not exist; make it with an f statement or ftgen before this note starts", whole)
}

// table is findTable without the tables of notes that have ended, but have not yet been cleaned up.
func (n *note) table(number float64) (*table, error) {
	t, err := n.findTable(number)
	if err != nil || n.follows || t.owner == nil || t.owner == n {
		return t, err
	}
	if !n.performing {
		n.settleNote(t.owner)
	}
	if t.owner.end <= n.frame {
		return nil, fmt.Errorf("table %d ended with the note that made it", t.Number)
	}
	return t, nil
}

func (e *engine) makeSine() (*table, error) {
	sine, err := gen.Build(&note{engine: e}, builtin.Fields{P: []float64{1, 0, sineSize, 10, 1}})
	if err != nil {
		return nil, err
	}
	sine.Number = -1
	return &table{Table: *sine}, nil
}

// playing reports whether what the running init-time code opens is used as the note plays, and is not yet known.
func (n *note) playing() bool {
	return !n.follows && !n.performing && n.op != nil && n.op.HasUnit()
}

func (n *note) Table(number float64) (*ugens.Table, error) {
	t, err := n.table(number)
	if err != nil {
		return nil, err
	}
	if n.playing() && !slices.Contains(n.tablesRead, &t.resource) {
		n.tablesRead = append(n.tablesRead, &t.resource)
	}
	return &t.Table, nil
}

func (n *note) WritableTable(number float64) (*ugens.Table, error) {
	t, err := n.table(number)
	if err != nil {
		return nil, err
	}
	n.claim(&t.resource)
	n.claim(&n.tables.all)
	if n.playing() {
		n.tablesWritten = append(n.tablesWritten, &t.resource)
	}
	return &t.Table, nil
}

func (n *note) AnyTable() func(float64) (*ugens.Table, error) {
	switch writes := n.op != nil && n.op.Effects&builtin.WritesTables != 0; {
	case n.playing():
		n.anyTable, n.exclusive = true, n.exclusive || writes
	case writes && !n.performing:
		n.await(n.engine.serial)
	}
	return func(number float64) (*ugens.Table, error) {
		t, err := n.table(number)
		if err != nil {
			return nil, err
		}
		return &t.Table, nil
	}
}

func (n *note) PutTable(from *ugens.Table, temporary bool) (int, error) {
	ts, number := &n.tables, from.Number
	if number == 0 {
		for number = max(ts.lastAuto+1, firstAutoTable); ts.byNumber[number] != nil; {
			number++
		}
		ts.lastAuto = number
	}
	n.loops += int64(len(from.Data))
	n.claim(&ts.all)
	if old := ts.byNumber[number]; old != nil {
		n.claim(&old.resource)
	}
	if err := n.reserve(8*float64(len(from.Data)), fmt.Sprint("table ", number)); err != nil {
		return 0, err
	}
	ts.mu.Lock()
	delete(ts.spoiled, number)
	t := ts.byNumber[number]
	if t == nil {
		t = new(table)
		ts.byNumber[number] = t
	}
	ts.mu.Unlock()
	n.memory.Add(-8 * int64(len(t.Data)))
	t.Table, t.Number = *from, number
	t.owner = nil
	if temporary {
		n.freeAtEnd(t)
	}
	return number, nil
}

// freeAtEnd frees t when the note ends, unless it has been replaced by then.
func (n *note) freeAtEnd(t *table) {
	t.owner = n
	n.OnEnd(func() {
		if t.owner == n {
			n.freeTable(t.Number, t)
		}
	})
}

func (n *note) FreeTable(number int, atEnd bool) error {
	t, err := n.findTable(float64(number))
	if err != nil {
		return err
	}
	if atEnd {
		n.freeAtEnd(t)
	} else {
		n.claim(&n.tables.all)
		n.freeTable(number, t)
	}
	return nil
}

// freeTable forgets a table, unless only is set and another has taken its number. Notes that hold it go on reading it.
func (e *engine) freeTable(number int, only *table) {
	e.tables.mu.Lock()
	defer e.tables.mu.Unlock()
	if t := e.tables.byNumber[number]; t != nil && (only == nil || only == t) {
		e.memory.Add(-8 * int64(len(t.Data)))
		delete(e.tables.byNumber, number)
	}
}

// spoilTable warns of a faulty f statement. As in Csound, the piece fails only if a note asks for that table.
func (e *engine) spoilTable(host *note, number int, why error) {
	host.Warn("%v", why)
	e.await(e.tables.all.deferredIn)
	e.freeTable(number, nil)
	e.tables.mu.Lock()
	defer e.tables.mu.Unlock()
	if e.tables.spoiled == nil {
		e.tables.spoiled = map[int]error{}
	}
	e.tables.spoiled[number] = fmt.Errorf("the f statement at %v failed: %w", host.pos, why)
}
