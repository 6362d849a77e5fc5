package score

import (
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
)

// Diagnostic is one message about a score, an orchestra or a render.
type Diagnostic struct {
	Warning      bool
	File         string // empty if the message has no place
	Line, Column int    // from 1, in characters
	Message      string
	Hint         string       // the remedy, if one is known
	Notes        []Diagnostic // further facts, such as the note of the score that failed

	text string
}

// String returns the message as the command shows it, with the line of the piece and a caret.
func (d Diagnostic) String() string {
	if d.text == "" {
		return d.summary()
	}
	return d.text
}

func (d Diagnostic) summary() string {
	if d.File == "" {
		return d.Message
	}
	return fmt.Sprintf("%s:%d:%d: %s", d.File, d.Line, d.Column, d.Message)
}

// Diagnostics is the error for faults in a piece. It holds the warnings found with them too.
type Diagnostics []Diagnostic

// Error returns a line for each.
func (ds Diagnostics) Error() string {
	lines := make([]string, len(ds))
	for i, d := range ds {
		lines[i] = d.summary()
	}
	return strings.Join(lines, "\n")
}

func placed(pos source.Pos, message string) Diagnostic {
	d := Diagnostic{Message: message}
	if d.Line, d.Column, _ = pos.Locate(); pos.File != nil {
		d.File = pos.File.Name
	}
	return d
}

func export(said source.Diagnostics) (ds Diagnostics) {
	for _, s := range said {
		d := placed(s.Pos, s.Message)
		d.Warning, d.Hint, d.text = s.Warning, s.Hint, strings.TrimSuffix(s.Render(false), "\n")
		for _, note := range s.Notes {
			d.Notes = append(d.Notes, placed(note.Pos, note.Message))
		}
		ds = append(ds, d)
	}
	return ds
}
