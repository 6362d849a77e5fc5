// Package ir holds a checked orchestra: flat lists of three-address operations, each of which says in
// which pass it runs. Package orchestra makes them, and package plan orders them.
package ir

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Program is a checked orchestra.
type Program struct {
	Header      ugens.Header
	Globals     []*Var
	Setup       *Body          // the statements outside instruments; only its init pass runs
	Instruments map[int]*Body  // several numbers may share a body
	Names       map[string]int // the numbers of named instruments
}

// Body is an instrument, or a user-defined opcode that was not inlined, as a flat list of operations.
type Body struct {
	Name string
	Pos  source.Pos
	Vars []*Var // locals, p-fields, constants and temporaries
	Code []Op
	// Inputs are filled from the arguments of CallUser before each pass, and Outputs are copied
	// to its results afterwards: i-values at init time, a-values as the note plays, and the
	// rest at both times. The body never assigns to an input.
	Inputs, Outputs []*Var
	Lines           int       // how many delay lines the operations number
	Defaults        []float64 // p-fields from p1, as pset gives them
	// Lacks has an error for each use of an opcode of Csound that is missing here. Such an
	// instrument has no code but a failure, which matters only if it is played.
	Lacks source.Diagnostics
}

// Var is a variable or a constant.
type Var struct {
	Name   string // empty for a temporary or a constant
	Type   wire.Type
	Index  int // in Program.Globals if Global, else in Body.Vars
	Global bool
	PField int // n for the i-value pn; a body has one Var for each, and may assign to it
	Const  bool
	Value  float64 // of a constant number
	Text   string  // of a constant string
}

// Pass says when an operation runs.
type Pass uint8

// The passes.
const (
	AtInit Pass = 1 << iota // when the note starts or is tied, and in a reinit
	AtPerf                  // in every control period
)

// Op is one operation. Its operands are any variables, globals included; a result may be an argument too.
type Op struct {
	Code    Code
	When    Pass
	Results []*Var
	Args    []*Var
	Pos     source.Pos

	Opcode *builtin.Opcode // Call
	Form   *builtin.Form   // Call
	Given  int             // Call: how many arguments the piece wrote; defaults follow as constants
	Line   int             // Call: the delay line, from 1, of a form that opens, reads or closes one
	Callee *Body           // CallUser
	Target int             // jumps and Reinit: an index into Code, or len(Code) for the end
}

// Code is the kind of an operation.
type Code uint8

// The operations. Arithmetic takes numbers of any rate up to that of its result. Comparisons and
// logic give 0 or 1, as i- or k-values.
const (
	// Copy assigns a number to one of any rate, or an object to one of its kind. An audio
	// signal copied to a control value gives the first frame of the period.
	Copy Code = iota
	Add
	Sub
	Mul
	Div
	Mod
	Pow
	BitAnd
	BitOr
	BitXor
	ShiftLeft
	ShiftRight
	Less
	LessEqual
	Equal
	NotEqual
	And
	Or
	Select     // Args[0] != 0 ? Args[1] : Args[2], for numbers
	Accumulate // Results[0] += Args[0], for a global audio signal

	Call     // a built-in opcode: Once at init time, New at both, Func as When says
	CallUser // a user-defined opcode with a state of its own
	SetKsmps // at init time, in a callee: the local ksmps is Args[0], or unchanged for 0

	Jump
	JumpIf     // if Args[0] != 0
	JumpUnless // if Args[0] == 0
	Reinit     // run the init pass from Target up to an EndReinit or the end
	EndReinit  // rireturn; its When is AtInit
	TurnOff
)
