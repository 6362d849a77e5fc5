// Package score parses Csound scores and builds them from values. Package render plays them.
//
// After its macros are expanded, the text is read a line at a time, with loops and repeats as jumps
// within it, so the cost is linear in the events produced. Carries are worked out as each statement
// ends. At the end of a section its events are sorted, ramps and np/pp references are filled in, and
// beats become seconds.
//
// Old scores are full of stray text that Csound passes over. It is passed over here too, with a
// warning, unless it is plainly a number that was meant to count.
package score

import (
	"io"
	"io/fs"
	"maps"
	"slices"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

func init() {
	front.ParseScore, front.ParseLines, front.FormatScore = parseSpan, parseLines, format
	front.Export = func(said source.Diagnostics) error { return export(said) }
	front.EventsOf = func(s any, names map[string]int) *ir.Score { return s.(*Score).sortedFor(names) }
}

// Score is a checked score. It never changes.
type Score struct {
	events   *ir.Score
	warnings Diagnostics
	// read reads it again. Notes that start together are sorted by instrument, and only an orchestra knows the numbers of named ones.
	read func(front.ScoreOptions) (*ir.Score, source.Diagnostics)
}

// Options say how to parse a score.
type Options struct {
	Macros map[string]string
	Files  fs.FS // where #include looks; nil refuses it
}

// Parse reads the text of a score, which diagnostics call "score.sco". Faults are returned as [Diagnostics].
func Parse(text string, options Options) (*Score, error) {
	file, err := source.Decode("score.sco", []byte(text))
	if err != nil {
		return nil, export(source.Diagnose(err))
	}
	env := front.Env(maps.Clone(options.Macros), options.Files)
	return newScore(func(o front.ScoreOptions) (*ir.Score, source.Diagnostics) {
		return parseSpan(source.Span{File: file, End: len(file.Text)}, env, o)
	})
}

func newScore(read func(front.ScoreOptions) (*ir.Score, source.Diagnostics)) (_ *Score, err error) {
	defer source.Recover(&err)
	events, said := read(front.ScoreOptions{})
	if said.Failed() {
		return nil, export(said)
	}
	return &Score{events, export(said), read}, nil
}

func (s *Score) sortedFor(names map[string]int) *ir.Score {
	named := func(section ir.Section) bool {
		return slices.ContainsFunc(section.Events, func(e ir.Event) bool { return e.Strings != nil && e.Strings[0] != "" })
	}
	if !slices.ContainsFunc(s.events.Sections, named) {
		return s.events
	}
	events, said := s.read(front.ScoreOptions{Seed: s.events.Seed, Instruments: func(name string) float64 { return float64(names[name]) }})
	if said.Failed() { // an included file has gone
		return s.events
	}
	return events
}

// Seconds returns the length of the score. Releases, and notes that instruments start, may add to it.
func (s *Score) Seconds() float64 { return s.events.Seconds() }

// Warnings returns the likely slips in the score.
func (s *Score) Warnings() Diagnostics { return slices.Clone(s.warnings) }

// Format writes a plain score that plays the same: one statement a line, in order, in seconds.
func (s *Score) Format(w io.Writer) error { return format(w, s.events) }
