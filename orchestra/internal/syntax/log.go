package syntax

import (
	"slices"

	"github.com/fmrender/fmrender/internal/source"
)

const maxErrors = 20

// Log collects the errors that the parser and the checker find in a text.
type Log struct {
	Text   *source.Text
	Errors source.Diagnostics
}

// Entry is an error in the log, to which a hint and notes may be added.
type Entry source.Diagnostic

// Full reports whether the log takes no more errors.
func (l *Log) Full() bool { return len(l.Errors) >= maxErrors }

// Report logs an error at an offset into the text.
func (l *Log) Report(offset, width int, format string, args ...any) *Entry {
	d := l.Place(offset, width, format, args...)
	l.Add(d)
	return (*Entry)(d)
}

// Place makes an error at an offset into the text, without logging it.
func (l *Log) Place(offset, width int, format string, args ...any) *source.Diagnostic {
	d := source.Errorf(l.Text.Pos(offset), format, args...)
	d.Width = width
	if use := l.Text.CallSite(offset); use != d.Pos {
		d.Notes = []source.Note{{Pos: use, Message: "in the macro that is used here"}}
	}
	return d
}

// Add logs an error, unless it is there already or the log is full.
func (l *Log) Add(d *source.Diagnostic) {
	if !l.Full() && !slices.ContainsFunc(l.Errors, func(old *source.Diagnostic) bool { return old.Pos == d.Pos && old.Message == d.Message }) {
		l.Errors = append(l.Errors, d)
	}
}
