package engine

import (
	"cmp"
	"io"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin/written"

	"github.com/fmrender/fmrender/internal/source"
)

// Options say how to run a piece. The zero value runs it on all cores with exact timing.
type Options struct {
	Threads      int  // 0 uses every core
	Lockstep     bool // period by period on one thread: the reference
	Eager        bool // halve notes whether or not that pays: for tests
	BlockTiming  bool // round starts and ends to control periods
	KeepGoing    bool // drop a note that fails, and warn
	SharedRandom bool // notes draw from Csound's shared generators, in its order

	Seed    uint32         // stands in for the clock; 0 picks one
	Solo    []int          // if set, only these instruments reach the output
	Stems   []int          // what each of these instruments adds to the output follows it, in channels of its own
	Frames  int64          // if set, stop after this many frames
	Ceiling float64        // if set, a greater sample is a failure
	Strings map[int]string // as by strset
	Limits  Limits
	MIDI    MIDI

	// Input opens the sound that the input opcodes read, at the orchestra's rate and with its input
	// channels. It may be called again, to trace a failure. Without it the input is silent.
	Input func() (Input, error)
	Open  func(name string) (io.ReadSeekCloser, error)
	List  func(folder string) ([]string, error)
	// Place takes the files that the piece writes. Without it they last as long as the render.
	Place  written.Place
	Format soundfile.Format // of the output, for the files that follow it
	Print  io.Writer        // the text that the piece prints
	Warn   func(*source.Diagnostic)
}

// MIDI says how to play a MIDI file beside the score. Without a score, the piece lasts as long as the song.
type MIDI struct {
	Song   *midi.Song // nil for none
	Pos    source.Pos // for messages about its notes
	Ends   bool       // the piece ends with the song, whatever the score says
	Fields KeyFields
}

// KeyFields are the p-fields that get the key and the velocity of a MIDI note, in several measures; 0 for none.
type KeyFields struct{ Key, Hertz, Octave, PitchClass, Velocity, Amplitude int }

// Input is a sound to read in order.
type Input interface {
	// Read fills the channels, full scale 1, and returns the frames read: fewer only at the end.
	Read(channels [][]float64) (int, error)
	io.Closer
}

// Sink takes the next frames, a slice a channel, at full scale 1. It may change the slices but not keep them.
// Calls come in order, one at a time, from any goroutine.
type Sink func(channels [][]float64) error

// Limits bound what a piece may ask for. A zero field takes its default.
type Limits struct {
	Seconds float64 // length of the piece
	Memory  int64   // bytes of notes, tables, delay lines, arrays, strings and buses
	Notes   int     // notes at once
	Events  int     // events waiting, and events started without time advancing
	Loops   int64   // steps of one note's loops without time advancing
	Written int64   // bytes in the files that the piece writes
	Depth   int     // nested calls of user-defined opcodes
}

// DefaultLimits are far above what real pieces use.
var DefaultLimits = Limits{Seconds: 24 * 3600, Memory: 1 << 30, Notes: 100_000, Events: 5_000_000, Loops: 200_000_000, Depth: 10_000, Written: 16 << 30}

// Result describes a finished render.
type Result struct {
	Frames int64
	Notes  int64
	Peaks  []float64 // by channel, full scale 1
	Seed   uint32    // the seed used, if the piece asked for one from the clock; else 0
}

func (l Limits) withDefaults() Limits {
	d := DefaultLimits
	return Limits{
		Seconds: cmp.Or(l.Seconds, d.Seconds), Memory: cmp.Or(l.Memory, d.Memory), Notes: cmp.Or(l.Notes, d.Notes),
		Events: cmp.Or(l.Events, d.Events), Loops: cmp.Or(l.Loops, d.Loops), Depth: cmp.Or(l.Depth, d.Depth),
		Written: cmp.Or(l.Written, d.Written),
	}
}
