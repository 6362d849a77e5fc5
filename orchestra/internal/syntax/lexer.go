package syntax

import (
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
)

const (
	nameToken     lexer.TokenType = iota + 1
	functionToken                 // a name before "(", with its rate suffix
	verbToken
	tailToken
	numberToken
	stringToken
	operatorToken
	signToken // an operator with no operand before it
	markToken // brackets, commas, ? and :
	labelToken
	badToken
)

// scanner cuts text into the tokens of one statement at a time.
type scanner struct {
	text     string
	at       int
	isOpcode func(name string) bool
	tokens   []lexer.Token
	choices  int // each ? that still lacks its :
}

// next returns the tokens of the next statement, valid until the next call, or none at the end.
func (s *scanner) next() []lexer.Token {
	s.tokens, s.choices = s.tokens[:0], 0
	s.skip(blanks + "\n")
	if s.scanLabel() {
		return s.tokens
	}
	for s.skip(blanks); s.at < len(s.text); s.skip(blanks) {
		if s.text[s.at] == '\n' {
			if !s.continues() {
				break
			}
			s.at++
			continue
		}
		s.scanToken()
		if s.endsEarly() {
			break
		}
	}
	return s.tokens
}

const blanks = " \t\r\f\v\x1a"

func (s *scanner) skip(set string) {
	for s.at < len(s.text) && s.text[s.at] <= ' ' && strings.IndexByte(set, s.text[s.at]) >= 0 {
		s.at++
	}
}

func (s *scanner) emit(kind lexer.TokenType, end int) {
	s.tokens = append(s.tokens, lexer.Token{Type: kind, Value: s.text[s.at:end], Pos: lexer.Position{Offset: s.at}})
	s.at = end
}

func (s *scanner) last() lexer.Token {
	if len(s.tokens) == 0 {
		return lexer.Token{}
	}
	return s.tokens[len(s.tokens)-1]
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' }

func (s *scanner) wordEnd(from int) int {
	for from < len(s.text) && (isLetter(s.text[from]) || isDigit(s.text[from])) {
		from++
	}
	return from
}

func (s *scanner) scanLabel() bool {
	end := s.wordEnd(s.at)
	colon := end
	for colon < len(s.text) && (s.text[colon] == ' ' || s.text[colon] == '\t') {
		colon++
	}
	if end == s.at || !strings.HasPrefix(s.text[colon:], ":") {
		return false
	}
	if suffixed := s.suffixEnd(end); s.isOpcode(s.text[s.at:end]) && suffixed > end && s.opensAt(suffixed) {
		return false
	}
	s.emit(labelToken, end)
	s.at = colon + 1
	return true
}

// continues reports whether the statement goes on after a line end: it does after a comma or an operator.
func (s *scanner) continues() bool {
	last := s.last()
	if last.Type != operatorToken && (last.Type != markToken || last.Value == ")" || last.Value == "]") {
		return false
	}
	s.skip(blanks + "\n")
	s.at-- // the caller steps over the last blank
	switch s.text[s.at+1 : s.wordEnd(s.at+1)] {
	case "instr", "endin", "opcode", "endop":
		return false
	}
	return true
}

// endsEarly reports whether another statement may follow on the same line.
func (s *scanner) endsEarly() bool {
	last := s.last()
	if len(s.tokens) == 1 {
		return last.Value == "else"
	}
	return last.Type == tailToken && !strings.HasSuffix(last.Value, "goto")
}

func (s *scanner) scanToken() {
	rest := s.text[s.at:]
	switch c := rest[0]; {
	case len(s.tokens) > 2 && s.tokens[0].Value == "opcode" && (isLetter(c) || c == '0'):
		s.emit(nameToken, s.at+len(rest)-len(strings.TrimLeftFunc(rest, func(r rune) bool {
			return r == '[' || r == ']' || r == '0' || r < utf8.RuneSelf && isLetter(byte(r))
		})))
	case (isLetter(c) || isDigit(c)) && s.expectsLabel():
		s.emit(nameToken, s.wordEnd(s.at))
	case strings.HasPrefix(rest, "0dbfs"):
		s.emit(nameToken, s.wordEnd(s.at))
	case isLetter(c):
		s.scanName()
	case isDigit(c) || c == '.' && len(rest) > 1 && isDigit(rest[1]):
		s.emit(numberToken, s.at+numberLength(rest))
	case c == '"' || strings.HasPrefix(rest, "{{"):
		s.scanString()
	default:
		s.scanMark()
	}
}

func (s *scanner) expectsLabel() bool {
	last := s.last()
	switch last.Value {
	case "goto", "igoto", "kgoto", "tigoto", "rigoto", "reinit":
		return last.Type == tailToken || len(s.tokens) == 1
	}
	return false
}

func (s *scanner) scanName() {
	end := s.wordEnd(s.at)
	if strings.HasPrefix(s.text[end:], "~") && s.isOpcode(s.text[s.at:end+1]) {
		end++
	}
	name := s.text[s.at:end]
	if len(s.tokens) > 0 && isCondition(s.tokens[0].Value) && isTail(name) {
		s.emit(tailToken, end)
		return
	}
	if suffixed := s.suffixEnd(end); s.choices == 0 || s.opensAt(suffixed) && s.isOpcode(name) {
		end = suffixed
	}
	if s.opensAt(end) {
		s.emit(functionToken, end)
	} else {
		s.emit(nameToken, end)
	}
}

// suffixEnd steps over a rate suffix such as :k or :i[], if there is one at from.
func (s *scanner) suffixEnd(from int) int {
	rest := s.text[from:]
	if len(rest) < 2 || rest[0] != ':' || !strings.ContainsAny(rest[1:2], "ikaSf") || s.wordEnd(from+1) != from+2 {
		return from
	}
	if strings.HasPrefix(rest[2:], "[]") {
		return from + 4
	}
	return from + 2
}

func (s *scanner) opensAt(from int) bool {
	for from < len(s.text) && (s.text[from] == ' ' || s.text[from] == '\t') {
		from++
	}
	return from < len(s.text) && s.text[from] == '('
}

func numberLength(text string) int {
	run := func(from int, set string) int {
		for from < len(text) && strings.IndexByte(set, text[from]) >= 0 {
			from++
		}
		return from
	}
	const digits = "0123456789"
	if len(text) > 2 && text[0] == '0' && text[1]|0x20 == 'x' {
		if n := run(2, digits+"abcdefABCDEF"); n > 2 {
			return n
		}
	}
	n := run(0, digits)
	if n < len(text) && text[n] == '.' {
		n = run(n+1, digits)
	}
	if n+1 < len(text) && text[n]|0x20 == 'e' {
		first := n + 1
		if text[first] == '+' || text[first] == '-' {
			first++
		}
		if end := run(first, digits); end > first {
			return end
		}
	}
	return n
}

func (s *scanner) scanString() {
	rest := s.text[s.at:]
	if rest[0] == '{' {
		for i, depth := 2, 1; i+1 < len(rest); i++ {
			switch rest[i : i+2] {
			case "{{":
				depth, i = depth+1, i+1
			case "}}":
				if depth, i = depth-1, i+1; depth == 0 {
					s.emit(stringToken, s.at+i+1)
					return
				}
			}
		}
		s.emit(badToken, len(s.text))
		return
	}
	i := 1
	for ; i < len(rest) && rest[i] != '\n'; i++ {
		switch rest[i] {
		case '\\':
			i++
		case '"':
			s.emit(stringToken, s.at+i+1)
			return
		}
	}
	s.emit(badToken, s.at+min(i, len(rest)))
}

func (s *scanner) scanMark() {
	rest := s.text[s.at:]
	switch rest[:min(2, len(rest))] {
	case "==", "!=", "<=", ">=", "&&", "||", "<<", ">>", "+=", "-=", "*=", "/=":
		s.emit(operatorToken, s.at+2)
		return
	}
	r, size := utf8.DecodeRuneInString(rest)
	kind := badToken
	switch r {
	case '+', '-':
		kind = signToken
		if s.afterOperand() {
			kind = operatorToken
		}
	case '!', '~', '¬':
		kind = signToken
	case '*', '/', '%', '^', '&', '|', '#', '<', '>', '=':
		kind = operatorToken
	case '?':
		kind, s.choices = markToken, s.choices+1
	case ':':
		kind, s.choices = markToken, max(s.choices-1, 0)
	case '(', ')', '[', ']', ',':
		kind = markToken
	}
	s.emit(kind, s.at+size)
}

func (s *scanner) afterOperand() bool {
	last := s.last()
	return last.Type == nameToken || last.Type == numberToken || last.Type == stringToken || last.Value == ")" || last.Value == "]"
}
