package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/fmrender/fmrender/internal/source"
)

// wellFormed reports what the grammar should never see: stray characters, unpaired brackets,
// a missing verb and anything beyond the limits.
func (p *parser) wellFormed(tokens []lexer.Token, verb int) bool {
	type bracket struct{ token, depth int }
	var open []bracket
	depth, signs := 0, 0
	for i, t := range tokens {
		if t.Type == signToken {
			signs++
		} else {
			signs = 0
		}
		switch {
		case t.Type == badToken:
			p.stray(t)
			return false
		case t.Type != markToken:
		case t.Value == "(" || t.Value == "[":
			open, depth = append(open, bracket{i, depth}), depth+1
		case t.Value == "?":
			depth++
		case t.Value == ",":
			if depth = 0; len(open) > 0 {
				depth = open[len(open)-1].depth + 1
			}
		case t.Value == ")" || t.Value == "]":
			if len(open) == 0 {
				p.report(t.Pos.Offset, 1, "this %q closes nothing", t.Value)
				return false
			}
			open, depth = open[:len(open)-1], open[len(open)-1].depth
		}
		if depth+signs > maxDepth {
			p.report(t.Pos.Offset, 1, "this expression is nested too deep: the limit is %d levels", maxDepth)
			return false
		}
	}
	switch first := tokens[0]; {
	case len(open) > 0:
		t := tokens[open[len(open)-1].token]
		p.report(t.Pos.Offset, 1, "this %q is never closed", t.Value)
	case len(tokens) > maxTokens:
		p.report(first.Pos.Offset, 0, "this statement is too long: the limit is %d words and signs", maxTokens)
	case verb < 0:
		p.report(first.Pos.Offset, 0, "this line has no opcode and is no assignment").Hint =
			`write "result opcode arguments" or "result = value"; a comment starts with ;`
	default:
		return true
	}
	return false
}

func (p *parser) stray(t lexer.Token) {
	r, _ := utf8.DecodeRuneInString(t.Value)
	at := t.Pos.Offset
	switch {
	case r == '"':
		p.report(at, 1, "this string has no closing quote")
	case strings.HasPrefix(t.Value, "{{"):
		p.report(at, 2, "this string has no closing }}")
	case r == '\'':
		p.report(at, 1, "a string cannot stand in single quotes").Hint = `write "`
	case unicode.IsLetter(r):
		p.report(at, 1, "a name cannot contain %q", r).Hint = "use the letters a to z, digits and _"
	default:
		p.report(at, 1, "%q means nothing here", r).Hint = source.Typography(p.log.Text.Content, at)
	}
}

// explain says why the grammar stopped at a token.
func (p *parser) explain(tokens []lexer.Token, verb, at int) {
	if at >= len(tokens) {
		last := tokens[len(tokens)-1]
		if last.Type == operatorToken || last.Type == signToken || strings.ContainsAny(last.Value, ",?:") && last.Type == markToken {
			p.report(last.Pos.Offset, len(last.Value), "a value is missing after %q", last.Value)
		} else {
			p.report(last.Pos.Offset, 0, `this choice lacks its ": value"`).Hint = "write condition ? value : value"
		}
		return
	}
	t, before := tokens[at], tokens[max(at-1, 0)]
	startsOperand := isWord(t) || t.Type == numberToken || t.Type == stringToken || t.Value == "("
	opcode, _, _ := strings.Cut(tokens[verb].Value, ":")
	switch first := tokens[0]; {
	case !isKeyword(opcode) && !IsAssignment(opcode) && !p.scanner.isOpcode(opcode):
		p.report(first.Pos.Offset, 0, "this line has no known opcode").Hint = "if it is a comment, start it with ;"
	case startsOperand && isCondition(first.Value):
		p.report(t.Pos.Offset, 0, "expected an operator, then, goto or do before %s", t.Value)
	case startsOperand:
		p.report(t.Pos.Offset, 0, "a comma or an operator is missing before %s", t.Value)
	case before.Type == operatorToken || before.Type == signToken || before.Value == "," || before.Value == "(":
		p.report(t.Pos.Offset, len(t.Value), "a value is missing between %q and %q", before.Value, t.Value)
	default:
		p.report(t.Pos.Offset, len(t.Value), "did not expect %q here", t.Value)
	}
}
