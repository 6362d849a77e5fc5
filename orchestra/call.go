package orchestra

import (
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

// invocation is one use of an opcode.
type invocation struct {
	name    *syntax.Expr
	written []*syntax.Expr // the arguments as the piece wrote them
	args    []*ir.Var
	results []*ir.Var
}

func typesOf(values []*ir.Var) []wire.Type {
	types := make([]wire.Type, len(values))
	for i, v := range values {
		types[i] = v.Type
	}
	return types
}

func (s *scope) opcodeStatement(st *syntax.Statement) {
	list := s.candidates(st.Verb.Text)
	if len(list) == 0 {
		s.unknownStatement(st)
	}
	call := &invocation{name: wordAt(st.Verb), written: st.Args, args: s.exprs(st.Args[:min(1, len(st.Args))])}
	wholes := make([]*ir.Var, len(st.Results))
	for i, target := range st.Results {
		wholes[i] = s.variable(target)
		if t := wholes[i].Type; t == kType || t == aType { // later arguments may feed a new signal back
			s.declare(wholes[i])
		}
		if call.results = append(call.results, wholes[i]); len(target.Indices) > 0 {
			call.results[i] = s.temp(elementType(wholes[i]))
		}
	}
	call.args = append(call.args, s.exprs(st.Args[len(call.args):])...)
	if st.Verb.Text == "delayr" && len(wholes) == 2 && call.results[1].Type == iType {
		s.selectors[call.results[1]] = s.constant(float64(-len(s.lines) - 1))
		s.copy(ir.AtInit, call.results[1], s.selectors[call.results[1]])
		call.results = call.results[:1]
	}
	types := typesOf(call.results)
	if f := s.choose(list, types, call.args); f != nil {
		s.invoke(f, call)
	} else if len(types) != 1 || s.overArray(list, call, call.results[0]) != call.results[0] {
		s.refuse(list, call, st.Results, func(f *signature) bool { return f.gives(types) })
	}
	s.noteWidget(st.Verb.Text, wholes)
	for i, target := range st.Results {
		if s.declare(wholes[i]); len(target.Indices) > 0 {
			s.setElement(target, wholes[i], call.results[i], call.name)
		}
	}
}

// function lowers a call in an expression.
func (s *scope) function(e *syntax.Expr, dest *ir.Var) *ir.Var {
	name := wordAt(syntax.Word{Text: e.Text, Offset: e.Offset})
	switch {
	case s.own[e.Text] != nil:
	case e.Text == "i" || e.Text == "k" || e.Text == "a":
		return s.convert(e, dest)
	case e.Text == "init":
		return s.initFunction(e, dest)
	case e.Text == "readscratch":
		return s.readScratch(e, dest)
	}
	list := s.candidates(e.Text)
	if len(list) == 0 {
		s.unknown(name)
	}
	call := &invocation{name: name, written: e.Args, args: s.exprs(e.Args)}
	types := preferences(e.Text, e.Rate, dest)
	f, t := s.chooseFunction(list, types, call.args)
	if f == nil {
		if v := s.overArray(list, call, dest); v != nil {
			return v
		}
		s.refuse(list, call, nil, func(f *signature) bool {
			return slices.ContainsFunc(types, func(t wire.Type) bool { return f.gives([]wire.Type{t}) })
		})
	}
	if f.form != nil && f.form.Func != nil && t == iType && call.args[0].Const {
		return s.constant(f.form.Func(call.args[0].Value))
	}
	call.results = []*ir.Var{s.into(dest, t)}
	outer := s.pos
	s.pos = s.text.Pos(e.Offset)
	s.invoke(f, call)
	s.pos = outer
	return call.results[0]
}

// initFunction lowers init(x), which has the type of its suffix or of what it is assigned to.
func (s *scope) initFunction(e *syntax.Expr, dest *ir.Var) *ir.Var {
	t := iType
	if e.Rate != "" {
		t = preferences("", e.Rate, dest)[0]
	} else if dest != nil {
		t = dest.Type
	}
	v, values := s.into(dest, t), s.exprs(e.Args)
	switch {
	case t.Array:
		s.allocate(v, &syntax.Statement{Verb: syntax.Word{Text: e.Text, Offset: e.Offset}, Args: e.Args}, values)
	case len(values) == 1:
		s.initialValue(syntax.Target{Word: syntax.Word{Text: "the result"}}, v, values[0], e.Args[0])
	default:
		s.fail(e, "", "init() takes one value")
	}
	return v
}

// overArray applies an opcode that is declared for numbers to arrays, or returns nil.
func (s *scope) overArray(list []*signature, call *invocation, dest *ir.Var) *ir.Var {
	args, name := call.args, call.name.Text
	if s.opcodes["#each "+name] != nil && takes(list[0].args, len(args)) && slices.ContainsFunc(args, func(v *ir.Var) bool { return v.Type.Array }) {
		t := fastest(args...)
		t.Array = true
		return s.hidden("#each "+name, call.name, s.into(dest, t), s.withDefaults(list[0].args, args)...)
	}
	if len(args) == 0 || args[0].Type != iArray && args[0].Type != kArray {
		return nil
	}
	if reduction := map[string]string{"product": "#product", "sum": "sumarray"}[name]; reduction != "" && len(args) == 1 {
		return s.hidden(reduction, call.name, s.into(dest, elementType(args[0])), args[0])
	}
	if name == "pow" && len(args) == 2 {
		return s.binary(&syntax.Expr{Text: name, Args: call.written}, "^", args[0], args[1], dest)
	}
	if len(args) == 1 && slices.ContainsFunc(list, func(f *signature) bool { return f.form != nil && f.form.Func != nil }) {
		return s.hidden("#map", call.name, s.into(dest, args[0].Type), args[0], s.literal(name))
	}
	return nil
}

// hidden calls a built-in opcode on behalf of the language, and returns its result.
func (s *scope) hidden(name string, at *syntax.Expr, result *ir.Var, args ...*ir.Var) *ir.Var {
	var results []*ir.Var
	if result != nil {
		results = []*ir.Var{result}
	}
	list := s.candidates(name)
	f := s.choose(list[len(s.own[name]):], typesOf(results), args)
	if f == nil {
		types := make([]string, len(args))
		for i, v := range args {
			types[i] = describe(v.Type)
		}
		s.fail(at, "", "%s cannot be worked out from %s", s.quote(at), strings.Join(types, " and "))
	}
	s.builtin(f, results, args)
	return result
}

// invoke emits a call whose signature is settled.
func (s *scope) invoke(f *signature, call *invocation) {
	args := call.args
	for i, v := range args {
		if i == f.lineSelector() && !v.Const {
			if args[i] = s.selectors[v]; args[i] == nil {
				s.fail(call.written[i], "", "%s picks its delay line before any note plays, so this must be a constant number or the second result of delayr", call.name.Text)
			}
		}
		if paramAt(f.args, i).Type == sType && v.Type == iType {
			args[i] = s.pfieldText(v, call.written[i], nil)
		}
	}
	switch name := call.name.Text; {
	case f.user != nil:
		s.callUser(f.user, call.results, args)
	case name == "subinstr" || name == "subinstrinit":
		s.subinstrument(f, call)
	case f.form.Assigns != nil:
		results := slices.Clone(call.results)
		for _, i := range f.form.Assigns {
			results = append(results, s.changed(name, call.written[i]))
		}
		s.builtin(f, results, args)
	case f.form.Effects&builtin.Updates != 0 && len(f.results) == 0:
		s.changed(name, call.written[0])
		s.builtin(f, []*ir.Var{args[0]}, args)
	case f.form.Effects&builtin.AssignsRest != 0:
		for i := len(f.args) - 1; i < len(args); i++ {
			s.changed(name, call.written[i])
		}
		s.builtin(f, nil, slices.Insert(args, len(f.args)-1, call.results...)) // so that all results come one way
	case s.opcodes["#in place "+name] != nil && call.results[0] == args[0]:
		s.hidden("#in place "+name, call.name, args[0], args...)
	case s.opcodes["#with instruments "+name] != nil:
		s.hidden("#with instruments "+name, call.name, call.results[0], append(args, s.literal(strings.Join(s.instrumentNames, "\n")))...)
	case s.opcodes["#named "+name] != nil:
		names := make([]string, len(args))
		for i, e := range call.written {
			names[i] = s.quote(e)
		}
		s.hidden("#named "+name, call.name, nil, append([]*ir.Var{s.literal(strings.Join(names, "\n"))}, args...)...)
	default:
		s.eitherWay(f, call)
	}
}

// eitherWay emits a call. A p-field that names a file or an instrument is a number in one note and
// a string in the next, so such a call is emitted both ways, under a branch.
func (s *scope) eitherWay(f *signature, call *invocation) {
	list := s.candidates(call.name.Text)
	for i, v := range call.args {
		if s.origins[v] == 0 {
			continue
		}
		named := slices.Clone(call.args)
		named[i] = &ir.Var{Type: sType}
		other := s.choose(list, typesOf(call.results), named)
		if other == nil || other.form == nil || paramAt(other.args, i).Type.Kind == wire.U {
			continue
		}
		numbered, end := s.newLabel(), s.newLabel()
		s.branch(ir.JumpIf, always, s.compute(ir.Equal, s.temp(iType), v, v), numbered) // a string field is NaN
		named[i] = s.pfieldText(v, call.written[i], nil)
		s.builtin(other, call.results, named)
		s.jump(always, end)
		s.place(numbered)
		s.builtin(f, call.results, call.args)
		s.place(end)
		return
	}
	s.builtin(f, call.results, call.args)
}

func (b *builder) withDefaults(params []builtin.Param, args []*ir.Var) []*ir.Var {
	args = slices.Clip(args)
	for _, p := range params[min(len(args), len(params)):] {
		if p.Optional {
			args = append(args, b.constant(p.Default))
		}
	}
	return args
}

func (s *scope) builtin(f *signature, results, args []*ir.Var) {
	op := ir.Op{Code: ir.Call, When: always, Opcode: f.opcode, Form: f.form, Results: results, Given: len(args), Args: s.withDefaults(f.args, args)}
	switch {
	case f.form.Once != nil:
		op.When = ir.AtInit
	case f.form.Func != nil:
		x, result := args[0], results[0]
		if x.Const {
			s.copy(passOf(result.Type), result, s.constant(f.form.Func(x.Value)))
			return
		}
		op.When, op.Results = passOf(x.Type), []*ir.Var{s.into(result, x.Type)}
		s.emit(op)
		s.copy(passOf(result.Type), result, op.Results[0])
		return
	case f.form.Effects&(builtin.OpensLine|builtin.ReadsLine|builtin.ClosesLine) != 0:
		if op.Line = s.line(f, op.Args); op.Line == 0 {
			s.hidden("#fail", nil, nil, s.literal(f.opcode.Name+" has no delayr before it"))
			return
		}
	}
	s.emit(op)
}

// lineSelector returns the index of the argument by which a tap picks its line, or -1.
func (f *signature) lineSelector() int {
	if f.form == nil || f.form.Effects&builtin.ReadsLine == 0 {
		return -1
	}
	return slices.IndexFunc(f.args, func(p builtin.Param) bool { return p.Name == "iindx" })
}

// line pairs a delayr with its taps and its delayw. It returns 0 if there is no line to use.
func (s *scope) line(f *signature, args []*ir.Var) int {
	if f.form.Effects&builtin.OpensLine != 0 {
		s.body.Lines++
		s.lines = append(s.lines, s.body.Lines)
		return s.body.Lines
	}
	if len(s.lines) == 0 {
		return s.body.Lines // as when each side of a branch has its delayw
	}
	if f.form.Effects&builtin.ClosesLine != 0 {
		oldest := s.lines[0]
		s.lines = s.lines[1:]
		return oldest
	}
	at := len(s.lines) - 1
	if i := f.lineSelector(); i >= 0 {
		// 0 is the newest open line, n the nth before it, and -n the nth from the oldest.
		if n := int(max(min(args[i].Value, many>>16), -many>>16)); n < 0 {
			at = -n - 1
		} else {
			at -= n
		}
	}
	if at < 0 || at >= len(s.lines) {
		return 0
	}
	return s.lines[at]
}
