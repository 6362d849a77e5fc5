package source

import (
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
)

// Dialect selects the small differences between orchestra and score text.
type Dialect uint8

// The dialects. A score has no {{ }} strings, and keeps the calls of undefined macros, since they
// may name the counter of a loop.
const (
	Orchestra Dialect = iota
	Score
)

// Env is what macro expansion needs from outside.
type Env struct {
	Macros  map[string]string                            // defined on the command line
	Fixed   map[string]string                            // like Macros, but the text can neither redefine nor undefine them
	Include func(name string, from *File) (*File, error) // nil refuses #include
}

// Limits on expansion. Work is counted in bytes read, and callCost for each macro call.
const (
	maxDepth      = 200 // macros and includes inside each other
	maxIncludes   = 10_000
	maxErrors     = 20
	callCost      = 64
	baseWork      = 64 << 20
	workPerByte   = 16 // for each byte of each file, so that a long score may use macros on every line
	maxTextLength = math.MaxInt32 / 2
)

// Expand preprocesses span. It returns a Text even when it fails.
func Expand(span Span, dialect Dialect, env Env) (*Text, Diagnostics) {
	e := &expander{dialect: dialect, env: env, macros: predefined(env), work: baseWork, credited: map[string]bool{}}
	e.out.numbers, e.out.macros = map[*File]int32{}, e.macros
	in := input{start: e.out.place(Pos{span.File, span.Start})}
	e.out.add("", in.start, place{})
	if span.File != nil {
		in.text = span.File.Text[span.Start:span.End]
		e.credit(span.File)
		e.including = []string{span.File.Name}
	}
	e.read(in)
	if len(e.conditions) > 0 && !e.stopped {
		e.report(e.conditions[0].at, "this condition is never closed", "end it with #end")
	}
	return e.out.finish(), e.said
}

// input is text being read: a file, the body of a macro or an argument.
type input struct {
	text      string
	start     place
	arguments map[string]input // of the macro in whose body the text was written
}

func (in input) at(i int) place { return place{in.start.file, in.start.offset + int32(i)} }

func (in input) slice(from, to int) input { return input{in.text[from:to], in.at(from), in.arguments} }

type expander struct {
	dialect    Dialect
	env        Env
	out        textBuilder
	macros     map[string]macro
	conditions []condition
	call       place // the outermost macro call being read
	quoted     bool  // inside a " " string
	depth      int
	including  []string // the files being read, outermost first
	includes   int
	credited   map[string]bool
	work, done int
	stopped    bool
	said       Diagnostics
}

var special = [256]bool{';': true, '/': true, '"': true, '{': true, '\\': true, '$': true, '#': true, '@': true, '\n': true}

func (e *expander) read(in input) {
	if e.done += len(in.text) + callCost; e.done > min(e.work, maxTextLength) {
		at := e.call
		if at.file == 0 {
			at = in.start
		}
		e.stop(at, "macros and includes expand to too much text here", "look for macros that each call the one before several times")
	}
	copied := 0
	i := 0
	if e.call.file == 0 {
		i = e.remarkLength(in.text)
	}
	for i < len(in.text) && !e.stopped {
		if !special[in.text[i]] {
			i++
			continue
		}
		if n := e.verbatim(in.text[i:]); n > 0 {
			i += n
			continue
		}
		e.emit(in.text[copied:i], in.at(copied))
		n := e.replace(in, i)
		copied = i + n
		i += max(n, 1)
	}
	if !e.stopped {
		e.emit(in.text[copied:], in.at(copied))
	}
}

// verbatim returns how much of text, which starts with a special byte, passes through unchanged.
func (e *expander) verbatim(text string) int {
	switch c := text[0]; {
	case c == '\n':
		e.quoted = false
		return 1 + e.remarkLength(text[1:])
	case c == '"':
		e.quoted = !e.quoted
		return 1
	case c == '\\' && e.quoted && !strings.HasPrefix(text, "\\\n"):
		return min(2, len(text))
	case c != '$' && c != '\\' && e.quoted:
		return 1
	case c == '{' && e.dialect == Orchestra:
		return max(stringLength(text), 1)
	}
	return 0
}

// remarkLength returns the length of a score line that starts with c, which is a comment, or 0.
func (e *expander) remarkLength(text string) int {
	if e.dialect == Score && !e.quoted && strings.HasPrefix(text[blankLength(text):], "c") {
		return lineLength(text)
	}
	return 0
}

// replace handles the construct at in.text[i] and returns its length, or 0 if there is none.
func (e *expander) replace(in input, i int) int {
	text := in.text[i:]
	switch text[0] {
	case '$':
		return e.expandCall(in, i)
	case '#':
		return e.directive(in, i)
	case '{':
		e.yieldToCounter(text)
		return 0
	case '@':
		return e.powerOfTwo(text, in.at(i))
	case '\\':
		n := continuationLength(text)
		if !e.quoted {
			e.blank(n, in.at(i))
		}
		return n
	}
	n := commentLength(text)
	if strings.HasPrefix(text, "/*") && (n < 4 || text[n-2:n] != "*/") {
		e.complain(in.at(i), "this comment is never closed", "end it with */")
	}
	e.blank(n, in.at(i))
	return n
}

// PowerOfTwo returns the least number above n that is a power of two plus extra: @n for an extra
// of 0, and @@n for 1.
func PowerOfTwo(n, extra uint64) uint64 { return 1<<bits.Len64(n-min(n, extra)) + extra }

// powerOfTwo replaces @n and @@n in an orchestra.
func (e *expander) powerOfTwo(text string, at place) int {
	digits := strings.TrimPrefix(text[1:], "@")
	plus := uint64(len(text) - len(digits) - 1)
	rest := strings.TrimLeft(digits, "0123456789")
	n, err := strconv.ParseUint(digits[:len(digits)-len(rest)], 10, 32)
	if e.dialect == Score || err != nil {
		return 0
	}
	e.emit(strconv.FormatUint(PowerOfTwo(n, plus), 10), at)
	return len(text) - len(rest)
}

var loopHead = regexp.MustCompile(`^\{[ \t]*[^\s{}]+[ \t]+(\w+)`)

// yieldToCounter forgets a macro whose name the score loop at the start of text takes for its counter.
func (e *expander) yieldToCounter(text string) {
	if m := loopHead.FindStringSubmatch(text[:min(len(text), 200)]); m != nil && !e.skipping() {
		delete(e.macros, m[1])
	}
}

func (e *expander) emit(text string, from place) {
	if !e.skipping() {
		e.out.add(text, from, e.call)
	}
}

// blank stands spaces in for n bytes, so that the run of positions goes on unbroken.
func (e *expander) blank(n int, from place) {
	const spaces = "                                                                "
	for ; n > 0; n -= len(spaces) {
		e.emit(spaces[:min(n, len(spaces))], from)
		from.offset += int32(len(spaces))
	}
}

func (e *expander) credit(f *File) {
	if !e.credited[f.Name] {
		e.credited[f.Name] = true
		e.work += workPerByte * len(f.Text)
	}
}

func (e *expander) report(at place, message, hint string) {
	if at.file == 0 {
		at = e.call
	}
	d := &Diagnostic{Pos: e.out.pos(at, 0), Message: message, Hint: hint}
	if e.call.file != 0 && e.call != at {
		d.Notes = []Note{{e.out.pos(e.call, 0), "in the macro called here"}}
	}
	if !e.stopped {
		e.said = append(e.said, d)
	}
	e.stopped = e.stopped || len(e.said) >= maxErrors
}

// complain reports what a score gets away with, as old ones end in free text.
func (e *expander) complain(at place, message, hint string) {
	if e.dialect == Orchestra {
		e.report(at, message, hint)
	} else if n := len(e.said); n < maxErrors/2 && !e.stopped {
		e.report(at, message, hint)
		e.said[n].Warning = true
	}
}

func (e *expander) stop(at place, message, hint string) {
	e.report(at, message, hint)
	e.stopped = true
}
