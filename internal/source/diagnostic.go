package source

import (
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
