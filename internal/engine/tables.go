package engine

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/ugens"
)

// tables holds the function tables by number. Only the scheduler changes it; other threads get find.
type tables struct {
	memory   *voice.Budget
	mu       sync.RWMutex
	byNumber map[int]*mix.Table
	spoiled  map[int]error // why the f statement for a number made no table
	sine     func() (*mix.Table, error)

	all      resource // stands for every table, for the voices that pick theirs as they play
	lastAuto int
}

const (
	firstAutoTable = 101
	sineSize       = 16384
)

func newTables(world *voice.World) *tables {
	return &tables{memory: &world.Memory, byNumber: map[int]*mix.Table{}, spoiled: map[int]error{}, sine: sync.OnceValues(func() (*mix.Table, error) {
		host, done := world.Host(new(voice.Worker), source.Pos{}, 0)
		defer done()
		sine, err := gen.Build(host, builtin.Fields{P: []float64{1, 0, sineSize, 10, 1}})
		if err != nil {
			return nil, err
		}
		sine.Number = -1
		return &mix.Table{Table: *sine}, nil
	})}
}

func (ts *tables) find(number float64) (*mix.Table, error) {
	ts.mu.RLock()
	defer ts.mu.RUnlock()
	return ts.lookUp(number)
}

// lookUp is find for the scheduler, which needs no lock to read.
func (ts *tables) lookUp(number float64) (*mix.Table, error) {
	if !(math.Abs(number) < math.MaxInt32) {
		return nil, fmt.Errorf("%g is not the number of a table", number)
	}
	whole := int(math.RoundToEven(number))
	if whole == -1 {
		return ts.sine()
	}
	if t := ts.byNumber[whole]; t != nil {
		return t, nil
	}
	if why := ts.spoiled[whole]; why != nil {
		return nil, why
	}
	return nil, fmt.Errorf("table %d does not exist; make it with an f statement or ftgen before this note starts", whole)
}

// numberFor returns the number of a table, or a free one for 0.
func (ts *tables) numberFor(t *ugens.Table) (number int) {
	if t.Number != 0 {
		return t.Number
	}
	for number = max(ts.lastAuto+1, firstAutoTable); ts.byNumber[number] != nil; {
		number++
	}
	ts.lastAuto = number
	return number
}

func tableBytes(t *ugens.Table) int64 {
	if t.Data == nil {
		return 0
	}
	return 3*voice.Overhead + 8*int64(len(t.Data)) // with its ledger, and its entries in maps
}

// free forgets a table, unless only is set and another has taken its number. Notes that hold it go on reading it.
func (ts *tables) free(number int, only *mix.Table) {
	ts.mu.Lock()
	defer ts.mu.Unlock()
	if t := ts.byNumber[number]; t != nil && (only == nil || only == t) {
		ts.memory.Release(tableBytes(&t.Table))
		delete(ts.byNumber, number)
	}
}

// table is find without the tables of notes that have ended, but have not yet been retired. settle learns whether one has.
func (c *conductor) table(number float64, settle func(*note)) (*mix.Table, error) {
	t, err := c.e.tables.lookUp(number)
	if err != nil || !t.Temporary {
		return t, err
	}
	if owner := c.e.tableResource(t).owner; owner != nil && owner != c.note {
		if settle(owner); owner.end <= c.e.frame {
			return nil, fmt.Errorf("table %d ended with the note that made it", t.Number)
		}
	}
	return t, nil
}

func (c *conductor) putTable(number int, from *ugens.Table, temporary bool, reclaim func()) error {
	ts := c.e.tables
	if err := ts.memory.Take(float64(tableBytes(from)), "the table", reclaim); err != nil {
		return fmt.Errorf("table %d: %w", number, err)
	}
	ts.mu.Lock()
	delete(ts.spoiled, number)
	t := ts.byNumber[number]
	if t == nil {
		t = new(mix.Table)
		ts.byNumber[number] = t
	}
	ts.mu.Unlock()
	ts.memory.Release(tableBytes(&t.Table))
	if t.Table, t.Number = *from, number; t.Temporary {
		t.Temporary, c.e.tableResource(t).owner = false, nil
	}
	if temporary {
		c.freeAtEnd(t)
	}
	return nil
}

// freeAtEnd frees t when the note ends, unless it has been replaced by then.
func (c *conductor) freeAtEnd(t *mix.Table) {
	r := c.e.tableResource(t)
	t.Temporary, r.owner, c.note.tables = true, c.note, append(c.note.tables, r)
}

func (e *engine) freeTables(n *note) {
	for _, r := range n.tables {
		if r.owner == n {
			r.owner = nil
			e.tables.free(r.Table.Number, r.Table)
		}
	}
	n.tables = nil
}

func (c *conductor) FreeTable(number int, atEnd bool) error {
	t, err := c.e.tables.find(float64(number))
	switch {
	case err != nil:
	case atEnd:
		c.freeAtEnd(t)
	default:
		c.e.tables.free(number, t)
	}
	return err
}

// tableEvent carries out an f statement. As in Csound, a faulty one fails the piece only if a note asks for that table.
func (e *engine) tableEvent(ev *event) error {
	number := ev.fields.P[0]
	switch e.starting.note = nil; {
	case number < 0:
		e.starting.ClaimTables(false)
		e.tables.free(int(-number), nil)
		return nil
	case number == 0 && len(ev.fields.P) < 5: // f0 only marks time
		return nil
	}
	host, done := e.world.Host(e.worker, ev.pos, ev.at)
	defer done()
	table, err := gen.Build(host, ev.fields)
	switch {
	case err == nil:
		_, err = host.PutTable(table, false)
	case !errors.Is(err, gen.ErrTooLarge):
		host.Warn("%v", err)
		e.starting.ClaimTables(false)
		e.tables.free(int(number), nil)
		e.tables.mu.Lock()
		defer e.tables.mu.Unlock()
		e.tables.spoiled[int(number)] = fmt.Errorf("the f statement at %v failed: %w", ev.pos, err)
		return nil
	}
	return err
}
