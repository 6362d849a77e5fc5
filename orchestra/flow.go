package orchestra

import (
	"strings"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
)

// block is an open if or loop.
type block struct {
	opener    syntax.Word
	next, end label   // next is the following branch of an if, or the top of a loop
	passes    ir.Pass // in which the present branch jumps to the end, or the loop repeats
	hasElse   bool
}

func (b *block) closer() string {
	if b.opener.Text == "if" {
		return "endif"
	}
	return "od"
}

func isStructure(verb string) bool {
	switch verb {
	case "if", "elseif", "else", "endif", "fi", "while", "until", "od", "enduntil":
		return true
	}
	return false
}

func (s *scope) open(st *syntax.Statement) *block {
	s.blocks = append(s.blocks, block{opener: st.Verb, next: s.newLabel(), end: s.newLabel(), passes: always})
	return &s.blocks[len(s.blocks)-1]
}

// innermost returns the open block that st continues or closes.
func (s *scope) innermost(st *syntax.Statement, closer string) *block {
	if len(s.blocks) == 0 {
		opener := map[string]string{"endif": "if ... then", "od": "while or until"}[closer]
		s.fail(wordAt(st.Verb), "", "this %s has no %s before it", st.Verb.Text, opener)
	}
	b := &s.blocks[len(s.blocks)-1]
	if b.closer() != closer {
		s.fail(wordAt(st.Verb), "", "the %s above needs its %s before this %s", b.opener.Text, b.closer(), st.Verb.Text)
	}
	return b
}

func (s *scope) openIf(st *syntax.Statement) {
	if strings.HasSuffix(st.Tail.Text, "goto") {
		s.expect(st, 0, 0, 2, 2, "if condition "+st.Tail.Text+" label")
		s.goIf(ir.JumpIf, gotoPasses[st.Tail.Text], st)
		return
	}
	s.test(s.open(st), st)
}

// test lowers the condition of an if or an elseif.
func (s *scope) test(b *block, st *syntax.Statement) {
	s.expect(st, 0, 0, 1, 1, st.Verb.Text+" condition then")
	if !strings.HasSuffix(st.Tail.Text, "then") {
		s.fail(wordAt(st.Verb), "", "this %s needs then or goto after its condition", st.Verb.Text)
	}
	condition := s.condition(st.Args[0])
	b.passes = passesOf(condition)
	when := b.passes
	if st.Tail.Text == "ithen" {
		when &= ir.AtInit
	}
	s.branch(ir.JumpUnless, when, condition, b.next)
}

func (s *scope) elseIf(st *syntax.Statement) {
	b := s.innermost(st, "endif")
	if b.hasElse {
		s.fail(wordAt(st.Verb), "", "this %s follows the else of its if", st.Verb.Text)
	}
	s.jump(b.passes, b.end)
	s.place(b.next)
	b.next = s.newLabel()
	if b.hasElse = st.Verb.Text == "else"; !b.hasElse {
		s.test(b, st)
	}
}

func (s *scope) closeIf(st *syntax.Statement) {
	b := s.innermost(st, "endif")
	s.place(b.next)
	s.close(b, st)
}

func (s *scope) close(b *block, st *syntax.Statement) {
	s.place(b.end)
	s.blocks = s.blocks[:len(s.blocks)-1]
	s.expect(st, 0, 0, 0, 0, st.Verb.Text+" alone")
}

func (s *scope) openLoop(st *syntax.Statement) {
	b := s.open(st)
	s.place(b.next)
	s.expect(st, 0, 0, 1, 1, st.Verb.Text+" condition do")
	if st.Tail.Text != "do" {
		s.fail(wordAt(st.Verb), "", "this %s needs do after its condition", st.Verb.Text)
	}
	condition := s.condition(st.Args[0])
	leave := ir.JumpUnless
	if st.Verb.Text == "until" {
		leave = ir.JumpIf
	}
	b.passes = passesOf(condition)
	s.branch(leave, b.passes, condition, b.end)
}

func (s *scope) closeLoop(st *syntax.Statement) {
	b := s.innermost(st, "od")
	s.pos = s.text.Pos(b.opener.Offset)
	if b.passes == always { // a loop that igoto left still has a true condition, but its body plays only once
		b.passes = ir.AtInit
	}
	s.jump(b.passes, b.next)
	s.close(b, st)
}

var gotoPasses = map[string]ir.Pass{
	"goto": always, "igoto": ir.AtInit, "kgoto": ir.AtPerf,
	"cggoto": always, "cigoto": ir.AtInit, "ckgoto": ir.AtPerf,
	"cngoto": always, "cingoto": ir.AtInit, "cnkgoto": ir.AtPerf,
}

func (s *scope) goTo(st *syntax.Statement) {
	verb := st.Verb.Text
	s.expect(st, 0, 0, 1, 1, verb+" label")
	switch to := s.label(st.Args[0]); verb {
	case "reinit":
		s.emit(ir.Op{Code: ir.Reinit, When: ir.AtPerf, Target: int(to)})
	case "tigoto":
		s.branch(ir.JumpIf, ir.AtInit, s.hidden("tival", st.Args[0], s.temp(iType)), to)
	case "rigoto":
		s.branch(ir.JumpIf, ir.AtInit, s.hidden("#reiniting", st.Args[0], s.temp(iType)), to)
	default:
		s.jump(gotoPasses[verb], to)
	}
}

// testAndGo lowers cggoto and its kin.
func (s *scope) testAndGo(st *syntax.Statement) {
	verb := st.Verb.Text
	s.expect(st, 0, 0, 2, 2, verb+" condition, label")
	code := ir.JumpIf
	if strings.Contains(verb, "n") {
		code = ir.JumpUnless
	}
	s.goIf(code, gotoPasses[verb], st)
}

// goIf jumps on a condition. A control-rate condition is false until the note plays, so it steers
// an init pass only in a reinit, by the value that it last had.
func (s *scope) goIf(code ir.Code, when ir.Pass, st *syntax.Statement) {
	condition := s.condition(st.Args[0])
	if condition.Type == kType && (code == ir.JumpUnless || !s.reinits) {
		when &= ir.AtPerf
	}
	s.branch(code, when, condition, s.label(st.Args[1]))
}

// countAndGo lowers loop_lt, loop_le, loop_gt and loop_ge, which run in the pass of their counter.
func (s *scope) countAndGo(st *syntax.Statement) {
	verb := st.Verb.Text
	s.expect(st, 0, 0, 4, 4, verb+" counter, step, limit, label")
	counter := s.changed(verb, st.Args[0])
	s.number(st, 0, kType)
	step, limit := s.number(st, 1, counter.Type), s.number(st, 2, counter.Type)
	move, compare, low, high := ir.Add, ir.Less, counter, limit
	if strings.HasPrefix(verb, "loop_g") {
		move, low, high = ir.Sub, limit, counter
	}
	if strings.HasSuffix(verb, "e") {
		compare = ir.LessEqual
	}
	s.compute(move, counter, counter, step)
	s.branch(ir.JumpIf, passOf(counter.Type), s.compute(compare, s.temp(counter.Type), low, high), s.label(st.Args[3]))
}

func (s *scope) timeOut(st *syntax.Statement) {
	s.expect(st, 0, 0, 3, 3, "timout istart, idur, label")
	start, length := s.number(st, 0, iType), s.number(st, 1, iType)
	s.branch(ir.JumpIf, ir.AtPerf, s.hidden("#timout", wordAt(st.Verb), s.temp(kType), start, length), s.label(st.Args[2]))
}
