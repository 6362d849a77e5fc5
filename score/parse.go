package score

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

// defaultMaxEvents is far above what real scores hold.
const defaultMaxEvents = 5_000_000

// What else a score may use, for each event that it is allowed.
const (
	fieldsPerEvent = 16
	bytesPerEvent  = 200 // read again by loops and repeats
)

const (
	maxErrors   = 20
	maxWarnings = 10
)

// parseSpan reads the score in span. It returns a Score even when it fails.
func parseSpan(span source.Span, env source.Env, opts front.ScoreOptions) (*ir.Score, source.Diagnostics) {
	p := newParser(span, env, opts)
	p.run()
	return &p.score, p.said
}

// parseLines reads statements that an instrument sends. They keep their order and have no Pos.
// An e statement gives an End event whose p2 is the time until the end.
func parseLines(text string) ([]ir.Event, error) {
	p := newParser(source.Whole("scoreline", text), source.Env{}, front.ScoreOptions{})
	p.live = true
	p.run()
	for _, d := range p.said {
		if !d.Warning {
			_, _, line := d.Pos.Locate()
			return nil, fmt.Errorf("in the score line %q: %s", strings.TrimSpace(line), strings.TrimSuffix(d.Message+"; "+d.Hint, "; "))
		}
	}
	var events []ir.Event
	for _, section := range p.score.Sections {
		events = append(events, section.Events...)
	}
	for i := range events {
		events[i].Pos = source.Pos{}
	}
	return events, nil
}

type parser struct {
	reader
	opts   front.ScoreOptions
	live   bool // the statements come from an instrument
	source *source.Text
	score  ir.Score

	statement   statement // the one being read
	section     section
	spare       []float64 // room for p-fields
	noCarry     bool      // after C 0
	skipping    bool      // after x
	sorted      bool      // after w
	stopped     bool
	random      random
	expressions expressions

	events, fields int // so far

	said             source.Diagnostics
	reported         map[source.Pos]bool
	errors, warnings int
}

func newParser(span source.Span, env source.Env, opts front.ScoreOptions) *parser {
	opts.MaxEvents = min(cmp.Or(max(opts.MaxEvents, 0), defaultMaxEvents), 1<<31-1)
	p := &parser{opts: opts, random: defaultSeed, reported: map[source.Pos]bool{}}
	p.source, p.said = source.Expand(span, source.Score, env)
	p.text, p.stopped = p.source.Content, p.said.Failed()
	// Most scores have an event a line. Reserving that much spares a long one the copies of growing.
	p.section = newSection(make([]ir.Event, 0, min(strings.Count(p.text, "\n")+1, opts.MaxEvents)))
	return p
}

func (p *parser) run() {
	for !p.stopped {
		if p.nextLine() {
			p.readLine()
			continue
		}
		p.endStatement()
		p.endScore(len(p.text), 0)
	}
}

// readLine goes on with the open statement or starts another.
func (p *parser) readLine() {
	line := p.line
	i := skipBlanks(line, 0)
	switch {
	case i == len(line) || line[i] == 'c':
	case line[i] == '{' || line[i] == '}':
		p.brace(i)
	case p.skipping && line[i] != 's' && line[i] != 'e':
	case p.statement.letter != 0 && continues(line[i:]):
		p.readFields(i)
	default:
		p.endStatement()
		p.beginStatement(i)
	}
}

func (p *parser) beginStatement(i int) {
	letter := p.line[i]
	word := letterCount(p.line[i:]) > 1
	switch {
	case letter == 's' || letter == 'e':
		p.readEnding(i)
	case letter == 'x':
		p.skipping = true
		if word {
			p.warn(p.offset(i), "this line starts with x, so the rest of the section is skipped", "start a comment with ;")
		}
	case letter == 'm':
		p.mark(i)
	case letter == 'n':
		p.replay(i)
	case word || !strings.ContainsRune("ifaqdtbBvCyrw", rune(letter)):
		p.strayLine(i)
	case letter == 'r':
		p.repeat(i)
	default:
		p.statement = statement{letter: letter, at: p.offset(i), fields: p.statement.fields[:0]}
		if p.readFields(i + 1); strings.ContainsRune("bBvCy", rune(letter)) {
			p.endStatement()
		}
	}
}

// readEnding obeys s or e. Like Csound, it takes any word that starts with one of them.
func (p *parser) readEnding(i int) {
	at, word := p.offset(i), p.line[i:i+letterCount(p.line[i:])]
	if !slices.Contains([]string{"s", "sec", "sect", "section", "e", "end", "endin"}, word) {
		what := map[byte]string{'s': "section", 'e': "score"}[word[0]]
		p.warn(at, fmt.Sprintf("this line starts with %c, so it ends the %s", word[0], what), "start a comment with ;")
	}
	length, next, timed := p.readCount(i + 1)
	second, _, twice := p.readCount(next)
	switch {
	case p.live && twice:
		length = second
	case timed && skipBlanks(p.line, i+1) == i+1:
		p.warn(at, "as in Csound, a time that touches its letter is ignored", fmt.Sprintf("write %s %g to last until beat %[2]g", word, length))
		length = 0
	case twice && length == 0 && second > 0:
		p.warn(at, "as in Csound, only the first number counts here", fmt.Sprintf("write %s %g to last until beat %[2]g", word, second))
	}
	p.skipping = false
	if word[0] == 's' {
		if len(p.section.events) == 0 && p.section.length == 0 {
			length = p.ignoreLength(at, length, "in a section without events")
		}
		p.endPass(at, length)
		return
	}
	if p.live {
		p.add(ir.Event{Kind: ir.End, P: []float64{0, length, 0}}, 0, at)
	}
	p.endScore(at, length)
}

func (p *parser) ignoreLength(at int, length float64, where string) float64 {
	if length > 0 {
		p.warn(at, "as in Csound, this time is ignored "+where, fmt.Sprintf("for a pause, put f0 %g before it", length))
	}
	return 0
}

func (p *parser) fail(at int, message, hint string) {
	p.report(&source.Diagnostic{Pos: p.source.Pos(at), Message: message, Hint: hint}, p.source.CallSite(at))
}

func (p *parser) warn(at int, message, hint string) {
	p.report(&source.Diagnostic{Warning: true, Pos: p.source.Pos(at), Message: message, Hint: hint}, p.source.CallSite(at))
}

// report keeps one message for each place, however often a loop passes it.
func (p *parser) report(d *source.Diagnostic, call source.Pos) {
	if p.stopped || d.Warning && p.warnings > maxWarnings || p.reported[d.Pos] && (d.Warning || p.errors > 0) {
		return
	}
	p.reported[d.Pos] = true
	if call != d.Pos {
		d.Notes = []source.Note{{Pos: call, Message: "in the macro called here"}}
	}
	if !d.Warning {
		p.errors++
		p.stopped = p.errors >= maxErrors
	} else if p.warnings++; p.warnings > maxWarnings {
		d = &source.Diagnostic{Warning: true, Message: "the score has more warnings than are shown"}
	}
	p.said = append(p.said, d)
}

// tooMuch stops at a limit that front.ScoreOptions.MaxEvents sets.
func (p *parser) tooMuch(at int, what string, limit int) {
	p.fail(at, fmt.Sprintf("the score has too many %s: the limit is %d", what, limit), "if that is meant, raise it with --limit events=N")
	p.stopped = true
}
