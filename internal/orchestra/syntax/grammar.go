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
type (
	statementRule struct {
		Results []*targetRule `parser:"(@@ (',' @@)*)? Verb"`
		Args    []*exprRule   `parser:"(@@ (',' @@)*)?"`
		Label   *operandRule  `parser:"(Tail @@?)?"`
	}
	targetRule struct {
		Name     lexer.Token    `parser:"@Name"`
		Brackets []*bracketRule `parser:"('[' @@)*"`
	}
	bracketRule struct {
		Index *exprRule   `parser:"@@?"`
		Close lexer.Token `parser:"@']'"`
	}
	exprRule struct {
		First     *operandRule   `parser:"@@"`
		Operators []string       `parser:"(@Operator"`
		Operands  []*operandRule `parser:" @@)*"`
		Branches  []*exprRule    `parser:"('?' @@ ':' @@)?"`
	}
	operandRule struct {
		Atom     lexer.Token    `parser:"( ( @(Name | Number | String)"`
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

// symbols names the scanner's token types for the grammar.
type symbols struct{}

func (symbols) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": nameToken, "Function": functionToken, "Verb": verbToken, "Tail": tailToken,
		"Number": numberToken, "String": stringToken, "Operator": operatorToken, "Sign": signToken,
	}
}

func (symbols) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("statements are scanned by Parse")
}

// replay hands the tokens of one statement to the grammar.
type replay struct {
	tokens []lexer.Token
	end    int
}

func (r *replay) Next() (lexer.Token, error) {
	if len(r.tokens) == 0 {
		return lexer.EOFToken(lexer.Position{Offset: r.end}), nil
	}
	t := r.tokens[0]
	r.tokens = r.tokens[1:]
	return t, nil
}

func endOf(t lexer.Token) int { return t.Pos.Offset + len(t.Value) }

// match applies the grammar. On failure it returns the offset of the token that does not fit.
func match(tokens []lexer.Token) (rule *statementRule, stop int) {
	end := endOf(tokens[len(tokens)-1])
	stream, err := lexer.Upgrade(&replay{tokens, end})
	if err == nil {
		if rule, err = grammar().ParseFromLexer(stream); err == nil {
			return rule, 0
		}
	}
	if place, ok := errors.AsType[participle.Error](err); ok {
		return nil, place.Position().Offset
	}
	return nil, end
}
