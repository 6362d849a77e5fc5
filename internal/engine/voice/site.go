package voice

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/audio/midi"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/ugens"
)

// site is one operation in one instance, and the builtin.Host of its unit. It moves with that unit to
// a part of the note, or to the note that resumes it.
type site struct {
	in *instance
	op *plan.Op
	*held
}

// held is what the unit of a site has opened or been given. Most have nothing.
type held struct {
	ports              []*mix.Port
	cells              []*cellLink
	nextPort, nextCell int // those that the running Init opens next
	recorder           *Recorder
	bytes              int64
	cleanups           []func()
	holder             *Voice // that lists it among its holders
}

// Host returns a host for work that belongs to no note, such as an f statement at pos, and the end of that work.
func (w *World) Host(worker *Worker, pos source.Pos, frame int64) (builtin.Host, func()) {
	v := &Voice{world: w, worker: worker, pass: starting, note: Note{Pos: pos, Struck: frame}}
	return &site{in: &instance{voice: v}, op: &plan.Op{Pos: pos}}, func() { v.End(false) }
}

func (s *site) open() *held {
	if s.held == nil {
		s.held = new(held)
	}
	return s.held
}

// hold makes the voice let go of the site's memory and cleanups when it ends.
func (s *site) hold() *held {
	if v := s.in.voice; s.open().holder != v {
		s.holder, v.holders = v, append(v.holders, s)
	}
	return s.held
}

func (s *site) letGo() {
	for _, cleanup := range s.cleanups {
		cleanup()
	}
	s.in.voice.world.Memory.Release(s.bytes)
	s.cleanups, s.bytes, s.holder = nil, 0, nil
}

func (s *site) scheduler() Scheduler { return s.in.voice.worker.Scheduler }

func (s *site) P(i int) (float64, string) { return s.in.field(i) }

func (in *instance) field(i int) (float64, string) {
	v := in.voice
	switch fields := in.fields(); {
	case i == 1 && in.nest == nil:
		return v.note.Rank.P1, ""
	case i == 3:
		in.exportP3()
		return v.P3, ""
	case i < 1:
		return 0, ""
	case i > len(fields.P):
		body := v.note.Body
		if in.nest != nil {
			body = v.world.Program.Instruments[int(fields.P[0])]
		}
		if defaults := body.Defaults; i <= len(defaults) {
			return defaults[i-1], ""
		}
		return 0, ""
	case fields.Strings != nil:
		return fields.P[i-1], fields.Strings[i-1]
	default:
		return fields.P[i-1], ""
	}
}

func (s *site) PCount() int             { return len(s.in.fields().P) }
func (s *site) Serial() int64           { return s.in.voice.note.Rank.Serial }
func (s *site) Key() midi.Key           { return s.in.voice.note.Key }
func (s *site) Tied() bool              { return s.in.voice.note.Tied && !s.Reiniting() }
func (s *site) Reiniting() bool         { return s.in.voice.pass == reiniting }
func (s *site) Start() int64            { return s.in.frame() }
func (s *site) ExtraTime() int          { return s.in.voice.Extra }
func (s *site) OnEnd(f func())          { h := s.hold(); h.cleanups = append(h.cleanups, f) }
func (s *site) Orchestra() ugens.Header { return s.in.voice.world.Header }
func (s *site) Halted() bool            { return s.in.voice.world.Halted.Load() }

func (s *site) Instrument(name string) (float64, error) { return s.in.voice.world.Program.Named(name) }

func (s *site) Defines(number float64) bool { return s.in.voice.world.Program.Defines(number) }

func (s *site) Song() (*midi.Song, func(float64) int64) {
	return s.in.voice.world.Song, s.in.voice.world.FrameOf
}

func (s *site) ExtendRelease(periods int) {
	if v := s.in.voice; v.pass == starting && !v.late {
		v.Extra = max(v.Extra, min(periods, v.world.MaxExtra))
	}
}

func (s *site) Hold() {
	if v := s.in.voice; v.pass == starting {
		v.Holds = true
	}
}

func (s *site) Random() *chance.Random {
	if v := s.in.voice; (v.pass == reiniting || v.late) && (!v.world.SharedRandom || !s.op.Draws()) {
		return v.ownRandom()
	}
	return s.scheduler().Random()
}

// ownRandom returns the note's own generators. A voice that can reinit gets them as it starts.
func (v *Voice) ownRandom() *chance.Random {
	if v.random == nil {
		v.random = v.worker.Scheduler.Random().ForNote()
	}
	return v.random
}

func (s *site) Alloc(count float64, what string) ([]float64, error) {
	if !(count >= 0) {
		return nil, fmt.Errorf("%s cannot have a size of %g", what, count)
	}
	if err := s.Reserve(8*count, what); err != nil {
		return nil, err
	}
	return make([]float64, int(count)), nil
}

func (s *site) Reserve(bytes float64, what string) error {
	h := s.hold()
	bytes = max(bytes, -float64(h.bytes))
	err := s.in.voice.take(bytes, what)
	if err == nil {
		h.bytes += int64(bytes)
	}
	return err
}

// take counts bytes against the memory limit. Notes that have ended may still be counted, unless an init pass asks.
func (v *Voice) take(bytes float64, what string) error {
	if v.pass == starting && v.worker.Scheduler != nil {
		return v.world.Memory.Take(bytes, what, v.worker.Scheduler.Reclaim)
	}
	return v.world.Memory.Take(bytes, what, nil)
}

// keep counts bytes for the rest of the render, and fails the running operation if they do not fit.
func (s *site) keep(bytes float64, what string) {
	if err := s.in.voice.take(bytes, what); err != nil && s.in.clock.Err == nil {
		s.in.clock.Err = Fatal(err)
	}
}

func (s *site) Keep(bytes float64, what string) { s.keep(bytes, what) }

func (s *site) Shared(key string, build func() (any, error)) (any, error) {
	values := &s.in.voice.world.values
	entry, ok := values.Load(key)
	if !ok {
		if entry, ok = values.LoadOrStore(key, new(sharedValue)); !ok {
			s.keep(float64(Overhead+len(key)), s.op.Name)
		}
	}
	shared := entry.(*sharedValue)
	shared.once.Do(func() { shared.value, shared.err = build() })
	return shared.value, shared.err
}

func (s *site) Strset(index int, text string) {
	s.scheduler().ClaimTables(false) // a reinit may read it, as it may any table
	s.keep(float64(s.in.voice.world.SetString(index, text)), "the numbered string")
}

func (s *site) Strget(index int) (string, bool) {
	w := s.in.voice.world
	w.mu.Lock()
	defer w.mu.Unlock()
	text, ok := w.strings[index]
	return text, ok
}

// printCost is how many steps of a loop a message counts as, so that an endless loop cannot fill the memory with text.
const printCost = 1 << 8

func (s *site) post(m Message) {
	v := s.in.voice
	if v.loops += printCost * int64(1+len(m.Text)>>8); v.late && m.Addition == nil {
		return
	}
	if m.Period = s.in.frame() / int64(v.world.Ksmps); v.pass != starting {
		m.Rank = v.note.Rank
	}
	*v.worker.Messages = append(*v.worker.Messages, m)
}

func (s *site) Print(text string) { s.post(Message{Text: text}) }

func (s *site) Warn(format string, args ...any) {
	s.post(Message{Warning: &source.Diagnostic{Warning: true, Pos: s.op.Pos, Message: fmt.Sprintf(format, args...)}})
}
