package score

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
)

// forever is the value of z, in beats.
const forever = 8e11

type fieldKind uint8

const (
	number   fieldKind = iota
	text               // a string
	dot                // .  as in the note before
	plus               // +  when the note before ends
	caret              // ^+x  x after the statement before
	deferred           // a ramp or a reference: value is a symbol
)

// field is a p-field as written.
type field struct {
	kind  fieldKind
	value float64
	text  string
	at    int
}

// statement is a letter and the fields read so far, which may span lines.
type statement struct {
	letter byte // 0 when none is open
	at     int
	fields []field
	closed bool // after !
}

// inToken marks the bytes that Csound gathers into one field.
var inToken = func() (set [256]bool) {
	for _, c := range "0123456789+-.eEnpz<>()~^" {
		set[c] = true
	}
	return set
}()

func skipBlanks(line string, i int) int {
	for i < len(line) && (line[i] == ' ' || line[i] == '\t') {
		i++
	}
	return i
}

func digitCount(text string) (n int) {
	for n < len(text) && text[n]-'0' <= 9 {
		n++
	}
	return n
}

func letterCount(text string) (n int) {
	for n < len(text) && (text[n]|0x20)-'a' <= 'z'-'a' {
		n++
	}
	return n
}

// numberLength returns the length of the decimal number that text starts with, sign included, or 0.
func numberLength(text string) int {
	signed := func(i int) int {
		if i < len(text) && (text[i] == '+' || text[i] == '-') {
			return i + 1
		}
		return i
	}
	start := signed(0)
	digits := digitCount(text[start:])
	n := start + digits
	if n < len(text) && text[n] == '.' {
		digits += digitCount(text[n+1:])
		n = start + digits + 1
	}
	if digits == 0 {
		return 0
	}
	if n < len(text) && text[n]|0x20 == 'e' {
		if exponent := signed(n + 1); digitCount(text[exponent:]) > 0 {
			return exponent + digitCount(text[exponent:])
		}
	}
	return n
}

// continues reports whether a line that starts with text holds more fields of the statement before.
func continues(text string) bool {
	switch text[0] {
	case 'n', 'p':
		return len(text) > 2 && text[1] == 'p' && digitCount(text[2:]) > 0
	case 'z':
		return letterCount(text) == 1
	case 'e', 'E':
		return false
	}
	return inToken[text[0]] || text[0] == '"' || text[0] == '[' || text[0] == '!'
}

// readFields adds the rest of the line to the open statement.
func (p *parser) readFields(i int) {
	line, s := p.line, &p.statement
	for i = skipBlanks(line, i); i < len(line) && !s.closed && !p.stopped; i = skipBlanks(line, i) {
		f := field{at: p.offset(i)}
		switch c := line[i]; {
		case c == 'c':
			return
		case c == '{' || c == '}':
			p.brace(i)
			return
		case c == '!' && s.letter != 'i':
			i++
			continue
		case c == '!':
			if s.closed = len(s.fields) >= 3; !s.closed {
				p.warn(f.at, "! cannot stand for p1, p2 or p3, so the rest of the line is ignored", "")
				p.endStatement()
			}
			return
		case c == '"':
			f.kind = text
			if f.text, i = unquote(line, i); i < 0 {
				p.unclosedString(f.at)
				return
			}
		case c == '[':
			f.value, i = p.readExpression(i)
		case s.letter == 't' && inToken[c] && digitCount(line[i:]) == 0:
			p.warn(f.at, "a field of t must start with a digit, so the rest of the line is ignored", "write 0.5, not .5")
			p.endStatement()
			return
		case inToken[c] && c|0x20 != 'e':
			start := i
			for i++; i < len(line) && inToken[line[i]]; {
				i++
			}
			p.classify(&f, line[start:i])
		default:
			p.strayText(i)
			p.endStatement()
			return
		}
		if s.fields = append(s.fields, f); len(s.fields) > p.opts.MaxEvents {
			p.tooMuch(s.at, "p-fields in one statement", p.opts.MaxEvents)
		}
	}
}

func (p *parser) classify(f *field, token string) {
	if token[0] == '^' {
		p.classifyOffset(f, token)
		return
	}
	if len(p.statement.fields) >= 3 && strings.HasPrefix(token, "+-") {
		token = token[1:]
	}
	n := numberLength(token)
	switch {
	case n == len(token):
		f.value = p.parseNumber(token, f.at)
	case token == ".":
		f.kind = dot
	case token == "+":
		f.kind = plus
	case token == "z":
		f.value = forever
	default:
		if s, ok := parseSymbol(token); ok {
			f.kind, f.value = deferred, s.value()
			return
		}
		// Csound salvages the start of a malformed number, but not in p1 to p3.
		if n > 0 && len(p.statement.fields) >= 3 {
			f.value = p.parseNumber(token[:n], f.at)
		}
		p.warn(f.at, fmt.Sprintf("%s is not a number, so %g is used", token, f.value), "put a space between fields, and arithmetic in [ ]")
	}
}

// classifyOffset reads ^2, ^+2, ^-2 or ^+-2.
func (p *parser) classifyOffset(f *field, token string) {
	f.kind = caret
	switch digits := strings.TrimPrefix(token[1:], "+"); {
	case token == "^":
	case digits == "" || digits == "-":
		p.warn(f.at, "no number follows "+token+" directly, so 0 is used", "write it without a space, as in ^+2")
	case numberLength(digits) == len(digits):
		f.value = p.parseNumber(digits, f.at)
	default:
		p.warn(f.at, digits+" is not a number, so the offset is 0", "write one number, as in ^+2")
	}
}

func (p *parser) parseNumber(digits string, at int) float64 {
	value, _ := strconv.ParseFloat(digits, 64)
	if math.IsInf(value, 0) {
		p.fail(at, "this number is too large", "")
		return 0
	}
	return value
}

// readCount reads the number or expression that may follow blanks at line[i].
func (p *parser) readCount(i int) (value float64, end int, found bool) {
	i = skipBlanks(p.line, i)
	switch n := numberLength(p.line[i:]); {
	case n > 0:
		if isDecimalComma(p.line, i+n) {
			p.strayText(i + n)
		}
		return p.parseNumber(p.line[i:i+n], p.offset(i)), i + n, true
	case strings.HasPrefix(p.line[i:], "["):
		value, end = p.readExpression(i)
		return value, end, true
	}
	return 0, i, false
}

var escapes = strings.NewReplacer(`\a`, "\a", `\b`, "\b", `\f`, "\f", `\n`, "\n", `\r`, "\r", `\t`, "\t", `\v`, "\v", `\"`, `"`, `\\`, `\`)

// unquote returns the string at line[i] and where it ends, or -1 if it never does.
func unquote(line string, i int) (content string, end int) {
	for end = i + 1; end < len(line); end++ {
		switch line[end] {
		case '\\':
			end++
		case '"':
			if content = line[i+1 : end]; strings.Contains(content, `\`) {
				content = escapes.Replace(content)
			}
			return content, end + 1
		}
	}
	return "", -1
}

func (p *parser) unclosedString(at int) {
	if curly := strings.IndexAny(p.line, "“”"); curly >= 0 {
		p.fail(at, "this string is never closed", source.Typography(p.line, curly))
	} else {
		p.warn(at, "this string is never closed, so the rest of the line is ignored", `end it with "`)
	}
	p.endStatement()
}

var (
	listAfter  = regexp.MustCompile(`^,\d*[,.]`)
	thousands  = regexp.MustCompile(`^,000\b`)
	zeroAhead  = regexp.MustCompile(`\b0$`)
	pointAhead = regexp.MustCompile(`[.,]\d*$`)

	typesetField = regexp.MustCompile(`^([“”„«»].*[“”«»"]|[‘’].*[‘’]|[−–—‐‑‒]\.?\d)`)
	bareName     = regexp.MustCompile(`^[A-Za-z_][\w.]*\s+[\d.+^\[]`)
	arithmetic   = regexp.MustCompile(`^[*/]\s*[\d.]`)
)

// isDecimalComma tells the comma of 0,5 from those of 1,2,3 and 1.5,2 and 10,000.
func isDecimalComma(line string, i int) bool {
	return strings.HasPrefix(line[i:], ",") && source.Typography(line, i) != "" &&
		!listAfter.MatchString(line[i:]) && !thousands.MatchString(line[i:]) && !pointAhead.MatchString(line[:i])
}

// strayText reports line[i], which can be no part of a field.
func (p *parser) strayText(i int) {
	line, at := p.line, p.offset(i)
	hint := source.Typography(line, i)
	const ignored = ", so the rest of the line is ignored"
	switch {
	case isDecimalComma(line, i) && len(p.statement.fields) > 3 && !zeroAhead.MatchString(line[:i]):
		p.warn(at, "a comma cannot stand in or between fields"+ignored, "write a decimal point, or a space between fields")
	case isDecimalComma(line, i):
		p.fail(at, "a number in a score cannot have a decimal comma", "write a point, as in 0.5; between fields, put a space")
	case line[i] == ',':
		p.warn(at, "a comma cannot separate fields"+ignored, "put spaces between them")
	case line[i] == '$':
		p.warn(at, p.undefinedMacro(i)+ignored, "")
	case typesetField.MatchString(line[i:]):
		p.fail(at, "a field cannot start with this character", hint)
	case p.statement.letter == 'i' && len(p.statement.fields) == 0 && bareName.MatchString(line[i:]):
		name, _ := nameAt(line, i)
		p.fail(at, "the name of an instrument needs quotes", fmt.Sprintf("write i %q", name))
	case arithmetic.MatchString(line[i:]):
		p.warn(at, "arithmetic needs brackets"+ignored, "as in [1/3]")
	default:
		p.warn(at, "this is not a field"+ignored, cmp.Or(hint, "start a comment with ;, and put a string in quotes"))
	}
}

func (p *parser) strayLine(i int) {
	message, hint := "this is not a score statement", "start a comment with ;"
	switch c := p.line[i]; {
	case c == '$':
		message, hint = p.undefinedMacro(i), ""
	case c < 'a' && letterCount(p.line[i:]) == 1 && strings.ContainsRune("iftse", rune(c|0x20)):
		hint = fmt.Sprintf("did you mean a small %c?", c|0x20)
	}
	p.warn(p.offset(i), message+", so the line is ignored", hint)
}

func (p *parser) undefinedMacro(i int) string {
	name, _ := source.MacroCall(p.line[i:])
	message := fmt.Sprintf("no macro named %q", name)
	if guess := source.DidYouMean(name, slices.AppendSeq(p.source.Macros(), maps.Keys(p.counters))); guess != "" {
		message += " (" + guess + ")"
	}
	return message
}
