package syntax

import (
	"errors"
	"io"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar keeps a run of operators flat, and the tree builder applies precedence afterwards:
// a rule for each level would cost ten nodes for every operand.
//
// It sees only the shape of a statement: the types of its tokens, and its marks. The offset of a
// token in a rule is its index in the statement. Orchestras repeat a few shapes over and over, so
// each is matched once.
type (
	statementRule struct {
		Results []*targetRule `parser:"(@@ (',' @@)*)? Verb"`
		Args    []*exprRule   `parser:"(@@ (',' @@)*)?"`
		Label   *operandRule  `parser:"(Tail @@?)?"`
	}
	targetRule struct {
		Name     lexer.Token    `parser:"@Atom"`
		Brackets []*bracketRule `parser:"('[' @@)*"`
	}
	bracketRule struct {
		Index *exprRule   `parser:"@@?"`
		Close lexer.Token `parser:"@']'"`
	}
	exprRule struct {
		Operands []*operandRule `parser:"@@ (Operator @@)*"`
		Branches []*exprRule    `parser:"('?' @@ ':' @@)?"`
	}
	operandRule struct {
		Atom     lexer.Token    `parser:"( ( @Atom"`
		Call     *callRule      `parser:"  | @@ )"`
		Brackets []*bracketRule `parser:"  ('[' @@)*"`
		Sign     lexer.Token    `parser:"| @Sign"`
		Signed   *operandRule   `parser:"  @@ )"`
	}
	// callRule is a call, or without a function an expression in brackets.
	callRule struct {
		Open  lexer.Token `parser:"@(Function '(' | '(')"`
		Args  []*exprRule `parser:"(@@ (',' @@)*)?"`
		Close lexer.Token `parser:"@')'"`
	}
)

var grammar = sync.OnceValue(func() *participle.Parser[statementRule] {
	return participle.MustBuild[statementRule](participle.Lexer(symbols{}), participle.UseLookahead(0))
})

// Building the grammar takes a few milliseconds, which another core can spend while the program starts.
func init() { go grammar() }

// symbols names the scanner's token types for the grammar.
type symbols struct{}

func (symbols) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Atom": nameToken, "Function": functionToken, "Verb": verbToken, "Tail": tailToken,
		"Operator": operatorToken, "Sign": signToken,
	}
}

func (symbols) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("statements are scanned by Parse")
}

// shape has a byte for each token: its mark, or else its type. Numbers and strings count as names.
type shape string

// replay hands a shape to the grammar.
type replay struct {
	shape shape
	at    int
}

func (r *replay) Next() (lexer.Token, error) {
	t := lexer.EOFToken(lexer.Position{Offset: r.at})
	if r.at < len(r.shape) {
		if t.Type = lexer.TokenType(r.shape[r.at]); t.Type > badToken {
			t.Type, t.Value = markToken, string(r.shape[r.at:r.at+1])
		}
		r.at++
	}
	return t, nil
}

// match applies the grammar. On failure it returns the index of the token that does not fit.
func (p *parser) match(tokens []lexer.Token) (rule *statementRule, stop int) {
	key := make([]byte, 0, 64)
	for _, t := range tokens {
		switch t.Type {
		case markToken:
			key = append(key, t.Value[0])
		case numberToken, stringToken:
			key = append(key, byte(nameToken))
		default:
			key = append(key, byte(t.Type))
		}
	}
	if rule = p.matched[shape(key)]; rule != nil {
		return rule, 0
	}
	stream, err := lexer.Upgrade(&replay{shape: shape(key)})
	if err == nil {
		if rule, err = grammar().ParseFromLexer(stream); err == nil {
			p.matched[shape(key)] = rule
			return rule, 0
		}
	}
	if place, ok := errors.AsType[participle.Error](err); ok {
		return nil, place.Position().Offset
	}
	return nil, len(tokens)
}

// token returns the token of the statement in hand that a token of a rule stands for.
func (p *parser) token(t lexer.Token) lexer.Token { return p.scanner.tokens[t.Pos.Offset] }

// operatorBefore returns the operator that precedes an operand.
func (p *parser) operatorBefore(r *operandRule) lexer.Token {
	first := r.Atom
	if r.Signed != nil {
		first = r.Sign
	} else if r.Call != nil {
		first = r.Call.Open
	}
	return p.scanner.tokens[first.Pos.Offset-1]
}

func endOf(t lexer.Token) int { return t.Pos.Offset + len(t.Value) }
