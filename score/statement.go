package score

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/fmrender/fmrender/internal/ir"
)

// instrument is what a note carries from: p1 without its fraction.
type instrument struct {
	number float64
	name   string
}

func instrumentOf(e *ir.Event) instrument {
	if e.Strings != nil && math.IsNaN(e.P[0]) {
		name, _, _ := strings.Cut(e.Strings[0], ".")
		return instrument{name: name}
	}
	return instrument{number: math.Trunc(e.P[0])}
}

// precedent is the latest note of an instrument.
type precedent struct {
	ir.Event
	follows bool // its p2 was +, which carries
	serial  int32
	shown   int // how many of its fields the instrument gets
}

func (p *parser) endStatement() {
	s := &p.statement
	if p.sorted && strings.ContainsRune("ifaq", rune(s.letter)) {
		// A sorted score gives p2 and p3 twice: in beats, then in seconds.
		for _, beats := range []int{1, 2} {
			if len(s.fields) > beats+1 {
				s.fields = slices.Delete(s.fields, beats, beats+1)
			}
		}
	}
	switch s.letter {
	case 0:
	case 'i':
		p.note(s)
	case 'f', 'a', 'q', 'd':
		p.timedStatement(s)
	case 't':
		p.setTempo(s)
		p.section.addBystander('t', 0)
		p.count(s.at)
	case 'w':
		p.sorted = true
	default:
		p.setting(s)
	}
	s.letter = 0
}

// setting obeys b, B, v, C or y.
func (p *parser) setting(s *statement) {
	if len(s.fields) == 0 && s.letter == 'y' {
		if p.score.Seed = p.opts.Seed; p.score.Seed == 0 {
			p.opts.Seed = uint32(time.Now().UnixNano()%(modulus-1)) + 1
			p.score.Seed = p.opts.Seed
		}
		p.random.seed(float64(p.score.Seed))
		return
	}
	if len(s.fields) == 0 || s.fields[0].kind != number {
		p.warn(s.at, fmt.Sprintf("%c needs a number, so the line is ignored", s.letter), "")
		return
	}
	switch value := s.fields[0].value; s.letter {
	case 'b':
		p.section.base = value
	case 'B':
		p.section.base += value
	case 'v':
		p.section.warp = value
	case 'C':
		p.noCarry = value == 0
	case 'y':
		p.random.seed(value)
	}
}

// newEvent returns an event with room for n p-fields, and at least three.
func (p *parser) newEvent(letter byte, n int) ir.Event {
	n = max(n, 3)
	if p.fields += n; n > len(p.spare) {
		p.spare = make([]float64, max(n, min(p.fields, 1<<13)))
	}
	e := ir.Event{Kind: ir.Kind(letter), P: p.spare[:n:n]}
	p.spare = p.spare[n:]
	return e
}

func setText(e *ir.Event, i int, text string) {
	if e.Strings == nil {
		e.Strings = make([]string, len(e.P))
	}
	e.P[i], e.Strings[i] = math.NaN(), text
}

func isText(e *ir.Event, i int) bool {
	return e.Strings != nil && math.IsNaN(e.P[i]) && symbolOf(e.P[i]).kind == noSymbol
}

// copyField sets field i to field j of from.
func copyField(e *ir.Event, i int, from *ir.Event, j int) {
	if e.P[i] = from.P[j]; isText(from, j) {
		setText(e, i, from.Strings[j])
	}
}

// store sets field i from a number or a string, and warns of anything else.
func (p *parser) store(e *ir.Event, i int, f field) {
	switch {
	case f.kind == number && i == 1:
		e.P[i] = float64(f.value*p.section.warp) + p.section.base
	case f.kind == number && i == 2 && e.Kind == ir.Note:
		e.P[i] = f.value * p.section.warp
	case f.kind == number:
		e.P[i] = f.value
	case f.kind == text && (i > 2 || i == 0 && e.Kind != ir.Table && e.Kind != ir.Advance):
		setText(e, i, f.text)
	case f.kind == text:
		p.fail(f.at, fmt.Sprintf("p%d of this statement must be a number", i+1), "")
	case e.Kind != ir.Note:
		p.warn(f.at, "only an i statement can carry or ramp, so 0 is used", "")
	case f.kind == deferred:
		p.warn(f.at, "p1, p2 and p3 cannot ramp or refer to another note, so 0 is used", "")
	case f.kind == dot || i == 1:
		p.warn(f.at, fmt.Sprintf("no earlier note of this instrument in the section has a p%d to carry, so 0 is used", i+1), "")
	default:
		p.warn(f.at, "+ and ^ work only in p2, so 0 is used", "")
	}
}

func (p *parser) note(s *statement) {
	first := ir.Event{Kind: ir.Note, P: []float64{0}}
	switch {
	case len(s.fields) > 0 && s.fields[0].kind != dot:
		p.store(&first, 0, s.fields[0])
	case p.section.latest != nil:
		copyField(&first, 0, &p.section.latest.Event, 0)
	default:
		p.warn(s.at, "this note has no instrument, and no note before it to take one from, so it is ignored", "")
		return
	}
	before := p.section.precedent(instrumentOf(&first))
	count := len(s.fields)
	if !s.closed && !p.noCarry {
		count = max(count, len(before.P))
	}
	if count < 3 && before.P == nil {
		p.warn(s.at, "this note has no duration, so it only runs the init pass", "a note is: i INSTRUMENT START DURATION")
	}
	e := p.newEvent('i', count)
	copyField(&e, 0, &first, 0)
	shown := len(e.P)
	follows, carries := false, len(s.fields) == 0 || s.fields[0].kind == dot
	for i := 1; i < len(e.P); i++ {
		f := field{kind: dot}
		if i < len(s.fields) {
			f = s.fields[i]
		}
		switch {
		case i == 1 && before.P != nil && (f.kind == plus || f.kind == dot && before.follows):
			e.P[1], follows, carries = before.P[1]+math.Abs(before.P[2]), true, carries || f.kind == dot
		case i == 1 && f.kind == plus: // the first of a run of notes that follow each other
		case i == 1 && f.kind == caret:
			e.P[1] = p.section.lastStart + float64(f.value*p.section.warp)
		case f.kind == dot && i < len(before.P):
			copyField(&e, i, &before.Event, i)
			if carries = true; i+1 == before.shown {
				shown = before.shown
			}
		case f.kind == deferred && i > 2:
			e.P[i], p.section.deferred = f.value, true
		case i < len(s.fields):
			p.store(&e, i, f)
		}
	}
	if before.Event, before.follows = e, follows; !carries {
		before.serial = p.section.nextSerial()
	}
	p.section.carried = p.section.carried || carries
	// In Csound a field that ended its note also ends a note that carries it.
	if before.shown = shown; shown < len(s.fields) {
		p.warn(s.fields[shown].at, fmt.Sprintf("p%d is carried from a note that ends there, so the fields after it are ignored", shown),
			fmt.Sprintf("write out p%d here, or give the earlier note as many fields", shown))
	}
	if e.P = e.P[:shown:shown]; e.Strings != nil {
		e.Strings = e.Strings[:shown]
	}
	p.add(e, before.serial, s.at)
}

// timedStatement makes the event of an f, a, q or d statement.
func (p *parser) timedStatement(s *statement) {
	if len(s.fields) < 2 {
		p.warn(s.at, fmt.Sprintf("this %c statement has no time, so it is ignored", s.letter), "")
		return
	}
	e := p.newEvent(s.letter, len(s.fields))
	for i, f := range s.fields {
		p.store(&e, i, f)
	}
	if e.Kind != ir.Table || e.P[0] < 0 || e.P[0] > 0 && len(s.fields) > 3 {
		p.add(e, p.section.nextSerial(), s.at)
		return
	}
	if e.P[0] > 0 {
		p.warn(s.at, "this f statement names no GEN routine, so it makes no table", "a table is: f NUMBER TIME SIZE GEN ...")
	}
	p.section.lastStart = e.P[1]
	p.section.length = max(p.section.length, e.P[1])
	p.section.addBystander('f', e.P[1])
	p.count(s.at)
}

func (p *parser) add(e ir.Event, serial int32, at int) {
	e.Pos = p.source.CallSite(at)
	p.section.events, p.section.serials = append(p.section.events, e), append(p.section.serials, serial)
	p.section.lastStart = e.P[1]
	p.count(at)
}

// count checks the limits after a statement that takes memory.
func (p *parser) count(at int) {
	if p.events++; p.events > p.opts.MaxEvents {
		p.tooMuch(at, "events", p.opts.MaxEvents)
	}
	if limit := fieldsPerEvent * p.opts.MaxEvents; p.fields > limit {
		p.tooMuch(at, "p-fields", limit)
	}
}
