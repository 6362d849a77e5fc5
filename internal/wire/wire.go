// Package wire holds the storage that connects units: the types of values, arguments, objects and the
// clock of a call. The engine fills it in, and package ugens shows a unit its public side.
package wire

import "math"

// Kind is the letter that gives a value its type.
type Kind byte

// The kinds of value. The last three occur only in signatures.
const (
	I Kind = 'i' // a number set at init time
	K Kind = 'k' // one number a control period
	A Kind = 'a' // one number a frame
	S Kind = 'S' // a string
	F Kind = 'f' // a stream of spectra
	X Kind = 'x' // I, K or A
	T Kind = 'T' // S or I
	U Kind = 'U' // S, I, K or A
)

// Type is the type of a variable or a parameter.
type Type struct {
	Kind  Kind
	Array bool
}

// Numeric reports whether a value of this type is a plain number or signal, not an Object.
func (t Type) Numeric() bool { return !t.Array && (t.Kind == I || t.Kind == K || t.Kind == A) }

// Arg is the storage of one argument or result.
type Arg struct {
	Type   Type
	Fixed  bool      // it cannot change as the note plays, not even by reinit
	Data   []float64 // numbers
	Object *Object   // strings, arrays and f-signals
}

// Setup is the inside of a ugens.Init.
type Setup struct {
	Host          any // a builtin.Host, which lies above this package
	Args, Results []Arg
	Given         int  // how many arguments the piece wrote
	Audio         bool // the unit runs at the audio rate: a result or an argument is an audio signal
	MaxBlock      int  // no Block has more frames than this
	// Line is shared by a delayr, its taps and its delayw. The writer may run before its readers,
	// up to MaxBlock frames ahead of them, so each places itself by Block.Frame.
	Line *any
}

// Kind returns the kind of the value that the piece gave as argument i: I, K, A, S or F.
func (s *Setup) Kind(i int) Kind { return s.Args[i].Type.Kind }

const unsetBits = 0x7ff8_0000_0bad_cafe

// Unset returns the NaN that stands where no value was given. No arithmetic makes it.
func Unset() float64 { return math.Float64frombits(unsetBits) }

// IsUnset reports whether x is Unset.
func IsUnset(x float64) bool { return math.Float64bits(x) == unsetBits }
