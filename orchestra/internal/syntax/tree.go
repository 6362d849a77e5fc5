// Package syntax turns expanded orchestra text into statements.
//
// The lexer cuts the text into statements and decides which word of each is its verb, which needs
// the set of opcodes. After that one token of lookahead settles every choice of the grammar. Each
// statement is parsed alone, so a mistake costs only its own line. Words such as if, else and od
// are verbs like any other: the checker pairs them as it lowers them to jumps.
//
// Places are byte offsets into the expanded text.
package syntax

// File is a parsed orchestra.
type File struct {
	Setup  *Block   // the statements outside instruments and opcodes
	Blocks []*Block // instruments and user-defined opcodes, in order
}

// Block is a list of statements.
type Block struct {
	Head *Statement // instr or opcode; nil for the setup
	Body []*Statement
}

// Word is a piece of text and its offset.
type Word struct {
	Text   string
	Offset int
}

// Statement is "results verb arguments tail", or a label.
type Statement struct {
	Label   bool // Verb names a label
	Broken  bool // it has a syntax error; only the verb, the tail and the names of the results are known
	Results []Target
	Verb    Word   // an opcode, a keyword, or an assignment such as = or +=
	Rate    string // the suffix of a verb such as oscil:a
	Args    []*Expr
	Tail    Word // then, do or goto after a condition; the label of a goto is the last argument
}

// Target is a result of a statement.
type Target struct {
	Word
	Array   bool    // written with empty brackets
	Indices []*Expr // the element that is assigned
}

// Kind is the kind of an expression.
type Kind uint8

// The kinds of expression.
const (
	Number  Kind = iota // Value
	String              // Text, with escapes resolved
	Name                // Text
	Call                // Text(Args), with the suffix Rate
	Index               // Args[0][Args[1]][Args[2]]...
	Unary               // Text Args[0]
	Binary              // Args[0] Text Args[1]
	Ternary             // Args[0] ? Args[1] : Args[2]
)

// Expr is an expression that covers the text from Offset up to End.
type Expr struct {
	Kind        Kind
	Text        string
	Rate        string
	Value       float64
	Args        []*Expr
	Offset, End int
}
