package syntax

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// Limits, far above real use.
const (
	maxDepth  = 200     // brackets, signs and choices inside each other
	maxTokens = 100_000 // in one statement
)

type parser struct {
	log     *Log
	scanner scanner
	matched map[shape]*statementRule
	faulty  bool // the statement in hand has an error
}

// Parse reads the log's text. isOpcode knows the opcodes that the piece does not define itself.
// The file is usable even with errors: the statements at fault are marked Broken.
func Parse(log *Log, isOpcode func(name string) bool) *File {
	own := definedOpcodes(log.Text.Content)
	p := &parser{log: log, matched: map[shape]*statementRule{}, scanner: scanner{
		text:     log.Text.Content,
		isOpcode: func(name string) bool { return own[name] || isOpcode(name) },
	}}
	file := &File{Setup: &Block{}}
	block := file.Setup
	for len(p.scanner.next()) > 0 {
		if log.Full() {
			return file
		}
		block = p.place(file, block, p.statement())
	}
	p.unclosed(block)
	return file
}

// definedOpcodes finds the piece's own opcodes, so that one may be used above its definition.
func definedOpcodes(text string) map[string]bool {
	names := map[string]bool{}
	for line := range strings.Lines(text) {
		if rest, ok := strings.CutPrefix(strings.TrimLeft(line, blanks), "opcode"); ok {
			if name, _, ok := strings.Cut(rest, ","); ok {
				names[strings.TrimSpace(name)] = true
			}
		}
	}
	return names
}

var closers = map[string]string{"instr": "endin", "opcode": "endop"}

// place adds a statement to the open block, and returns the block that is open after it.
func (p *parser) place(file *File, block *Block, st *Statement) *Block {
	verb := st.Verb.Text
	switch {
	case st.Label:
	case verb == "instr" || verb == "opcode":
		p.unclosed(block)
		block = &Block{Head: st}
		file.Blocks = append(file.Blocks, block)
		return block
	case verb == "endin" || verb == "endop":
		if block.Head == nil {
			p.report(st.Verb.Offset, 0, "this %s has nothing to end", verb)
		} else if want := closers[block.Head.Verb.Text]; verb != want {
			p.report(st.Verb.Offset, 0, "%s ends with %s, not %s", block.Head.Verb.Text, want, verb)
		}
		return file.Setup
	}
	block.Body = append(block.Body, st)
	return block
}

func (p *parser) unclosed(block *Block) {
	if head := block.Head; head != nil {
		p.report(head.Verb.Offset, 0, "this %s has no %s", head.Verb.Text, closers[head.Verb.Text])
	}
}

func (p *parser) report(offset, width int, format string, args ...any) *Entry {
	p.faulty = true
	return p.log.Report(offset, width, format, args...)
}

func word(t lexer.Token) Word { return Word{t.Value, t.Pos.Offset} }

// statement parses the scanner's tokens.
func (p *parser) statement() *Statement {
	if first := p.scanner.tokens[0]; first.Type == labelToken {
		return &Statement{Label: true, Verb: word(first)}
	}
	st := &Statement{}
	verb := p.scanner.markVerb()
	tokens := p.scanner.tokens
	if verb >= 0 {
		st.Verb = word(tokens[verb])
		st.Verb.Text, st.Rate, _ = strings.Cut(st.Verb.Text, ":")
	}
	if tail := slices.IndexFunc(tokens, func(t lexer.Token) bool { return t.Type == tailToken }); tail >= 0 {
		st.Tail = word(tokens[tail])
	}
	p.faulty = false
	if p.wellFormed(tokens, verb) {
		if rule, stop := p.match(tokens); rule != nil {
			p.fill(st, rule)
		} else {
			p.explain(tokens, verb, stop)
		}
	}
	if st.Broken = p.faulty; st.Broken {
		st.Results, st.Args = salvage(tokens[:max(verb, 0)]), nil
	}
	return st
}

func (p *parser) fill(st *Statement, rule *statementRule) {
	st.Results = make([]Target, len(rule.Results))
	for i, r := range rule.Results {
		t := &st.Results[i]
		t.Word = word(p.token(r.Name))
		for _, b := range r.Brackets {
			if b.Index == nil {
				t.Array = true
			} else {
				t.Indices = append(t.Indices, p.expr(b.Index))
			}
		}
	}
	st.Args = p.exprs(rule.Args)
	if rule.Label != nil {
		st.Args = append(st.Args, p.operand(rule.Label))
	}
}

// salvage finds the results of a broken statement, so that their uses raise no further errors.
func salvage(tokens []lexer.Token) []Target {
	var results []Target
	for i, t := range tokens {
		if t.Type == nameToken && (i == 0 || tokens[i-1].Value == ",") {
			results = append(results, Target{Word: word(t), Array: i+2 < len(tokens) && tokens[i+2].Value == "]"})
		}
	}
	return results
}
