package voice

import (
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// tableUse is a table that the unit of a site reads or writes as it plays.
type tableUse struct {
	table  *mix.Table
	site   *site
	writes bool
}

// find returns a table. An init pass that may look at its points waits until they are up to date.
func (s *site) find(number float64, looks bool) (*mix.Table, error) {
	v := s.in.voice
	scheduler := v.worker.Scheduler
	if scheduler == nil {
		return v.world.FindTable(number)
	}
	t, err := scheduler.Table(number)
	if err == nil && looks && v.pass == starting {
		scheduler.Sample(&t.Shared)
		if s.op.IndexesTable() {
			v.worker.readable.add(t)
		}
	}
	return t, err
}

// declares reports whether what the running init code opens is used as the note plays, and is not yet known.
func (s *site) declares() bool { return s.in.voice.pass == starting && s.op.HasUnit() }

func (s *site) use(t *mix.Table, writes bool) *ugens.Table {
	if !s.declares() {
		return &t.Table
	}
	v, use := s.in.voice, tableUse{t, s, writes}
	for i := len(v.tables) - 1; i >= 0 && (v.note.Tied || v.tables[i].site == s); i-- {
		if v.tables[i] == use {
			return &t.Table
		}
	}
	v.tables = append(v.tables, use)
	return &t.Table
}

func (s *site) read(number float64, looks bool) (*ugens.Table, error) {
	t, err := s.find(number, looks)
	if err != nil {
		return nil, err
	}
	return s.use(t, false), nil
}

func (s *site) Table(number float64) (*ugens.Table, error)         { return s.read(number, true) }
func (s *site) TableForLater(number float64) (*ugens.Table, error) { return s.read(number, false) }

func (s *site) TablePoint(number float64, index int) builtin.Cell {
	if !s.in.voice.world.TapTables || s.op.InReinit || s.in.inReinit {
		return nil
	}
	t, err := s.find(number, false)
	if err != nil || t.Temporary || index < 0 || index >= t.Len() {
		return nil
	}
	return s.point(t, nil, index)
}

func (s *site) WritableTable(number float64) (*ugens.Table, error) {
	t, err := s.find(number, true)
	if err != nil {
		return nil, err
	}
	s.scheduler().Claim(&t.Shared)
	s.scheduler().ClaimTables(false)
	if v := s.in.voice; v.pass == starting && s.op.IndexesTable() {
		v.worker.writable.add(t)
	}
	return s.use(t, true), nil
}

func (s *site) RecordableTable(number float64) (*ugens.Table, builtin.Recorder, error) {
	t, err := s.find(number, false)
	if err != nil {
		return nil, nil, err
	}
	s.open().recorder = &Recorder{table: t, ksmps: s.in.voice.world.Ksmps}
	return s.use(t, true), s.recorder, nil
}

func (s *site) AnyTable() func(float64) (*ugens.Table, error) {
	switch v, writes := s.in.voice, s.op.Effects&builtin.WritesTables != 0; {
	case s.declares():
		v.AnyTable, v.Exclusive = true, v.Exclusive || writes
	case writes:
		s.scheduler().ClaimTables(true)
	}
	return func(number float64) (*ugens.Table, error) {
		t, err := s.find(number, true)
		if err != nil {
			return nil, err
		}
		return &t.Table, nil
	}
}

func (s *site) PutTable(t *ugens.Table, temporary bool) (int, error) {
	s.in.voice.loops += int64(len(t.Data))
	return s.scheduler().PutTable(t, temporary)
}

func (s *site) FreeTable(number int, atEnd bool) error {
	s.in.voice.worker.closeTables()
	return s.scheduler().FreeTable(number, atEnd)
}

// Recorder is a unit's way to store samples in a table.
type Recorder struct {
	table   *mix.Table
	ksmps   int
	journal *mix.Journal // nil while its voice leads
	start   int64
}

// Keep makes the recorder keep a journal of the stretch that begins at start, or none for nil.
func (r *Recorder) Keep(journal *mix.Journal, start int64) { r.journal, r.start = journal, start }

// Record implements builtin.Recorder.
func (r *Recorder) Record(b *ugens.Block, x, points []float64, guards bool) {
	data := r.table.Data
	frame := int(b.Frame() - r.start)
	period, left := frame/r.ksmps, r.ksmps-frame%r.ksmps
	store := func(point int, x float64) {
		if r.journal == nil {
			data[point] = x
		} else {
			r.journal.Store(period, point, x)
		}
	}
	for i, point := range points {
		if store(int(point), x[i]); guards && point == 0 {
			store(len(data)-1, x[i])
		}
		if left--; left == 0 {
			period, left = period+1, r.ksmps
		}
	}
}

// Watch is how a reader follows a table that another voice records into.
type Watch struct {
	Journal *mix.Journal
	Start   int64       // the frame on which its periods begin
	Behind  bool        // the reader plays after the writer in each period
	Lock    *sync.Mutex // held to wind any journal of the stretch
}

type watch struct {
	Watch
	op *plan.Op
}

// Watch makes an operation follow a journal for one job.
func (v *Voice) Watch(op *plan.Op, w Watch) { v.watches = append(v.watches, watch{w, op}) }

// playWatched runs a unit of the root. If it is about to read points that change in the stretch, it
// steps, and sees the table of each period.
func (in *instance) playWatched(op *plan.Op, t *tile, frames wire.Range, b *ugens.Block) {
	v, unit := in.voice, in.units[op.Site]
	var dirty []*watch
	for i := range v.watches {
		w := &v.watches[i]
		if reader, tells := unit.(builtin.TableReader); w.op == op && (!tells || w.Journal.Touches(reader.Points(b))) {
			dirty = append(dirty, w)
		}
	}
	if dirty == nil {
		unit.Process(b)
		return
	}
	if v.worker.lock == nil { // it is kept for the whole job, lest two readers wind against each other
		v.worker.lock = dirty[0].Lock
		v.worker.lock.Lock()
	}
	ksmps := in.clock.Ksmps
	for lo, hi := frames.Lo, 0; lo < frames.Hi && in.clock.Err == nil; lo = hi {
		hi = min(lo-lo%ksmps+ksmps, frames.Hi)
		for _, w := range dirty {
			period := (int(t.origin-w.Start) + lo) / ksmps
			if w.Behind {
				period++
			}
			w.Journal.Wind(period)
		}
		in.setClock(t, wire.Range{Lo: lo, Hi: hi})
		unit.Process(b)
	}
}
