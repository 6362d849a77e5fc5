package orchestra

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

const decimalComma = "is this a decimal comma? Write 0.5, not 0,5"

// abandoned unwinds the checking of one statement, up to attempt.
type abandoned struct{}

func abandon() { panic(abandoned{}) }

// attempt runs check and reports whether it came to its end.
func (c *compiler) attempt(check func()) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (abandoned{}) {
			panic(r)
		}
	}()
	check()
	return true
}

func (c *compiler) report(at *syntax.Expr, format string, args ...any) *syntax.Entry {
	width := 0
	if start, end := c.text.Pos(at.Offset), c.text.Pos(at.End); end.File == start.File && end.Offset-start.Offset == at.End-at.Offset {
		width = utf8.RuneCountInString(c.text.Content[at.Offset:at.End]) // no macro lies in between
	}
	return c.log.Report(at.Offset, width, format, args...)
}

// warn reports something that does not stop the piece.
func (c *compiler) warn(at *syntax.Expr, format string, args ...any) *syntax.Entry {
	d := c.log.Place(at.Offset, 0, format, args...)
	d.Warning, c.warnings = true, append(c.warnings, d)
	return (*syntax.Entry)(d)
}

// fail reports an error and abandons the statement.
func (c *compiler) fail(at *syntax.Expr, hint, format string, args ...any) {
	c.report(at, format, args...).Hint = hint
	abandon()
}

func wordAt(w syntax.Word) *syntax.Expr {
	return &syntax.Expr{Kind: syntax.Name, Text: w.Text, Offset: w.Offset, End: w.Offset + len(w.Text)}
}

// quote returns the text of an expression, on one short line.
func (c *compiler) quote(e *syntax.Expr) string {
	const most = 60
	text := strings.Join(strings.Fields(c.text.Content[e.Offset:min(e.End, e.Offset+4*most)]), " ")
	if len(text) > most {
		return strings.ToValidUTF8(text[:most], "") + "..."
	}
	return text
}

func count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func describe(t wire.Type) string {
	if t.Array {
		return map[wire.Kind]string{
			wire.I: "an i-array", wire.K: "a k-array", wire.A: "an audio array", wire.S: "a string array", wire.F: "an f-array",
			wire.X: "an array of numbers", wire.T: "an array", wire.U: "an array",
		}[t.Kind]
	}
	return map[wire.Kind]string{
		wire.I: "an i-value", wire.K: "a control signal (k-rate)", wire.A: "an audio signal (a-rate)", wire.S: "a string",
		wire.F: "a spectral signal", wire.X: "a number or a signal", wire.T: "a string or an i-value", wire.U: "a number, a signal or a string",
	}[t.Kind]
}

// slower says how to get from one rate to another.
func slower(from, to wire.Type) string {
	switch {
	case from == kType && (to == iType || to.Kind == wire.T):
		return "an i-value is fixed when the note starts; i(...) reads a control signal at that moment"
	case from == aType && to == iType:
		return "an i-value is fixed when the note starts, before there is any audio"
	case from == aType && to == kType:
		return "k(...) takes one sample a period, and rms follows the level"
	case from.Numeric() && to == aType:
		return "a(...) makes an audio signal of it"
	}
	return ""
}

func suggest(name string, known []string) string {
	slices.Sort(known)
	return source.DidYouMean(name, known)
}

func (s *scope) mismatch(name string, t wire.Type, e *syntax.Expr, value *ir.Var) {
	hint := slower(value.Type, t)
	if value.Type.Array && !t.Array {
		hint = "write " + name + "[] to make it an array"
	}
	s.fail(e, hint, "%s is %s, so it cannot take %s, which is %s", name, describe(t), s.quote(e), describe(value.Type))
}

// unknownStatement finds the word at fault: in "outt asig" the lexer takes asig for the opcode.
func (s *scope) unknownStatement(st *syntax.Statement) {
	if len(st.Results) == 1 && !isCsoundOpcode(st.Verb.Text) {
		first := st.Results[0]
		if _, _, ok := kindOf(first.Text); !ok || first.Text[0] == 't' || s.find(st.Verb.Text) != nil {
			s.unknown(wordAt(first.Word))
		}
	}
	s.unknown(wordAt(st.Verb))
}

func (s *scope) unknown(name *syntax.Expr) {
	if keywords[name.Text] != nil {
		s.fail(name, "", "%s is a statement and cannot stand in an expression", name.Text)
	}
	if reason := absence(name.Text); reason != "" {
		s.lack(name, reason)
	}
	if s.find(name.Text) != nil {
		s.fail(name, "is an operator or an opcode missing?", "%s is a variable, not an opcode", name.Text)
	}
	known := slices.Concat(slices.Collect(maps.Keys(s.opcodes)), slices.Collect(maps.Keys(s.own)), slices.Collect(maps.Keys(keywords)))
	known = slices.DeleteFunc(append(known, "instr", "endin", "opcode", "endop"), func(name string) bool { return name[0] == '#' })
	s.fail(name, suggest(name.Text, known), "no opcode named %q", name.Text)
}

// refuse explains why no signature fits a call, and lists them. gives tells those whose results fit.
func (s *scope) refuse(list []*signature, call *invocation, targets []syntax.Target, gives func(*signature) bool) {
	name := call.name.Text
	var d *syntax.Entry
	near := slices.DeleteFunc(slices.Clone(list), func(f *signature) bool { return !gives(f) })
	counted := slices.DeleteFunc(slices.Clone(near), func(f *signature) bool { return !takes(f.args, len(call.args)) })
	switch {
	case len(near) == 0:
		d = s.wrongResults(list, call, targets)
	case len(counted) == 0:
		d = s.wrongCount(near, call)
	default:
		d = s.wrongArgument(counted, call)
	}
	for _, f := range list {
		d.Notes = append(d.Notes, source.Note{Message: "usage: " + f.usage(name)})
	}
	abandon()
}

func (s *scope) wrongResults(list []*signature, call *invocation, targets []syntax.Target) *syntax.Entry {
	name, n := call.name.Text, len(call.results)
	if call.results == nil && targets == nil {
		return s.report(call.name, "%s cannot give the one value that is wanted here", name)
	}
	for _, f := range list {
		for i, v := range call.results {
			if takes(f.results, n) && !covers(paramAt(f.results, i).Type, v.Type) {
				return s.report(wordAt(targets[i].Word), "%s cannot set %s, which is %s", name, targets[i].Text, describe(v.Type))
			}
		}
	}
	least, _ := arity(list[0].results)
	if n > least && len(list[0].results) > 0 {
		least = len(list[0].results)
	}
	return s.report(call.name, "%s gives %s, but this line has %s", name, count(least, "result"), count(n, "result"))
}

func (s *scope) wrongCount(list []*signature, call *invocation) *syntax.Entry {
	least, most, n := many, 0, len(call.args)
	for _, f := range list {
		low, high := arity(f.args)
		least, most = min(least, low), max(most, high)
	}
	switch {
	case n < least:
		d := s.report(call.name, "%s needs at least %s, but has %d", call.name.Text, count(least, "argument"), n)
		explain(d, list[0].opcode, list[0].args[n])
		return d
	case n < most:
		return s.report(call.name, "%s cannot take %s", call.name.Text, count(n, "argument"))
	}
	d := s.report(call.written[most], "%s takes %s at most, but has %d", call.name.Text, count(most, "argument"), n)
	for i, e := range call.written[1:] {
		if before := call.written[i]; before.Kind == syntax.Number && e.Kind == syntax.Number && e.Offset == before.End+1 {
			d.Hint = fmt.Sprintf("is %s,%s a decimal comma? Write %[1]s.%[2]s", before.Text, e.Text)
			break
		}
	}
	return d
}

// wrongArgument blames the argument that stops the signature that comes closest.
func (s *scope) wrongArgument(list []*signature, call *invocation) *syntax.Entry {
	at, param, opcode := -1, builtin.Param{}, (*builtin.Opcode)(nil)
	for _, f := range list {
		i := s.misfit(f, call.args, true)
		if i > at {
			at, param, opcode = i, paramAt(f.args, i), f.opcode
		}
		if i < 0 && len(call.results) > 0 {
			i = f.outrun(typesOf(call.results), call.args)
			at, param, opcode = i, builtin.Param{Name: paramAt(f.args, i).Name, Type: call.results[0].Type}, f.opcode
			break
		}
	}
	if at < 0 {
		return s.report(call.name, "the arguments of %s are faster than the result that is wanted here", call.name.Text)
	}
	e, t := call.written[at], call.args[at].Type
	d := s.report(e, "argument %d of %s (%s) must be %s, but %s is %s", at+1, call.name.Text, param.Name, describe(param.Type), s.quote(e), describe(t))
	d.Hint = slower(t, param.Type)
	explain(d, opcode, param)
	return d
}

// explain adds what a parameter means, if its opcode is built in.
func explain(d *syntax.Entry, opcode *builtin.Opcode, param builtin.Param) {
	if opcode != nil && opcode.Explain(param.Name) != "" {
		d.Notes = append(d.Notes, source.Note{Message: param.Name + ": " + opcode.Explain(param.Name)})
	}
}
