// Package builtin declares opcodes, and gives the built-in ones their way to the engine.
//
// An Opcode is a declaration: its signatures, a sentence, a line for each argument and an example. The
// checker, the planner, the error messages, the opcode listing and the reference all come from it.
// Package ugens has the rules that its units follow.
package builtin

import (
	"strings"

	"github.com/fmrender/fmrender/ugens"
)

// Opcode declares one opcode.
type Opcode struct {
	Name    string // a name that starts with # is used by the compiler alone
	Aliases []string
	Family  string // the heading in the reference, such as "filters"
	Doc     string // a sentence or two
	// Params has a line for each result and argument, with its meaning, unit and range:
	// "xcps: frequency in Hz, below sr/2". Several names may share a line, with commas between them.
	// A name that starts with x also stands for the same name at any other rate.
	Params string
	// Example is the body of an instrument that sounds for one second, in mono with 0dbfs = 1.
	// Where it contains "instr", it is a whole orchestra, and instrument 1 is played.
	Example string
	// Resumes names the arguments by which a note asks to go on from the unit of an ended note of its
	// instrument, with commas between them: "iskip" when that is not 0, "iphs<0" when it is negative.
	// Init then runs on that unit, as it does for a tied note.
	Resumes string
	Facts   Facts
	Own     bool   // not an opcode of Csound
	Forms   []Form // the first that fits the call is used
}

// Explain returns the line of Params for a result or an argument, or "".
func (op *Opcode) Explain(param string) (meaning string) {
	for line := range strings.Lines(op.Params) {
		names, text, _ := strings.Cut(line, ":")
		for name := range strings.SplitSeq(names, ",") {
			switch name = strings.TrimSpace(name); {
			case name == param:
				return strings.TrimSpace(text)
			case name == "x"+param[1:] && meaning == "":
				meaning = strings.TrimSpace(text)
			}
		}
	}
	return meaning
}

// Form is one signature of an opcode. Exactly one of New, Once and Func is set.
type Form struct {
	// Signature names the results and the arguments: "ares <- xamp, xcps, ifn=-1, iphs=0".
	// The first letter of a name gives its type: i, k, a, S or f; x for any of i, k and a;
	// T for a string or an i-value; U for any of S, i, k and a. A k argument takes an i-value too.
	// "[]" after a name makes it an array of any dimensions, "=number" makes it optional, and
	// "..." on the last result or argument allows any number of them, or none.
	Signature string
	Effects   Effects
	Assigns   []int // the arguments that are results too; they follow those that the form declares
	ByHops    *Form // takes the place of a source of sliding f-signals whose result meets an opcode that cannot slide

	New  func() ugens.Unit       // a unit, fresh for each note
	Once func(*ugens.Init) error // work at init time only
	// Func is a pure function of one number. Vector, if set, gives the same bits for a slice, even in place.
	Func   func(float64) float64
	Vector func(dst, x []float64)

	// Modulated, unless 0, is an argument that the unit adds Block.Offset to. If that argument is an
	// audio signal, it may also share its memory with the first result.
	Modulated   int
	Interleaver *Interleaver // optional, for an audio unit without effects that never fails as it plays
	Prelude     *Prelude     // optional
}

// Prelude is a unit that analyses some arguments of a form. Its results are audio signals, which that
// form's unit gets after its own arguments. Statements in a row that analyse the same values share one.
type Prelude struct {
	Name    string
	Form    Form // without a signature
	Args    []int
	Results int
}

// Interleaver runs units that wait for their own last sample side by side, so that they share the wait.
type Interleaver struct {
	// Process does the same as calling each unit in turn. They come from forms with this
	// Interleaver, and none needs another's result. Their blocks have the same frames and share their temporary buffers.
	Process func([]Call)
}

// Call is a unit and the block that it is to process.
type Call struct {
	Unit  ugens.Unit
	Block *ugens.Block
}

// Effects says what a form does besides computing its results. Reading a table needs no flag.
type Effects uint16

// The effects.
const (
	// Stepped units are handed one control period at a time. So is any unit with a string, array
	// or f-signal among its results, or with an argument of those types that changes as the note plays.
	Stepped Effects = 1 << iota
	// Updates marks results that keep their values between calls and may be written in part.
	// They may be arguments too. It implies Stepped.
	Updates
	// Prints marks a unit that writes text. It implies Stepped.
	Prints
	// UsesBus marks a form that opens ports, or reads or writes control cells.
	UsesBus
	// Sums marks, beside UsesBus, a unit that does nothing but add argument i to its port i. The
	// engine may do that itself, together with a multiplication.
	Sums
	// WritesTables marks a form that makes, frees or writes tables. It implies Stepped.
	WritesTables
	// Conducts marks a form that starts, stops or counts notes, or uses other state of the whole
	// piece. Its note runs in step with the scheduler. It implies Stepped.
	Conducts
	// Watches marks, beside Conducts, a form that stops or counts other notes as it plays.
	Watches
	// AssignsRest marks a form whose repeated last arguments are really results, which it Updates.
	AssignsRest
	// OpensLine, ReadsLine and ClosesLine mark delayr, its taps and delayw; see Init.Line.
	OpensLine
	ReadsLine
	ClosesLine
	// Records marks a unit that does nothing but store samples in one table, through a Recorder.
	Records
	// UsesFiles marks a form that writes files, or shares open ones with other notes. Its init code always
	// runs on the scheduler's thread.
	UsesFiles
)

// Facts is what the planner and the engine have to know about an opcode, beyond the effects of its forms.
type Facts uint16

// The facts.
const (
	// Releases marks a unit that calls Block.Release.
	Releases Facts = 1 << iota
	// Gets and Sets mark the indexing of an array or a signal. Argument 1 is the first index.
	Gets
	Sets
	// GetsPoint and SetsPoint mark "ires <- indx, ifn" and "<- isig, indx, ifn", which with no further
	// argument and a whole index inside the table do nothing but read or write that point.
	GetsPoint
	SetsPoint
	// Draws marks an opcode that uses the generators which Csound's opcodes share. Where a render shares
	// them too, its note steps with the scheduler.
	Draws
	// Exits marks an opcode that ends the piece.
	Exits
	// NumbersTable marks an opcode that makes a table, under a free number if argument 0 is 0.
	NumbersTable
	// SendsStatements marks an opcode whose argument 0 is the letter or the text of score statements.
	SendsStatements
	// Slides marks an opcode of the Spectral family that takes a sliding f-signal.
	Slides
)

// Spectral is the family of the opcodes that make and read f-signals.
const Spectral = "spectral"

// TableReader is a unit that can tell which part of its one table it is about to read. It stays
// wide while another note records into other parts.
type TableReader interface {
	// Points returns a run of points that covers all that b reads. It may start anywhere, and wraps round.
	Points(b *ugens.Block) (first, count int)
}

// Mapper is a unit without memory, whose one result depends on its first argument alone.
// Where several notes feed back through equal ones, a single call serves them all.
type Mapper interface {
	Map(dst, x []float64)
	MapsLike(other ugens.Unit) bool
}

// LineReader is a unit that reads a shared delay line. Where the line feeds back into itself,
// the loop runs as many frames at a time as its readers allow.
type LineReader interface {
	// Reach returns how many frames, at most, can be read ahead of the line's writer during b.
	Reach(b *ugens.Block) int
}
