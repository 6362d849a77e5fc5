package score

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
)

const maxNesting = 100 // of loops, and of parentheses

// reader hands out the lines of a score in the order that loops and repeats visit them.
type reader struct {
	text      string
	next      int    // where the next line starts
	line      string // with the counters filled in
	lineStart int
	shifts    []shift

	counters map[string]int
	marks    map[string]int
	frames   []frame
	jumps    int
	reread   int // bytes
}

// shift says that from line[from] on, the text lies further by this much than the line suggests.
type shift struct{ from, by int }

// frame is a { } loop, an r repeat or an n replay that is under way.
type frame struct {
	letter      byte
	at          int
	target      int // the start of the body; for a replay, where to go on afterwards
	counter     string
	pass, count int
}

func (r *reader) nextLine() bool {
	if r.next >= len(r.text) {
		return false
	}
	r.line, _, _ = strings.Cut(r.text[r.next:], "\n")
	r.lineStart, r.shifts = r.next, r.shifts[:0]
	r.next += len(r.line) + 1
	if len(r.counters) > 0 && strings.IndexByte(r.line, '$') >= 0 {
		r.fillCounters()
	}
	return true
}

func (r *reader) fillCounters() {
	filled := make([]byte, 0, len(r.line)+8)
	for i := 0; i < len(r.line); i++ {
		if r.line[i] == '$' {
			name, length := source.MacroCall(r.line[i:])
			if value, known := r.counters[name]; known {
				filled = strconv.AppendInt(filled, int64(value), 10)
				i += length - 1
				r.shifts = append(r.shifts, shift{len(filled), i + 1 - len(filled)})
				continue
			}
		}
		filled = append(filled, r.line[i])
	}
	r.line = string(filled)
}

// offset returns where line[i] lies in the text.
func (r *reader) offset(i int) int {
	passed, _ := slices.BinarySearchFunc(r.shifts, i+1, func(s shift, from int) int { return s.from - from })
	if passed > 0 {
		i += r.shifts[passed-1].by
	}
	return r.lineStart + i
}

func (r *reader) within(letter byte) bool {
	return len(r.frames) > 0 && r.frames[len(r.frames)-1].letter == letter
}

func (r *reader) pop() frame {
	top := r.frames[len(r.frames)-1]
	r.frames = r.frames[:len(r.frames)-1]
	return top
}

// setCounter counts from 0. The manual has r count from 1, but Csound 6.18 does not.
func (r *reader) setCounter(f *frame) {
	if f.counter == "" {
		return
	}
	if r.counters == nil {
		r.counters = map[string]int{}
	}
	r.counters[f.counter] = f.pass
}

func (p *parser) brace(i int) {
	switch _, _, counted := p.readCount(i + 1); {
	case p.line[i] == '{' && counted:
		p.begin(i)
	case p.line[i] == '}' && p.within('{'):
		if !p.again() {
			p.next = p.offset(i + 1)
		}
	case p.line[i] == '}':
		p.fail(p.offset(i), "this } closes no loop", "a loop starts with { and a count")
	default:
		p.failCount(i)
	}
}

func (p *parser) repeat(i int) {
	if p.within('r') {
		at := p.offset(i)
		p.next = at // to read this statement again once the repeat before it is done
		p.endPass(at, 0)
		return
	}
	p.begin(i)
}

// begin starts the loop or repeat at line[i].
func (p *parser) begin(i int) {
	count, end, counted := p.readCount(i + 1)
	if !counted || count < 1 {
		p.failCount(i)
		return
	}
	passes := math.Floor(count)
	for _, outer := range p.frames {
		passes *= float64(outer.count - outer.pass)
	}
	if passes > float64(p.opts.MaxEvents) {
		p.tooMuch(p.offset(i), "passes through its loops", p.opts.MaxEvents)
		return
	}
	p.section.events = slices.Grow(p.section.events, int(passes)) // a pass is likely to add an event
	name, end := nameAt(p.line, end)
	if p.line[i] == '{' {
		p.next = p.offset(end)
	}
	f := frame{letter: p.line[i], at: p.offset(i), target: p.next, counter: name, count: int(count)}
	p.setCounter(&f)
	p.push(f)
}

func (p *parser) failCount(i int) {
	if j := skipBlanks(p.line, i+1); strings.HasPrefix(p.line[j:], "$") {
		p.fail(p.offset(j), p.undefinedMacro(j), "")
	} else {
		p.fail(p.offset(i), fmt.Sprintf("%c needs a count of 1 or more", p.line[i]), fmt.Sprintf("as in: %c 4 COUNTER", p.line[i]))
	}
	p.stopped = true
}

func (p *parser) push(f frame) {
	if p.frames = append(p.frames, f); len(p.frames) > maxNesting {
		p.fail(f.at, fmt.Sprintf("loops and repeats are nested over %d deep", maxNesting), "")
		p.stopped = true
	}
}

// again goes back for another pass of the innermost loop or repeat, or leaves it if it is done.
func (p *parser) again() bool {
	f := &p.frames[len(p.frames)-1]
	if f.pass++; f.pass == f.count {
		p.pop()
		return false
	}
	p.setCounter(f)
	p.goBack(f.target, f.at)
	return true
}

func (p *parser) goBack(target, at int) {
	p.jumps++
	p.reread += p.next - target
	p.next = target
	if p.jumps > 2*p.opts.MaxEvents || p.reread > bytesPerEvent*p.opts.MaxEvents {
		p.tooMuch(at, "passes through its loops", p.opts.MaxEvents)
	}
}

func (p *parser) mark(i int) {
	if p.marks == nil {
		p.marks = map[string]int{}
	}
	name, _ := nameAt(p.line, i+1)
	p.marks[name] = p.next
}

// replay obeys n: it reads from a mark to the end of the mark's section, then comes back.
func (p *parser) replay(i int) {
	name, _ := nameAt(p.line, i+1)
	target, marked := p.marks[name]
	at := p.offset(i)
	switch {
	case !marked && letterCount(p.line[i:]) > 1:
		p.strayLine(i)
	case !marked:
		p.warn(at, fmt.Sprintf("no mark named %q comes before this line, so nothing is repeated", name), "set one with: m "+name)
	case slices.ContainsFunc(p.frames, func(f frame) bool { return f.at == at }):
		p.fail(at, fmt.Sprintf("the section marked %q would repeat itself for ever", name), "end that section with s before this line")
		p.stopped = true
	default:
		p.push(frame{letter: 'n', at: at, target: p.next, count: 1})
		p.goBack(target, at)
	}
}

// endPass ends a section, and with it a pass of any repeat or replay. It reports whether reading jumped.
func (p *parser) endPass(at int, length float64) (jumped bool) {
	if p.within('r') {
		length = p.ignoreLength(at, length, "at the end of a repeated section")
	}
	p.endSection(length)
	if p.within('r') && p.again() {
		return true
	}
	if p.within('n') {
		p.next = p.pop().target
		return true
	}
	return false
}

func (p *parser) endScore(at int, length float64) {
	p.skipping = false
	if p.endPass(at, length) {
		return
	}
	if p.within('{') && at == len(p.text) {
		p.fail(p.pop().at, "this loop is never closed", "end it with }")
	}
	p.stopped = true
}

// nameAt returns the letters and digits that follow any blanks at line[i], and where they end.
func nameAt(line string, i int) (name string, end int) {
	i = skipBlanks(line, i)
	end = i + digitCount(line[i:])
	end += source.NameLength(line[end:])
	return line[i:end], end
}
