package syntax

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

func isCondition(word string) bool {
	return word == "if" || word == "elseif" || word == "while" || word == "until"
}

func isTail(word string) bool {
	switch word {
	case "then", "ithen", "kthen", "do", "goto", "igoto", "kgoto":
		return true
	}
	return false
}

func isKeyword(word string) bool {
	switch word {
	case "instr", "endin", "opcode", "endop", "else", "endif", "fi", "od", "enduntil":
		return true
	}
	return isCondition(word)
}

// IsAssignment reports whether a verb is =, +=, -=, *= or /=.
func IsAssignment(verb string) bool {
	return verb == "=" || verb == "+=" || verb == "-=" || verb == "*=" || verb == "/="
}

func isWord(t lexer.Token) bool { return t.Type == nameToken || t.Type == functionToken }

// markVerb classifies the verb of a statement and returns its index, or -1 if there is none.
// It also drops the brackets of a statement that is written as a call.
func (s *scanner) markVerb() int {
	tokens := s.tokens
	at := s.findVerb()
	if at < 0 {
		return at
	}
	tokens[at].Type = verbToken
	if len(tokens) > at+2 && tokens[at+1].Value == "," { // Csound lets a comma open the arguments
		tokens = slices.Delete(tokens, at+1, at+2)
		s.tokens = tokens
	}
	args := tokens[at+1:]
	switch {
	case len(args) == 0:
	case args[0].Value == "-" || args[0].Value == "+":
		args[0].Type = signToken
	case args[0].Value == "(" && closer(args) == len(args)-1 && !IsAssignment(tokens[at].Value):
		s.tokens = slices.Delete(tokens[:len(tokens)-1], at+1, at+2)
	}
	return at
}

func (s *scanner) findVerb() int {
	tokens := s.tokens
	switch first := tokens[0]; {
	case !isWord(first):
		return -1
	case isKeyword(first.Value), len(tokens) == 1, first.Type == functionToken:
		return 0
	case tokens[1].Value == "," && s.isOpcode(first.Value) && !startsLikeVariable(first.Value):
		return 0
	case tokens[1].Value == "," || tokens[1].Value == "[" || IsAssignment(tokens[1].Value):
	case !isWord(tokens[1]):
		return 0
	case s.isOpcode(first.Value) && !s.resultNamedLikeOpcode():
		return 0
	case !s.isOpcode(tokens[1].Value) && len(tokens) > 2 && tokens[2].Value == ",":
		return 0 // an unknown opcode with its arguments
	}
	for at := 0; at < len(tokens) && tokens[at].Type == nameToken; at++ {
		for at++; at < len(tokens) && tokens[at].Value == "["; {
			at += closer(tokens[at:]) + 1
		}
		switch {
		case at >= len(tokens):
		case isWord(tokens[at]) || IsAssignment(tokens[at].Value):
			return at
		case tokens[at].Value != ",":
			return -1
		}
	}
	return -1
}

// resultNamedLikeOpcode spots "apchain oscil 1, 440": a first word followed by two operands in a
// row can only be a result.
func (s *scanner) resultNamedLikeOpcode() bool {
	t := s.tokens
	return len(t) > 2 && startsLikeVariable(t[0].Value) && s.isOpcode(t[1].Value) &&
		(isWord(t[2]) || t[2].Type == numberToken || t[2].Type == stringToken)
}

func startsLikeVariable(name string) bool { return strings.ContainsAny(name[:1], "ikaSfg") }

// closer returns the index of the bracket that closes tokens[0], or len(tokens).
func closer(tokens []lexer.Token) int {
	depth := 0
	for i, t := range tokens {
		switch t.Value {
		case "(", "[":
			depth++
		case ")", "]":
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(tokens)
}
