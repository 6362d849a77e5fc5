package source

import (
	"errors"
	"fmt"
	"strings"
)

// Diagnostic is one message about a piece.
type Diagnostic struct {
	Warning bool
	Pos     Pos
	Width   int // characters to underline; 0 underlines the word at Pos
	Message string
	Hint    string // the remedy, shown beside the caret
	Notes   []Note
}

// Note is a further line of a diagnostic, with a place of its own or none.
type Note struct {
	Pos     Pos
	Message string
}

// Errorf returns an error at pos.
func Errorf(pos Pos, format string, args ...any) *Diagnostic {
	return &Diagnostic{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

func (d *Diagnostic) Error() string {
	if d.Pos.File == nil {
		return d.Message
	}
	return d.Pos.String() + ": " + d.Message
}

// Diagnostics is what one phase has to say, in order.
type Diagnostics []*Diagnostic

// Failed reports whether any of them is an error.
func (ds Diagnostics) Failed() bool {
	for _, d := range ds {
		if !d.Warning {
			return true
		}
	}
	return false
}

func (ds Diagnostics) Error() string {
	lines := make([]string, len(ds))
	for i, d := range ds {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}

// Diagnose returns the diagnostics that err holds, or else one without a place.
func Diagnose(err error) Diagnostics {
	if several, ok := errors.AsType[Diagnostics](err); ok || err == nil {
		return several
	}
	if one, ok := errors.AsType[*Diagnostic](err); ok {
		return Diagnostics{one}
	}
	return Diagnostics{Errorf(Pos{}, "%v", err)}
}

// Recover turns a panic into a plain error. It must be deferred.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error: %v; the fault is fmrender's, so please report it with the piece", cause)
	}
}
