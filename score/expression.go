package score

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/fmrender/fmrender/internal/source"
)

// The grammar works on the shape of an expression, in which each number is an n: [2*(3+4)] is
// "[n*(n+n)]". A loop makes a million expressions of one shape, and that shape is parsed once.

type sum struct {
	First product  `parser:"@@"`
	Rest  []addend `parser:"@@*"`
}

type addend struct {
	Operator string  `parser:"@('+' | '-')"`
	Operand  product `parser:"@@"`
}

type product struct {
	First power    `parser:"@@"`
	Rest  []factor `parser:"@@*"`
}

type factor struct {
	Operator string `parser:"@('*' | '/' | '%' | '&' | '|' | '#')"`
	Operand  power  `parser:"@@"`
}

type power struct {
	Base     operand `parser:"@@"`
	Exponent *power  `parser:"('^' @@)?"`
}

type operand struct {
	Prefix string   `parser:"( @('-' | '+' | '@@' | '@')"`
	Inner  *operand `parser:"  @@"`
	Leaf   string   `parser:"| @('n' | '~')"`
	Group  *sum     `parser:"| '(' @@ ')' | '[' @@ ']' )"`
}

var grammar = sync.OnceValue(func() *participle.Parser[sum] {
	return participle.MustBuild[sum](participle.UseLookahead(0),
		participle.Lexer(lexer.MustSimple([]lexer.SimpleRule{{Name: "Symbol", Pattern: `@@|.`}})))
})

const (
	maxShapeLength = 10_000
	maxShapes      = 10_000 // kept for reuse
)

// expressions is what one expression leaves for the next: parsed shapes, and room to work in.
type expressions struct {
	trees   map[string]*sum
	shape   []byte
	numbers []float64
	places  []int // where each byte of the shape lies in the line
}

// readExpression returns the value of the [ ] expression at line[start], and where it ends.
// After an error it returns 1 and the end of the line.
func (p *parser) readExpression(start int) (value float64, end int) {
	x := &p.expressions
	line, shape, numbers, places := p.line, x.shape[:0], x.numbers[:0], x.places[:0]
	fail := func(i int, message, hint string) (float64, int) {
		p.fail(p.offset(i), message, hint)
		return 1, len(line)
	}
	end = start
	for depth := 0; depth > 0 || end == start; {
		if end = skipBlanks(line, end); end == len(line) {
			return fail(start, "this [ is never closed, or a ( inside it is not", "an expression ends on the line where it starts")
		}
		c, length := line[end], 1
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case strings.IndexByte("+-*/%&|#^@~", c) >= 0:
		case numberLength(line[end:]) > 0:
			c, length = 'n', numberLength(line[end:])
			numbers = append(numbers, p.parseNumber(line[end:end+length], p.offset(end)))
		case c == '$':
			return fail(end, p.undefinedMacro(end), "")
		default:
			return fail(end, "an expression in a score holds only numbers, operators and macros", source.Typography(line, end))
		}
		if depth > maxNesting || len(shape) > maxShapeLength {
			return fail(start, "this expression is too long or nested too deep", "")
		}
		shape, places = append(shape, c), append(places, end)
		end += length
	}
	x.shape, x.numbers, x.places = shape, numbers, places
	tree := x.trees[string(shape)]
	if tree == nil {
		var err error
		if tree, err = grammar().ParseString("", string(shape)); err != nil {
			if fault, ok := errors.AsType[participle.Error](err); ok {
				start = places[min(fault.Position().Offset, len(places)-1)]
			}
			return fail(start, "a number or an operator is missing here, or the brackets do not match", "")
		}
		if x.trees == nil || len(x.trees) > maxShapes {
			x.trees = map[string]*sum{}
		}
		x.trees[string(shape)] = tree
	}
	e := evaluation{numbers, &p.random}
	if value = e.sum(tree); math.IsNaN(value) || math.IsInf(value, 0) {
		return fail(start, fmt.Sprintf("%s has no finite value", line[start:end]), "does it divide by zero?")
	}
	return value, end
}

// evaluation takes the numbers of an expression from left to right.
type evaluation struct {
	numbers []float64
	random  *random
}

func (e *evaluation) sum(s *sum) float64 {
	value := e.product(&s.First.First, s.First.Rest)
	for i := range s.Rest {
		next := &s.Rest[i]
		value = apply(next.Operator, value, e.product(&next.Operand.First, next.Operand.Rest))
	}
	return value
}

// product groups from the left, except that where a bitwise operator meets * / or %, in either
// order, the later one binds first: 2*2&3 is 2*(2&3), and 3&2*2 is 3&(2*2).
func (e *evaluation) product(first *power, rest []factor) float64 {
	bitwise := func(f *factor) bool { return strings.ContainsAny(f.Operator, "&|#") }
	value := e.power(first)
	for i := range rest {
		next := &rest[i]
		if i+1 < len(rest) && bitwise(next) != bitwise(&rest[i+1]) {
			return apply(next.Operator, value, e.product(&next.Operand, rest[i+1:]))
		}
		value = apply(next.Operator, value, e.power(&next.Operand))
	}
	return value
}

func (e *evaluation) power(p *power) float64 {
	value := e.operand(&p.Base)
	if p.Exponent != nil {
		return math.Pow(value, e.power(p.Exponent))
	}
	return value
}

func (e *evaluation) operand(o *operand) float64 {
	switch {
	case o.Group != nil:
		return e.sum(o.Group)
	case o.Leaf == "~":
		return e.random.next()
	case o.Leaf == "n":
		value := e.numbers[0]
		e.numbers = e.numbers[1:]
		return value
	case o.Prefix == "-":
		return -e.operand(o.Inner)
	case o.Prefix == "+":
		return e.operand(o.Inner)
	}
	return float64(source.PowerOfTwo(uint64(min(max(e.operand(o.Inner), 0), 1<<53)), uint64(len(o.Prefix)-1)))
}

func apply(operator string, a, b float64) float64 {
	whole := func(x float64) int64 { return int64(min(max(math.RoundToEven(x), -1<<62), 1<<62)) }
	switch operator[0] {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return float64(a * b)
	case '/':
		return a / b
	case '%':
		return math.Mod(a, b)
	case '&':
		return float64(whole(a) & whole(b))
	case '|':
		return float64(whole(a) | whole(b))
	}
	return float64(whole(a) ^ whole(b))
}
