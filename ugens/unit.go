// Package ugens says what a unit generator is. The built-in families live in the folders below it,
// and export nothing.
//
// Each use of an opcode in a note is one [Unit]. Init runs when the note starts; Process then handles
// any number of control periods in one call.
//
// One rule makes every way of running a piece give the same bytes: what a unit computes must not
// depend on how time is cut into calls, nor on whether an input is reported as constant. Units of
// different notes run at the same time, so a unit touches nothing but its own fields, its
// arguments and the tables that it asked for at init time.
package ugens

// Unit is one use of an opcode in one note.
type Unit interface {
	// Init runs at the start of the note, and again on the same unit for a reinit or a tied note.
	Init(*Init) error
	// Process writes every sample of every result. It does not allocate or change its inputs.
	Process(*Block)
}

// New makes a unit of a type whose zero value is ready for Init.
func New[T any, P interface {
	*T
	Unit
}]() Unit {
	return P(new(T))
}
