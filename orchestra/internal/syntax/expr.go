package syntax

import (
	"math"
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// precedence is as measured on Csound 6.18. Every operator groups from the left, ^ included,
// && and || are equals, and a sign binds tighter than all of them.
func precedence(operator string) int {
	switch operator {
	case "&&", "||":
		return 1
	case "<", "<=", ">", ">=", "==", "=", "!=":
		return 2
	case "|":
		return 3
	case "&":
		return 4
	case "<<", ">>":
		return 5
	case "+", "-":
		return 6
	case "*", "/", "%":
		return 7
	case "^":
		return 8
	default: // #
		return 9
	}
}

func (p *parser) exprs(rules []*exprRule) []*Expr {
	list := make([]*Expr, len(rules))
	for i, r := range rules {
		list[i] = p.expr(r)
	}
	return list
}

func (p *parser) expr(r *exprRule) *Expr {
	e, _ := p.climb(r.Operands, 0)
	if len(r.Branches) == 0 {
		return e
	}
	yes, no := p.expr(r.Branches[0]), p.expr(r.Branches[1])
	return &Expr{Kind: Ternary, Args: []*Expr{e, yes, no}, Offset: e.Offset, End: no.End}
}

// climb joins operands while their operators bind tighter than floor, and returns those that are left.
func (p *parser) climb(operands []*operandRule, floor int) (left *Expr, rest []*operandRule) {
	left, rest = p.operand(operands[0]), operands[1:]
	for len(rest) > 0 {
		operator := p.operatorBefore(rest[0])
		if precedence(operator.Value) <= floor {
			break
		}
		if operator.Value != "=" && IsAssignment(operator.Value) {
			p.report(operator.Pos.Offset, 2, "%s cannot stand inside an expression", operator.Value)
		}
		var right *Expr
		right, rest = p.climb(rest, precedence(operator.Value))
		left = &Expr{Kind: Binary, Text: operator.Value, Args: []*Expr{left, right}, Offset: left.Offset, End: right.End}
	}
	return left, rest
}

func (p *parser) operand(r *operandRule) *Expr {
	var e *Expr
	switch {
	case r.Signed != nil:
		sign, x := p.token(r.Sign), p.operand(r.Signed)
		return &Expr{Kind: Unary, Text: sign.Value, Args: []*Expr{x}, Offset: sign.Pos.Offset, End: x.End}
	case r.Call != nil:
		e = p.call(r.Call)
	default:
		e = atom(p.token(r.Atom))
	}
	if len(r.Brackets) == 0 {
		return e
	}
	element := &Expr{Kind: Index, Args: []*Expr{e}, Offset: e.Offset}
	for _, b := range r.Brackets {
		if element.End = endOf(p.token(b.Close)); b.Index != nil {
			element.Args = append(element.Args, p.expr(b.Index))
		}
	}
	if len(element.Args) == 1 {
		return e
	}
	return element
}

func (p *parser) call(r *callRule) *Expr {
	open := p.token(r.Open)
	e := &Expr{Kind: Call, Args: p.exprs(r.Args), Offset: open.Pos.Offset, End: endOf(p.token(r.Close))}
	switch {
	case open.Type == functionToken:
		e.Text, e.Rate, _ = strings.Cut(open.Value, ":")
		return e
	case len(e.Args) == 0:
		p.report(e.Offset, 2, "these brackets are empty")
		return e
	case len(e.Args) > 1:
		p.report(e.Args[0].End, 1, "a comma cannot stand inside these brackets").Hint = `is a ")" missing, or is this a decimal comma?`
	}
	inner := e.Args[0]
	if inner.Kind == Binary || inner.Kind == Ternary {
		inner.Offset, inner.End = e.Offset, e.End
	}
	return inner
}

func atom(t lexer.Token) *Expr {
	e := &Expr{Kind: Name, Text: t.Value, Offset: t.Pos.Offset, End: endOf(t)}
	switch t.Type {
	case numberToken:
		e.Kind, e.Value = Number, numberValue(t.Value)
	case stringToken:
		quote := 1
		if t.Value[0] == '{' {
			quote = 2
		}
		e.Kind, e.Text = String, unescape(t.Value[quote:len(t.Value)-quote])
	}
	return e
}

func numberValue(text string) float64 {
	if len(text) > 2 && text[1]|0x20 == 'x' {
		text += "p0"
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.Inf(1) // the scanner passes only numbers, so this one is out of range
	}
	return value
}

// unescape resolves \a \b \n \r \t and octal escapes. Any other escaped character stands for itself.
func unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	out := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '\\' && i+1 < len(text) {
			i++
			c = text[i]
			if n := strings.IndexByte("abnrt", c); n >= 0 {
				c = "\a\b\n\r\t"[n]
			} else if isOctal(c) {
				c -= '0'
				for last := i + 2; i < last && i+1 < len(text) && isOctal(text[i+1]); i++ {
					c = c<<3 | (text[i+1] - '0')
				}
			}
		}
		out = append(out, c)
	}
	return string(out)
}

func isOctal(c byte) bool { return c >= '0' && c <= '7' }
