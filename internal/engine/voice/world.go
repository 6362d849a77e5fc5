package voice

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin/written"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/ugens"
)

// World is what every voice of a render may reach, on any thread.
type World struct {
	ugens.Header
	Program      *ir.Program
	Tile         int     // frames in one call of a unit: whole periods
	MaxLoops     int64   // steps of one voice's loops without time advancing
	MaxDepth     int     // nested calls
	MaxExtra     int     // periods of release
	Solo         []int   // if set, only these instruments reach the output
	Stems        []int   // these add to output channels of their own too
	Guarded      bool    // a note fails where a NaN or an infinity leaves it
	Ceiling      float64 // the greatest sample that the output can hold, at full scale 1
	SharedRandom bool    // a unit that draws uses the piece's generators
	TapTables    bool    // some note may write a table as it plays

	Song    *midi.Song
	FrameOf func(seconds float64) int64 // of a message of the song

	Board     *mix.Board
	Globals   []Global
	FindTable func(number float64) (*mix.Table, error)
	Open      func(name string) (io.ReadSeekCloser, error)
	List      func(folder string) ([]string, error)
	Files     *written.Store
	UsesFiles bool             // some statement may write one
	Format    soundfile.Format // of the output
	Halted    atomic.Bool

	Memory  Budget
	values  sync.Map   // of *sharedValue
	mu      sync.Mutex // for Open and strings
	strings map[int]string
}

// Outputs returns the number of output buses: those of the mix, and then of each stem.
func (w *World) Outputs() int { return w.Channels * (1 + len(w.Stems)) }

// Global is one global variable, by its type.
type Global struct {
	Cell   *mix.Cell
	Bus    *mix.Bus
	Object *mix.Object
}

// Scheduler is what a voice may ask while it runs on the scheduler's thread. Only the scheduler's own
// worker has one, so nothing on the pool can reach it.
type Scheduler interface {
	// Conductor returns the way to start and stop notes for the statement at pos.
	Conductor(pos source.Pos) builtin.Conductor
	// TurnOff ends the note or begins its release, and returns the frame on which that begins, or Never.
	TurnOff() (releaseAt int64)
	// Predecessor returns the ended note whose state this one takes over, or nil. With atRest it waits until that has played.
	Predecessor(atRest bool) *Voice
	Random() *chance.Random

	// Sample waits until a value is up to date. Claim also waits until nothing has still to read it.
	Sample(*mix.Shared)
	Claim(*mix.Shared)
	// ClaimTables is Claim for the numbering of tables, or with contents for all that they hold.
	ClaimTables(contents bool)
	// Reclaim frees the memory of the notes that have ended.
	Reclaim()
	// Deliver waits until all that has been written so far has reached its file.
	Deliver()
	// Sounds reports whether the note with a serial lasts beyond a frame.
	Sounds(serial, frame int64) bool

	// Table is World.FindTable without the tables of notes that have ended.
	Table(number float64) (*mix.Table, error)
	PutTable(t *ugens.Table, temporary bool) (int, error)
	FreeTable(number int, atEnd bool) error
}

// Budget counts the memory that a piece asks for: notes, units, tables, arrays, strings and buses.
type Budget struct {
	Limit int64
	used  atomic.Int64
}

// Take counts bytes, if they fit. Before it refuses it calls reclaim, unless that is nil.
func (b *Budget) Take(bytes float64, what string, reclaim func()) error {
	over := func() bool { return bytes > 0 && !(float64(b.used.Load())+bytes <= float64(b.Limit)) }
	if over() && reclaim != nil {
		reclaim()
	}
	if over() {
		return fmt.Errorf("%s needs %.4g MB, which takes the piece over the memory limit of %d MB", what, bytes/(1<<20), b.Limit>>20)
	}
	b.used.Add(int64(bytes))
	return nil
}

// Release gives bytes back.
func (b *Budget) Release(bytes int64) { b.used.Add(-bytes) }

// Overhead is what a table, a bus, a cell or a string costs beyond its contents, in bytes.
const Overhead = 384

// BusBytes returns what a bus costs. Where one period is longer than a stretch would be, its streams count too.
func (w *World) BusBytes() float64 {
	const streams = 4
	if w.Ksmps > TileFrames {
		return Overhead + 8*float64(w.Ksmps)*(1+streams)
	}
	return Overhead + 8*float64(w.Ksmps)
}

// SetString stores a numbered string, and returns how many bytes that adds.
func (w *World) SetString(index int, text string) (bytes int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.strings == nil {
		w.strings = map[int]string{}
	}
	old, known := w.strings[index]
	if w.strings[index] = text; !known {
		return Overhead + len(text)
	}
	return len(text) - len(old)
}

type sharedValue struct {
	once  sync.Once
	value any
	err   error
}
