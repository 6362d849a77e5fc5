package builtin

import (
	"io"

	"github.com/fmrender/fmrender/internal/audio/midi"

	"github.com/fmrender/fmrender/internal/wire"

	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

// Host is the engine as one note sees it. Unless a method says otherwise it is for init time.
type Host interface {
	NoteHost
	TableHost
	BusHost
	FileHost
	Conductor

	// Orchestra returns the header, with the orchestra's own ksmps.
	Orchestra() ugens.Header
	// Instrument returns the number of the instrument with that name, with any fraction in the name.
	Instrument(name string) (float64, error)
	// Defines reports whether there is an instrument with that number.
	Defines(number float64) bool
	// Print writes to the piece's text output, at init time or from a unit that Prints.
	Print(text string)
	// Warn reports a likely slip at the statement, once.
	Warn(format string, args ...any)
	// Alloc returns n zeros that count against the memory limit until the note ends or the unit
	// is initialised again. what names them in the error, as in "the delay line".
	Alloc(n float64, what string) ([]float64, error)
	// Reserve counts bytes against the limit as Alloc does, for memory that is not numbers. A negative
	// count gives back what the operation has reserved.
	Reserve(bytes float64, what string) error
	// Keep counts bytes against the limit for the rest of the render, and fails the note if they do not fit.
	Keep(bytes float64, what string)
	// Open finds a file beside the piece or on the search path.
	Open(name string) (io.ReadSeekCloser, error)
	// Shared returns the value kept under key for the whole render, made on first use.
	// Notes on several threads read it, so it must not change, or must lock itself.
	Shared(key string, build func() (any, error)) (any, error)
	// Random returns the generators that opcodes share: the piece's when a note starts, and the
	// note's own during a reinit. A unit that draws as it plays gets its Stream here.
	Random() *chance.Random
	// Song returns the MIDI file, or nil, and the way to find the frame of a message.
	Song() (song *midi.Song, frameOf func(seconds float64) int64)
	// Halted reports whether the render has been cancelled. Long work asks it now and then, and gives up.
	Halted() bool
	// Strset and Strget reach the numbered strings. Strset needs Conducts.
	Strset(index int, text string)
	Strget(index int) (string, bool)
}

// NoteHost tells a unit about its note.
type NoteHost interface {
	// P returns p-field n, from 1, or 0 past the last. For a string field, text is set and value is NaN.
	P(n int) (value float64, text string)
	PCount() int
	// Serial tells the note from every other of the render.
	Serial() int64
	// Key returns what started a MIDI note, and is zero for any other.
	Key() midi.Key
	Tied() bool
	Reiniting() bool
	// Start returns the frame of this init pass: where the note starts, is tied or reinits.
	Start() int64
	// ExtraTime returns the release time in control periods of the orchestra; ExtendRelease raises it.
	ExtraTime() int
	ExtendRelease(periods int)
	// Hold makes the note last until it is turned off.
	Hold()
	// Nest gives the next call of a body p-fields of its own, and the Nested buses for its output.
	Nest(Fields)
	// OnEnd registers work for the end of the note, such as closing a file.
	OnEnd(func())
}

// TableHost reaches the function tables. Number -1 is the built-in sine.
type TableHost interface {
	// Table returns a table to read, now and as the note plays.
	Table(number float64) (*ugens.Table, error)
	// TableForLater is Table for a caller that looks at no point at init time, and so need not wait
	// for the notes that record into it.
	TableForLater(number float64) (*ugens.Table, error)
	// TablePoint returns point index of a table as a cell to read, if notes may write tables as they
	// play, and otherwise nil. A unit that reads nothing else stays wide while they do.
	TablePoint(number float64, index int) Cell
	// ArrayPoint is TablePoint for an element of a global array. One that does not exist reads as wire.Unset.
	ArrayPoint(array *wire.Object, index float64) Cell
	// RecordableTable returns a table and the way to store in it. It needs Records.
	RecordableTable(number float64) (*ugens.Table, Recorder, error)
	// WritableTable returns a table to read and write. It needs WritesTables.
	WritableTable(number float64) (*ugens.Table, error)
	// AnyTable declares that the unit picks tables as it plays, and returns the way to find them.
	// With WritesTables it may write them too.
	AnyTable() func(number float64) (*ugens.Table, error)
	// PutTable installs t under t.Number, or under a free number if that is 0, and returns the
	// number. Notes that hold a table of that number see the new contents. A temporary table is
	// freed when the note ends. PutTable and FreeTable need WritesTables.
	PutTable(t *ugens.Table, temporary bool) (int, error)
	FreeTable(number int, atEnd bool) error
}

// Recorder stores samples in a table.
type Recorder interface {
	// Record stores each sample of x at the point that lies beside it in points. With guards, point 0
	// goes to the guard point too.
	Record(b *ugens.Block, x, points []float64, guards bool)
}

// Fields are p-fields from p1. A string field is NaN in P, with its text in Strings, which is
// nil or as long as P.
type Fields struct {
	P       []float64
	Strings []string
}

// Conductor starts, stops and counts notes. It serves forms that declare Conducts, at init time and as they play.
type Conductor interface {
	// Schedule queues the score statement kind, with p2 counted from now. It copies the fields.
	Schedule(kind byte, fields Fields) error
	// ScheduleText queues score statements given as text.
	ScheduleText(lines string) error
	// ScheduleScore queues a whole score, with its macros, loops and tempo.
	ScheduleScore(text string) error
	// Sent returns the handle of the latest event that was queued, and StopSent turns its note off.
	Sent() int64
	StopSent(handle int64)
	// Unschedule drops the queued notes of an instrument; with a fraction, those with exactly that p1.
	Unschedule(p1 float64)
	// Mute keeps the later notes of an instrument from starting, or lets them again.
	Mute(instrument int, muted bool)
	// Active counts the notes of an instrument, or of all for 0: those that sound or all so far.
	Active(instrument int, ever, withReleasing bool) int
	// Stop turns off notes of an instrument, chosen by the mode of turnoff2.
	Stop(instrument float64, mode int, release bool)
	// Limit caps the notes that an instrument plays at once; 0 lifts the cap.
	Limit(instrument, notes int)
	// Exit ends the render now.
	Exit()
}
