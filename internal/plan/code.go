// Package plan turns a checked instrument into something to run. It knows no audio.
//
// Library.Code lowers a body: variables become offsets into a note's memory, and every use of a
// global becomes an operation of its own. Its init pass is assembled into compact instructions.
//
// Once a note's init pass has run, its i-rate branches are decided. Code.Path gives the operations
// that remain, in text order, assembled to run period by period. That is the meaning of the note.
//
// Path.Wide gives the same result faster. It orders the path as a dataflow graph, in which each
// assignment is a new value with a buffer for many periods. Only the cycles of that graph, its
// k-rate branches and its reinit ranges still step, each as a region of the same instructions.
// Path.Split frees most branches and reinit ranges of that too. Joints mark the steps that several
// notes can take side by side, and Path.Ahead what a note that has to lead can still run wide.
// Path.Before and Path.After divide a path in two, so that only a part of it steps with other notes,
// and Path.Halve so that two threads share it.
package plan

import (
	"sync"
	"sync/atomic"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Code is a lowered body.
type Code struct {
	Body            *ir.Body
	Vars            []*Var
	Ops             []*Op
	Sites           []*Op // the operations that are run through a ugens.Block or a ugens.Init
	Links           int   // how many of those have effects
	Cells           []int // by slot: the global control values that it names
	Inputs, Outputs []*Var
	PFields         []*Var
	Leftovers       []*Var          // may hold what an earlier note left
	Memory          []float64       // a note's numbers before its init pass
	Scalars         int             // how many of those come before the audio signals
	InitFillsAudio  bool            // the init pass may write to a signal
	Objects         []*Var          // the local strings, arrays and f-signals, by At
	Init            []Instr         // the init pass
	Effects         builtin.Effects // of everything it can call; a mutable global counts as UsesBus
	Releases        bool            // something in it or its callees hears the note's release
	Function        bool            // it has work at init time alone, and remembers nothing from one call to the next
	Resumes         bool            // something there may ask for the unit of an ended note

	ksmps    int // the orchestra's
	traced   bool
	plays    bool    // something in it or its callees has work as the note plays
	initAt   []int32 // by operation: where its part of Init begins
	switches []*Op   // the jumps that the init pass decides
	mu       sync.Mutex
	paths    map[string]*Path
	recent   [7]atomic.Pointer[Path] // by their decisions; they spare calls in an init loop the lock
}

// Var is a variable of a lowered body.
type Var struct {
	Name   string
	Type   wire.Type
	At     int32 // into the note's numbers or objects; for a global object, its index
	Width  int32 // how many numbers it takes; 0 for an object
	Global bool  // only objects: global numbers are loaded and stored
	Fixed  bool  // it cannot change as the note plays
	Lent   bool  // an input or a view that shows another array, and is only read
	Shows  *Var  // of a view
	PField int
	Text   string // of a constant string

	id       int
	constant bool
	readOnly bool // of an input
}

// The operations that lowering adds to those of the orchestra.
const (
	LoadGlobal  = ir.TurnOff + 1 + iota // a global i- or k-value
	StoreGlobal                         // likewise
	FillGlobal                          // a global audio signal, at init time
	Receive                             // a signal from an earlier part of the note
	Pass                                // a signal for a later part
	View                                // an array or an f-signal for the next operation
)

// Op is a lowered operation.
type Op struct {
	Code          ir.Code
	When          ir.Pass
	Results, Args []*Var
	Pos           source.Pos
	Name          string // of the opcode or the operator
	Form          *builtin.Form
	Effects       builtin.Effects
	Kernel        ugens.Unit // a unit without state, for arithmetic and pure functions
	Audio         bool       // a result or an argument is an audio signal
	Given, Line   int
	Global        int
	Slot          int // of a load, a store, a Receive or a Pass: its link in the note
	Pipe          *Op // of a Receive or a Pass: the Pass
	Resumes       []Resume
	Callee        *Code
	Target        int
	Index, Site   int  // in Code.Ops and Code.Sites
	FirstCall     int  // of a call: the first site with the same callee
	Link          int  // numbers the sites that have effects, from 1
	InReinit      bool // a reinit can reach it

	access      builtin.Access // to the number or the signal Global, if it names one
	facts       builtin.Facts
	tapsElement bool  // it reads one element of a global array, through a cell
	reach       []*Op // of a Reinit: the init operations that it can run
}

func (v *Var) audio() bool { return v.Type == wire.Type{Kind: wire.A} }

// HasUnit reports whether each note makes a unit of its own for the operation.
func (o *Op) HasUnit() bool { return o.Form != nil && o.Form.New != nil }

func (o *Op) is(fact builtin.Facts) bool { return o.facts&fact != 0 }

// Draws reports whether the operation uses the shared random generators.
func (o *Op) Draws() bool { return o.is(builtin.Draws) }

// IndexesTable reports whether the engine may read or write a point of a table for the operation.
func (o *Op) IndexesTable() bool { return o.is(builtin.GetsPoint|builtin.SetsPoint) && !o.HasUnit() }

func (o *Op) hearsRelease() bool {
	return o.is(builtin.Releases) || o.Callee != nil && o.Callee.Releases
}

// loads and stores report whether the operation reads or writes through a link.
func (o *Op) loads() bool  { return o.Code == LoadGlobal || o.Code == Receive }
func (o *Op) stores() bool { return o.Code == StoreGlobal || o.Code == Pass }

func (o *Op) atInit() bool { return o.When&ir.AtInit != 0 }

// Plays reports whether the operation has work as the note plays.
func (o *Op) Plays() bool { return o.When&ir.AtPerf != 0 }

func (o *Op) jumps() bool {
	return o.Code == ir.Jump || o.Code == ir.JumpIf || o.Code == ir.JumpUnless
}
