package orchestra

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

// Inlining stops at these sizes, in operations.
const (
	maxInlineOpcode = 2_000
	maxInlineBody   = 20_000
	maxInlineTotal  = 500_000
)

// userOpcode is a definition in the piece.
type userOpcode struct {
	signature
	name       string
	block      *syntax.Block
	written    map[string]bool // the variables that its statements may change, xin aside
	exits      int             // its xout statements
	body       *ir.Body        // the opcode compiled by itself
	timed      *ir.Body        // the same, with a local ksmps as a last input
	inProgress bool
	standalone bool // inlining would change its meaning, or never end
}

// userCall is the use of an opcode whose statements a scope lowers.
type userCall struct {
	opcode          *userOpcode
	inputs, outputs []*ir.Var
	inline          bool
	given           []*ir.Var // the values of the only xout
}

var optionalInputs = map[rune]struct {
	kind  wire.Kind
	value float64
}{
	'o': {wire.I, 0}, 'p': {wire.I, 1}, 'j': {wire.I, -1}, 'q': {wire.I, 10}, 'v': {wire.I, .5}, 'h': {wire.I, 127},
	'O': {wire.K, 0}, 'P': {wire.K, 1}, 'J': {wire.K, -1}, 'V': {wire.K, .5},
}

// define enters an opcode. A later definition with the same types replaces an earlier one.
func (c *compiler) define(block *syntax.Block) *userOpcode {
	head := block.Head
	if head.Broken {
		abandon()
	}
	if len(head.Args) != 3 || slices.ContainsFunc(head.Args, func(e *syntax.Expr) bool { return e.Kind != syntax.Name }) {
		c.fail(wordAt(head.Verb), "as in \"opcode Name, a, ak\"; 0 stands for none", "opcode needs a name, its result types and its argument types")
	}
	u := &userOpcode{name: head.Args[0].Text, block: block, written: map[string]bool{}}
	u.signature = signature{results: c.userParams(head.Args[1], "out"), args: c.userParams(head.Args[2], "in"), user: u}
	c.survey(u)
	if u.exits == 0 && len(u.results) > 0 {
		c.report(head.Args[0], "%s has %s, but no xout", u.name, count(len(u.results), "result")).Hint = "end it with xout and its results, or write 0 for their types"
	}
	u.args = append(u.args, builtin.Param{Name: "iksmps", Type: iType, Optional: true})
	c.own[u.name] = append(slices.DeleteFunc(c.own[u.name], func(old *userOpcode) bool {
		return old.block.Head.Args[1].Text == head.Args[1].Text && old.block.Head.Args[2].Text == head.Args[2].Text
	}), u)
	delete(c.signatures, u.name)
	return u
}

func (c *compiler) userParams(e *syntax.Expr, role string) []builtin.Param {
	var params []builtin.Param
	for _, letter := range strings.TrimPrefix(e.Text, "0") {
		p := builtin.Param{Type: wire.Type{Kind: wire.Kind(letter)}}
		switch optional, ok := optionalInputs[letter]; {
		case (letter == '[' || letter == ']') && len(params) > 0:
			params[len(params)-1].Type.Array = true
			continue
		case ok && role == "in":
			p.Type.Kind, p.Optional, p.Default = optional.kind, true, optional.value
		case letter == 't':
			p.Type = kArray
		case letter == 'K':
			p.Type.Kind = wire.K
		case !strings.ContainsRune("ikaSf", letter):
			c.fail(e, "use i, k, a, S or f; optional arguments are o, p, j, O, P, J and V", "%q is no type of an %sput", letter, role)
		}
		p.Name = fmt.Sprintf("%c%s%d", p.Type.Kind, role, len(params)+1)
		params = append(params, p)
	}
	return params
}

// survey notes what the statements of an opcode do, and names its arguments after its xin.
func (c *compiler) survey(u *userOpcode) {
	u.standalone = uses(u.block.Body, "setksmps", "reinit", "rireturn", "pset")
	for _, st := range u.block.Body {
		switch st.Verb.Text {
		case "xout":
			u.exits++
			continue
		case "xin":
			for i, t := range st.Results[:min(len(st.Results), len(u.args))] {
				u.args[i].Name = t.Text
			}
			continue
		}
		for _, t := range st.Results {
			u.written[t.Text] = true
			if n, ok := pfieldNumber(t.Text); ok && n != 3 {
				u.standalone = true // its p-fields are its own, but for the duration
			}
		}
		if len(st.Results) == 0 && !isStructure(st.Verb.Text) {
			for _, e := range st.Args {
				if e.Kind == syntax.Name { // as clear and trigseq do
					u.written[e.Text] = true
				}
			}
		}
	}
}

// passesKsmps reports whether a statement may give an opcode a local ksmps as its extra argument.
func (c *compiler) passesKsmps(file *syntax.File) bool {
	var inCall func(name string, args []*syntax.Expr) bool
	inCall = func(name string, args []*syntax.Expr) bool {
		return slices.ContainsFunc(c.own[name], func(u *userOpcode) bool { return len(u.args) == len(args) }) ||
			slices.ContainsFunc(args, func(e *syntax.Expr) bool { return inCall(e.Text, e.Args) })
	}
	return len(c.own) > 0 && slices.ContainsFunc(file.Blocks, func(b *syntax.Block) bool {
		return slices.ContainsFunc(b.Body, func(st *syntax.Statement) bool { return inCall(st.Verb.Text, st.Args) })
	})
}

// separate compiles an opcode by itself, once. That also checks the opcodes that nobody calls.
func (c *compiler) separate(u *userOpcode) {
	if u.inProgress {
		u.standalone = true
	}
	if u.body == nil {
		u.inProgress = true
		c.userBody(u, &u.body, u.args[:len(u.args)-1])
		u.inProgress = false
	}
}

// userBody sets *body before it lowers the statements, so that they can call it.
func (c *compiler) userBody(u *userOpcode, body **ir.Body, inputs []builtin.Param) {
	b := c.newBody(u.name, u.block.Head.Verb.Offset)
	*body, b.ownKsmps = b.body, c.localKsmps
	for _, p := range inputs {
		b.body.Inputs = append(b.body.Inputs, b.temp(p.Type))
	}
	for _, p := range u.results {
		b.body.Outputs = append(b.body.Outputs, b.temp(p.Type))
	}
	if len(inputs) == len(u.args) {
		b.emit(ir.Op{Code: ir.SetKsmps, When: ir.AtInit, Args: []*ir.Var{b.body.Inputs[len(inputs)-1]}})
	}
	b.expand(&userCall{opcode: u, inputs: b.body.Inputs, outputs: b.body.Outputs})
	b.finish()
}

func (s *scope) callUser(u *userOpcode, results, args []*ir.Var) {
	s.separate(u)
	args = s.withDefaults(u.args, args)
	callee := u.body
	if ksmps := args[len(args)-1]; ksmps.Const && ksmps.Value == 0 {
		args = args[:len(args)-1]
	} else {
		if u.timed == nil {
			s.userBody(u, &u.timed, u.args)
		}
		callee = u.timed
	}
	size := len(callee.Code) + len(u.block.Body)
	if callee == u.body && !u.standalone && len(s.log.Errors) == 0 &&
		size <= maxInlineOpcode && len(s.body.Code) < maxInlineBody && s.inlined < maxInlineTotal {
		s.inlined += size
		s.expand(&userCall{opcode: u, inputs: args, outputs: results, inline: true})
		return
	}
	when := always
	if !u.inProgress && !slices.ContainsFunc(callee.Code, func(op ir.Op) bool { return op.When&ir.AtPerf != 0 }) {
		when = ir.AtInit
	}
	s.emit(ir.Op{Code: ir.CallUser, When: when, Callee: callee, Results: results, Args: args})
}

// expand lowers the statements of an opcode into the body.
func (b *builder) expand(call *userCall) {
	outer := b.pos
	s := b.newScope(call.opcode.block.Body)
	s.call = call
	s.lower()
	// Csound hands over the results when the opcode's statements have run, wherever xout stands.
	b.pos = outer
	for i, v := range call.given {
		b.copy(s.outputPasses(call.outputs[i], v)&ir.AtPerf, call.outputs[i], v)
	}
}

func (s *scope) inOpcode(st *syntax.Statement) *userOpcode {
	if s.call == nil {
		s.fail(wordAt(st.Verb), "", "%s belongs between opcode and endop", st.Verb.Text)
	}
	return s.call.opcode
}

// takeInputs lowers xin. An input that nothing changes is the caller's variable itself.
func (s *scope) takeInputs(st *syntax.Statement) {
	u := s.inOpcode(st)
	if n := len(u.args) - 1; len(st.Results) != n || len(st.Args) > 0 {
		s.fail(wordAt(st.Verb), "", "%s has %s, but this xin takes %d", u.name, count(n, "argument"), len(st.Results))
	}
	for i, target := range st.Results {
		t, from := u.args[i].Type, s.call.inputs[i]
		fresh := s.find(target.Text) == nil
		v := s.variable(target)
		if t == kType && v.Type == iType { // Csound lets an i-variable take the signal's value in the init pass
			t = iType
		}
		if v.Type != t || len(target.Indices) > 0 {
			s.fail(wordAt(target.Word), "", "argument %d of %s is %s, but %s is %s", i+1, u.name, describe(t), target.Text, describe(v.Type))
		}
		steady := from.Const || !from.Global && t.Kind != wire.I && !slices.Contains(s.call.outputs, from)
		switch {
		case (s.call.inline || t.Array || t.Kind == wire.F) && fresh && steady && from.Type == t && !u.written[target.Text]:
			s.locals[target.Text] = from
		case t.Array && from.Type != t:
			s.hidden("#convert", wordAt(target.Word), v, from)
		case t.Kind == wire.I || t == aType:
			s.copy(passOf(t), v, from)
		default:
			s.copy(always, v, from)
		}
		s.declare(v)
	}
}

// giveOutputs lowers xout.
func (s *scope) giveOutputs(st *syntax.Statement) {
	u := s.inOpcode(st)
	if len(st.Args) != len(u.results) || len(st.Results) > 0 {
		s.fail(wordAt(st.Verb), "", "%s has %s, but this xout gives %d", u.name, count(len(u.results), "result"), len(st.Args))
	}
	values := s.exprs(st.Args)
	for i, v := range values {
		t, e := u.results[i].Type, st.Args[i]
		if v.Type != t && (!t.Numeric() || !v.Type.Numeric() || speed(v.Type.Kind) > speed(t.Kind)) {
			s.fail(e, slower(v.Type, t), "result %d of %s is %s, but %s is %s", i+1, u.name, describe(t), s.quote(e), describe(v.Type))
		}
		when := s.outputPasses(s.call.outputs[i], v)
		if u.exits == 1 {
			when &= ir.AtInit
		}
		s.copy(when, s.call.outputs[i], v)
	}
	if u.exits == 1 {
		s.call.given = values
	}
}

// outputPasses returns when a result is handed over. A control signal is not, at init time.
func (s *scope) outputPasses(output, value *ir.Var) ir.Pass {
	if output.Type == kType && value.Type == iType || output.Type == sType && (value.Global || s.changing[value]) {
		return always
	}
	return assignedIn(output.Type)
}
