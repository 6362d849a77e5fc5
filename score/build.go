package score

import (
	"fmt"
	"maps"
	"math"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

// Event is one statement of a score that is built from values.
type Event struct {
	kind    ir.Kind
	numbers []float64
	texts   map[int]string // by p-field
}

// Note returns an i statement. Times are in seconds, and fields are p4 and on.
func Note(instrument, start, duration float64, fields ...float64) Event {
	return Event{kind: ir.Note, numbers: append([]float64{instrument, start, duration}, fields...)}
}

// Table returns an f statement, which fills a table by a GEN routine.
func Table(number int, time float64, size, routine int, arguments ...float64) Event {
	return Event{kind: ir.Table, numbers: append([]float64{float64(number), time, float64(size), float64(routine)}, arguments...)}
}

// WithText returns the event with a string in one of its p-fields, counted from 1: the name of an
// instrument in p1, say, or that of a file.
func (e Event) WithText(field int, text string) Event {
	texts := map[int]string{}
	maps.Copy(texts, e.texts)
	texts[field], e.texts = text, texts
	return e
}

// New builds a score of one section from events in any order. It is checked as a parsed one is: faults
// are returned as [Diagnostics], whose Line counts the events from 1.
func New(events ...Event) (*Score, error) {
	var b builder
	for i, e := range events {
		if problem := b.write(e); problem != "" {
			return nil, Diagnostics{{File: builtName, Line: i + 1, Column: 1, Message: problem}}
		}
	}
	span := source.Whole(builtName, b.text.String())
	return newScore(func(o front.ScoreOptions) (*ir.Score, source.Diagnostics) {
		p := newParser(span, source.Env{}, o)
		p.noCarry = true
		p.run()
		b.restore(&p.score)
		return &p.score, p.said
	})
}

const builtName = "built score"

// builder writes events as text. A string from p4 on is written as its number, so that no character of it can mean anything.
type builder struct {
	text    strings.Builder
	strings []string
}

func (b *builder) write(e Event) (problem string) {
	if e.kind == 0 {
		return "the event is empty; make it with Note or Table"
	}
	for field := range e.texts {
		if field < 1 || field > len(e.numbers) {
			return fmt.Sprintf("WithText names p%d, but the event has p1 to p%d", field, len(e.numbers))
		}
	}
	b.text.WriteByte(byte(e.kind))
	for i, x := range e.numbers {
		switch text, isText := e.texts[i+1]; {
		case isText && i >= firstFreeField:
			fmt.Fprintf(&b.text, ` "%d"`, len(b.strings))
			b.strings = append(b.strings, text)
		case isText && strings.ContainsAny(text, "\"\\$\n\r"):
			return fmt.Sprintf("p%d cannot be %q", i+1, text)
		case isText:
			fmt.Fprintf(&b.text, ` "%s"`, text)
		case math.IsNaN(x) || math.IsInf(x, 0):
			return fmt.Sprintf("p%d is %g, but must be a finite number", i+1, x)
		default:
			b.text.WriteString(" " + strconv.FormatFloat(x, 'g', -1, 64))
		}
	}
	b.text.WriteByte('\n')
	return ""
}

// firstFreeField is the index of p4.
const firstFreeField = 3

func (b *builder) restore(s *ir.Score) {
	for _, section := range s.Sections {
		for _, e := range section.Events {
			for i := firstFreeField; i < len(e.Strings); i++ {
				if n, err := strconv.Atoi(e.Strings[i]); err == nil {
					e.Strings[i] = b.strings[n]
				}
			}
		}
	}
}
